// A round-level protocol in R^d: a proof for all real values, or else a search for a
// counterexample.
import { Unprovable } from '../../../guard/free-sizes.js';
import { UsageError } from '../../../kernel/errors.js';
import type { Finding, Run } from '../../../kernel/verdict.js';
import { counted } from '../../../kernel/words.js';
import { coverage } from '../../../protocol/rounds/coverage.js';
import type { RoundsPart } from '../../../protocol/rounds/euclidean/model.js';
import type { Goal } from '../../../protocol/rounds/goal.js';
import { isRepeated } from '../../../protocol/rounds/protocol.js';
import { readVector } from '../../../spaces/euclidean/values.js';
import { isCounterexample } from '../../shared/runs.js';
import type { Checker, Task } from '../../shared/task.js';
import { counterexample, findingOf, noEvidence, partial, proof, type Caveats, type Evidence } from '../../shared/verdict.js';
import { foundations } from '../assumptions.js';
import { runsOf, startAt } from '../prove/complete/candidates.js';
import { prove } from '../prove/complete/prove.js';
import type { Failure, Proof, Prover } from '../prove/complete/prover.js';
import { proverFor } from '../prove/complete/setup.js';
import { DEFAULT_REPETITIONS, reachesOutput, search } from '../simulate/rounds/search.js';
import type { SymbolicRound } from '../symbolic/cases.js';

/**
 * How many turns the search for a counterexample works out. Once the check is `violated` anyway, it
 * tries less hard.
 */
const TURNS = 15_000;
const TURNS_ONCE_VIOLATED = 400;

/** A failed proof of these says where the counterexample is, so they are settled first. */
const hasCandidates = ({ kind }: Goal): boolean => kind === 'termination' || kind === 'contraction';

/** A run that the failed proof suggests, and that replay confirms. */
async function fromCandidates(
  part: RoundsPart,
  task: Task,
  goal: Goal,
  failure: Failure | undefined,
): Promise<Run | undefined> {
  // A candidate brings its own values, so it is no use where the inputs are given.
  if (task.inputs || !hasCandidates(goal) || !failure?.candidates) return undefined;
  const candidates = await failure.candidates();
  const runs = candidates.flatMap((each) => runsOf(each, part, task.params.n, task.faulty)).map(({ run }) => run);
  return runs.find((run) => isCounterexample(part, goal.name, run));
}

/**
 * A claim about one repetition may be broken from any values, so a run for it can skip the phases
 * before.
 */
function startsFor(
  goal: Goal,
  prover: Prover | Unprovable,
  { protocol }: RoundsPart,
  { inputs }: Task,
): number[] | undefined {
  if (goal.kind !== 'contraction' || inputs || prover instanceof Unprovable) return undefined;
  const opensRepetition = ({ phase, index }: SymbolicRound): boolean =>
    index === 0 && isRepeated(protocol.phases[phase]);
  return prover.rounds.steady.filter(opensRepetition).map(startAt);
}

/** One check by proofs. Where a proof fails, it looks for a counterexample. */
class ProofOrRefutation {
  private readonly caveats: Caveats;
  private isViolated = false;
  private hasOutputs?: boolean;

  constructor(
    private readonly part: RoundsPart,
    private readonly task: Task,
    private readonly prover: Prover | Unprovable,
  ) {
    this.caveats = foundations(part.protocol, task.params);
  }

  async decide(goal: Goal): Promise<Finding> {
    const { prover, task } = this;
    const inputs = task.inputs?.map((input) => readVector(input, task.params.d)).filter((point) => point !== undefined);
    const attempt = prover instanceof Unprovable ? undefined : await prove(prover, goal, inputs);
    if (attempt?.proved) return this.proved(goal, attempt);
    const evidence = attempt?.isAboutStopping
      ? await this.searchStack(goal, attempt)
      : await this.search(goal, attempt);
    this.isViolated ||= evidence.kind === 'counterexample';
    return findingOf(goal.name, evidence, this.caveats);
  }

