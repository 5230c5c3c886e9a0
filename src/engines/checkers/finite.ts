// The exhaustive check of a round-level protocol in a finite space.
import { binomial, range } from '../../exact/combinatorics.js';
import { UsageError } from '../../kernel/errors.js';
import type { Finding } from '../../kernel/verdict.js';
import { counted, listed } from '../../kernel/words.js';
import type { FinitePart, Instance } from '../../protocol/finite/part.js';
import { isEndless } from '../../protocol/rounds/state.js';
import type { Checker, Task } from '../engine.js';
import { NotSymmetric } from '../finite/exchange.js';
import type { Kind } from '../finite/search.js';
import { Survey } from '../finite/survey.js';

/** Once one property is broken, the others get this many more steps, so that the counterexample is not kept waiting. */
const STEPS_AFTER_A_VIOLATION = 500_000;

/** Counterexamples tend to need few distinct values, so narrow runs come first, while they are a small share of all. */
function widths(values: number, n: number): number[] {
  const withExactly = (distinct: number): bigint => binomial(values, distinct) * binomial(n - 1, distinct - 1);
  const all = binomial(values + n - 1, n);
  const upTo = (width: number): bigint => range(width).reduce((sum, less) => sum + withExactly(less + 1), 0n);
  return [...[2, 3, 4, 5].filter((width) => 10n * upTo(width) < all), Infinity];
}

function coverage({ choice }: FinitePart, { inputs, faulty }: Task, { choices }: Survey): string {
  return listed([
    inputs ? 'the given inputs' : 'every input',
    ...(faulty ? ['the given faulty processes'] : []),
    'every Byzantine value',
    'every set of views',
    `every arbitrary pick${choice ? ` (${counted(choices, choice.what)})` : ''}`,
  ]);
}

/** What can be said of a property that no run broke. `survey` is the widest that was finished. */
function unbroken(
  part: FinitePart,
  { protocol }: Instance,
  task: Task,
  kind: Kind,
  survey?: Survey,
): Omit<Finding, 'property'> {
  const contracts = [...new Set(protocol.phases.flatMap(({ rounds }) => rounds.map(({ contract }) => contract)))];
  const assumes = [...contracts.flatMap((contract) => contract.assumes(task.params)), ...(protocol.assumes ?? [])];
  const unmet = contracts.find((contract) => contract.unmet?.(task.params));
  const inconclusive = (scope: string): Omit<Finding, 'property'> => ({ verdict: 'inconclusive', scope });
  const alone = 'the search was cut short once another property broke; check this one alone with --property';
  if (unmet)
    return inconclusive(`no violation was found, but ${unmet.name} cannot be assumed: ${unmet.unmet!(task.params)}`);
  if (!survey || (survey.width < Infinity && !survey.sawOutputs)) return inconclusive(alone);
  if (survey.sawNoViews)
    return inconclusive('in some round the contract allows no views at all, so the check is vacuous');
  if (!survey.sawOutputs && kind !== 'termination')
    return inconclusive('no run gives an output, so the check is vacuous');
  if (survey.width < Infinity) {
    return {
      verdict: 'bounded',
      scope: `runs with at most ${survey.width} distinct values a round; ${alone}`,
      assumes,
    };
  }
  const converges = kind === 'agreement' && isEndless(protocol, protocol.phases.length - 1);
  const scope = `${converges ? 'reached after finitely many rounds, for ' : ''}${coverage(part, task, survey)}`;
  return { verdict: task.inputs || task.faulty ? 'bounded' : 'proved', scope, assumes };
}

const check: Checker<FinitePart> = async function* (part, task) {
  const { engine, reduction, budget } = task;
  if (engine === 'simulate')
    throw new UsageError('A model in a finite space is checked exhaustively, not by --engine simulate.');
  const [first] = part.choice?.options(part.space.spec) ?? [null];
  const instance = part.instance(first);
  const goals = instance.protocol.properties.filter(({ name }) => task.properties.includes(name));
  const open = new Set(goals.map(({ kind }) => kind as Kind));
  let deadline = Infinity;
  let widest: Survey | undefined;

  async function* deepen(symmetric: boolean): AsyncGenerator<Finding> {
    const values = Math.max(part.space.finite!.size, instance.protocol.messages?.length ?? 0);
    for (const width of symmetric && !task.inputs ? widths(values, task.params.n) : [Infinity]) {
      const survey = new Survey(part, task, symmetric, width);
      for await (const { broken, run } of survey.run(open, () => budget.states + budget.transitions > deadline)) {
        deadline = Math.min(deadline, budget.states + budget.transitions + STEPS_AFTER_A_VIOLATION);
        for (const { name } of goals.filter(({ kind }) => kind === broken)) {
          yield { property: name, verdict: 'violated', scope: 'found by exhaustive search', run };
        }
      }
      if (!survey.finished) return;
      widest = survey;
    }
  }

  try {
    yield* deepen(reduction !== 'none');
  } catch (error) {
    if (!(error instanceof NotSymmetric)) throw error;
    if (reduction === 'symmetry')
      throw new UsageError('This model tells processes apart, so --reduction symmetry would be unsound.');
    widest = undefined;
    yield* deepen(false);
  }
  for (const { name, kind } of goals.filter((goal) => open.has(goal.kind as Kind))) {
    yield { property: name, ...unbroken(part, instance, task, kind as Kind, widest) } as Finding;
  }
};

export default check;
