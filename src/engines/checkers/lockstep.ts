import { binomial, range, subsetsUpTo } from '../../exact/combinatorics.js';
import { dice } from '../../graphs/dice.js';
import { ModelError, OutOfBudget, UsageError } from '../../kernel/errors.js';
import type { Setup } from '../../kernel/model.js';
import type { Finding } from '../../kernel/verdict.js';
import { counted, listed } from '../../kernel/words.js';
import type { Machine } from '../../protocol/lockstep/machine.js';
import type { LockstepPart } from '../../protocol/lockstep/model.js';
import type { Move } from '../../protocol/lockstep/system.js';
import type { Checker, Task } from '../engine.js';
import { Exhaustion, START_WORK } from '../lockstep/exhaust.js';
import { play, randomAdversary, randomFaulty, randomInputs, silent, type Adversary } from '../lockstep/runs.js';

/** Without `--max-states`, the search stops after about this many transitions, which bounds its memory too. */
const MOST_WORK = 60_000_000;
const SETUP_WORK = 2000;
const MOST_RANDOM_RUNS = 1000;
const MOST_RANDOM_MESSAGES = 5_000_000;

class TooLarge extends OutOfBudget {}

/** One check: the properties that are still open, and three ways to look for a run that breaks them. */
class Search {
  readonly open: Set<string>;
  /** How many sets of faulty nodes were explored, and how many random runs were played. */
  explored = 0;
  played = 0;

  constructor(
    private readonly machine: Machine,
    private readonly task: Task,
  ) {
    this.open = new Set(task.properties);
  }

  private inputChoices(faulty: readonly number[]): (number | null)[][] {
    const { inputs } = this.task;
    return this.machine.inputChoices(faulty).map((choices, v) => {
      if (!inputs || choices[0] === null) return choices;
      // A file of inputs holds points, so 1 may come as ["1"].
      const given = choices.filter((choice) => `${choice}` === `${inputs[v]}`);
      if (given.length > 0) return given;
      throw new UsageError(
        `The input of node ${this.machine.graph.nodes[v]} must be ${listed(choices, 'or')}, not ${JSON.stringify(inputs[v])}.`,
      );
    });
  }

  private async *attempt(setup: Setup, adversary: Adversary, scope: string): AsyncGenerator<Finding> {
    const { run, broken } = await play(this.machine, setup, adversary, this.task.budget);
    for (const property of broken) if (this.open.delete(property)) yield { property, verdict: 'violated', scope, run };
  }

  async *obstruct(): AsyncGenerator<Finding> {
    const { machine, task } = this;
    const partition = task.faulty || task.inputs ? undefined : await machine.protocol.obstruction?.(task.budget);
    if (!partition || !machine.allows(partition.F)) return;
    const { F: faulty, sides } = partition;
    const inputs = machine.inputChoices(faulty).map((choices, v) => choices.at(sides[0].includes(v) ? 0 : -1)!);
    yield* this.attempt(
      { faulty, inputs },
      silent(machine, faulty),
      "a run built from a partition that breaks the graph's condition",
    );
  }

  async *exhaust(): AsyncGenerator<Finding> {
    const { machine, task } = this;
    const most = Math.max(MOST_WORK, START_WORK * (task.budget.options.maxStates ?? 0));
    let work = 0;
    const spend = (more: number): void => {
      if ((work += more) > most)
        throw new TooLarge(
          'there are too many runs to explore them all; try --faulty, --inputs or a large --max-states',
        );
    };
    const placements = task.faulty
      ? 1
      : range(machine.mostFaulty + 1).reduce((sum, k) => sum + Number(binomial(machine.nodes.length, k)), 0);
    const starts = this.inputChoices(task.faulty ?? []).reduce((count, choices) => count * choices.length, 1);
    // Paying for some of the starts in advance stops a hopeless search at once.
    spend((placements * starts * START_WORK) / 16);
    for (const faulty of task.faulty ? [task.faulty] : subsetsUpTo(machine.nodes, machine.mostFaulty)) {
      await task.budget.pause();
      if (this.open.size === 0) return;
      if (!machine.allows(faulty)) continue;
      spend(SETUP_WORK);
      this.explored++;
      const properties = machine.protocol.properties.filter(({ name }) => this.open.has(name));
      const found = await new Exhaustion(machine, faulty, this.inputChoices(faulty), task.budget, spend).violations(
        properties,
      );
      for (const [property, run] of found) {
        this.open.delete(property);
        const told = await play(machine, run, ({ step }) => run.steps[step] as Move, task.budget);
        yield { property, verdict: 'violated', scope: 'a run with the fewest faulty nodes', run: told.run };
      }
    }
  }

  private get randomRuns(): number {
    const { steps, nodes } = this.machine;
    const messages = steps.reduce(
      (sum, { incoming }) => incoming.reduce((more, paths) => more + (paths?.length ?? 0), sum + nodes.length),
      1,
    );
    return Math.min(MOST_RANDOM_RUNS, Math.ceil(MOST_RANDOM_MESSAGES / messages));
  }

  async *sample(): AsyncGenerator<Finding> {
    const { machine, task } = this;
    const below = dice(task.seed);
    for (let left = this.randomRuns; left > 0 && this.open.size > 0; left--) {
      const faulty = task.faulty ?? randomFaulty(machine, below);
      if (!machine.allows(faulty)) continue;
      this.played++;
      const inputs = randomInputs(this.inputChoices(faulty), below);
      yield* this.attempt(
        { faulty, inputs },
        randomAdversary(machine, faulty, below),
        `a random run, with seed ${task.seed}`,
      );
    }
  }
}

function coverage(machine: Machine, { faulty, inputs }: Task): string {
  const { faults } = machine.protocol;
  const lists = machine.inputChoices([]).filter(([first]) => first !== null);
  const values = [...new Set(lists.flat())];
  const isUniform = lists.every((list) => values.every((value) => list.includes(value)));
  const all = isUniform ? `all inputs from {${values.join(', ')}}` : 'the inputs that the model lists for each node';
  return listed([
    inputs ? 'the given inputs' : all,
    faulty ? 'the given faulty nodes' : `every faulty ${machine.placementText}`,
    faults.kind === 'crash' ? 'every way to crash' : `every lie${faults.broadcast ? ' on a broadcast channel' : ''}`,
  ]);
}

const check: Checker<LockstepPart> = async function* ({ machine }, task) {
  const { engine, faulty, inputs, seed } = task;
  if (engine === 'prove')
    throw new UsageError(
      'This model has finitely many runs, so --engine explore proves it and there is no --engine prove.',
    );
  if (faulty && !machine.allows(faulty)) throw new UsageError(`--faulty must name a ${machine.placementText}.`);
  const search = new Search(machine, task);
  const { assumes } = machine.protocol;
  if (engine === 'auto') yield* search.obstruct();
  let why = '';
  if (engine !== 'simulate' && search.open.size > 0) {
    try {
      yield* search.exhaust();
      if (search.explored === 0)
        throw new ModelError('The placement allows no set of faulty nodes, not even the empty one.', {
          field: 'placement',
        });
      const verdict = inputs ? 'bounded' : 'proved';
      for (const property of search.open) yield { property, verdict, scope: coverage(machine, task), assumes };
      return;
    } catch (error) {
      if (!(error instanceof TooLarge) || engine === 'explore') throw error;
      why = `; ${error.message}`;
    }
  }
  yield* search.sample();
  const scope = `${counted(search.played, 'random run')}, with seed ${seed}${why}`;
  for (const property of search.open)
    yield { property, verdict: search.played > 0 ? 'bounded' : 'inconclusive', scope };
};

export default check;