  private async proved({ name }: Goal, attempt: Proof): Promise<Finding> {
    const { part, task, caveats } = this;
    const covers = coverage(part.protocol, task, attempt.inputs);
    const restsOnGivenInputs = task.inputs && attempt.inputs;
    this.hasOutputs ??= await reachesOutput(part, task);
    const evidence = restsOnGivenInputs ? partial(`${attempt.argument}, ${covers}`) : proof(attempt.argument, covers);
    return findingOf(name, evidence, {
      ...caveats,
      assumes: [...(caveats.assumes ?? []), ...(attempt.assumes ?? [])],
      unmet: caveats.unmet ?? attempt.unmet,
      vacuity: !this.hasOutputs && 'no run was found that reaches an output',
    });
  }

  /** The proof failed over how processes stop, which only a run of the whole stack can show. */
  private async searchStack(goal: Goal, { obstacle }: Failure): Promise<Evidence> {
    const { part, task } = this;
    const { breakStack } = await import('../simulate/stack/simulate.js');
    const { run, runs } = await breakStack(part, task, goal, !this.isViolated);
    if (run) return counterexample(run);
    const tried = `${counted(runs, 'random run')} of the whole stack, with seed ${task.seed}`;
    const searched = runs > 0 ? `; and no counterexample in ${tried}` : '';
    return noEvidence(`no proof: ${obstacle}${searched}; try --engine simulate with more --runs`);
  }

  /**
   * Tries the runs that a failed proof suggests, and then random ones. With no `failure`, no proof
   * could be tried.
   */
  private async search(goal: Goal, failure: Failure | undefined): Promise<Evidence> {
    const { part, task, prover } = this;
    const suggested = await fromCandidates(part, task, goal, failure);
    if (suggested) return counterexample(suggested);
    const turns = this.isViolated ? TURNS_ONCE_VIOLATED : TURNS;
    const { run, finished } = await search(part, task, goal.name, turns, startsFor(goal, prover, part, task));
    if (run) return counterexample(run);

    const solverTrouble = prover instanceof Unprovable ? undefined : prover.lemmas.trouble;
    const obstacle =
      prover instanceof Unprovable
        ? `the prover cannot follow the model, because ${prover.message}`
        : (solverTrouble ?? failure!.obstacle);
    const tried = finished > 0 ? counted(finished, 'random run') : 'random runs';
    const runs = `${tried} of up to ${task.params.rounds ?? DEFAULT_REPETITIONS} repetitions, with seed ${task.seed}`;
    // A failed proof for all inputs is a reason for doubt that random runs do not lift.
    const isBeyondProof = !failure || task.inputs !== undefined;
    const runsSuffice =
      task.engine === 'auto' && isBeyondProof && finished > 0 && !solverTrouble && !this.caveats.unmet;
    return runsSuffice
      ? partial(`no violation in ${runs}; there is no proof, since ${obstacle}`)
      : noEvidence(`no proof: ${obstacle}; and no counterexample in ${runs}; try another --seed, or --engine explore`);
  }
}

async function* proveOrRefute(part: RoundsPart, task: Task, goals: readonly Goal[]): AsyncGenerator<Finding> {
  const check = new ProofOrRefutation(part, task, await proverFor(part, task));
  const ordered = [...goals.filter(hasCandidates), ...goals.filter((goal) => !hasCandidates(goal))];
  for (const goal of ordered) yield await check.decide(goal);
}

function requirePointInputs({ params: { d }, inputs = [], faulty = [] }: Task): void {
  for (const [p, input] of inputs.entries()) {
    const isExcused = input === null && faulty.includes(p);
    if (!isExcused && !readVector(input, d))
      throw new UsageError(`The input of process ${p} is not a point with ${counted(d, 'exact coordinate')}.`);
  }
}

const checkRounds: Checker<RoundsPart> = async function* (part, task) {
  requirePointInputs(task);
  const goals = part.protocol.properties.filter(({ name }) => task.properties.includes(name));
  if (task.engine === 'explore') yield* (await import('../explore/grid/explore.js')).exploreGrid(part, task);
  else if (task.engine === 'simulate') yield* (await import('../simulate/stack/simulate.js')).simulate(part, task);
  else yield* proveOrRefute(part, task, goals);
};

export default checkRounds;
