// The exhaustive check of a round protocol in a finite space. It runs the search of
// ../explore/finite at growing widths, where the width is the most distinct values in a round, and
// says what the widest search that was finished shows. Only one of unlimited width proves anything.
import { binomial, range } from '../../../exact/combinatorics.js';
import { UsageError } from '../../../kernel/errors.js';
import type { Finding } from '../../../kernel/verdict.js';
import { counted, listed } from '../../../kernel/words.js';
import { awaitedBy } from '../../../protocol/contract.js';
import { schedulesOf } from '../../../protocol/rounds/coverage.js';
import type { FiniteProtocol } from '../../../protocol/rounds/finite/domain.js';
import type { FinitePart } from '../../../protocol/rounds/finite/part.js';
import type { Goal } from '../../../protocol/rounds/goal.js';
import { faultLimit, type RoundProtocol } from '../../../protocol/rounds/protocol.js';
import { isEndless } from '../../../protocol/rounds/state.js';
import type { Checker, Task } from '../../shared/task.js';
import {
  counterexample,
  findingOf,
  noEvidence,
  partial,
  proof,
  type Caveats,
  type Evidence,
} from '../../shared/verdict.js';
import { caveatsOf } from '../caveats.js';
import { NotSymmetric } from '../explore/finite/exchange.js';
import type { FiniteGoal } from '../explore/finite/search.js';
import { Survey } from '../explore/finite/survey.js';

/**
 * Once one property is broken, the others get this many more steps, so that the counterexample is
 * not kept waiting.
 */
const STEPS_AFTER_A_VIOLATION = 500_000;

const NARROW_WIDTHS = [2, 3, 4, 5];
/**
 * A narrow search is worth making first if there are this many times more multisets in all than it
 * has.
 */
const LEAST_SAVING = 10n;

/**
 * Counterexamples tend to need few distinct values, so narrow runs come first, while they are a
 * small share of all.
 */
function widths(values: number, n: number): number[] {
  // These count the multisets of n values.
  const all = binomial(values + n - 1, n);
  const withExactly = (distinct: number): bigint => binomial(values, distinct) * binomial(n - 1, distinct - 1);
  const upTo = (width: number): bigint => range(width).reduce((sum, less) => sum + withExactly(less + 1), 0n);
  return [...NARROW_WIDTHS.filter((width) => LEAST_SAVING * upTo(width) < all), Infinity];
}

const ALONE = 'the search was cut short once another property broke; check this one alone with --property';

const SOME_RULES = 'one pick can depend on another, so this does not cover every rule for picking';

const CLAIMS: Record<FiniteGoal, string> = {
  validity: 'every honest output lies in the hull of the honest inputs',
  agreement: 'honest outputs agree',
  termination: 'no honest process gets stuck',
};

function coverage(
  { space, choice }: FinitePart,
  protocol: RoundProtocol,
  { params, inputs, faulty }: Task,
  { choices }: Survey,
): string {
  const liars = counted(faulty?.length ?? faultLimit(params), 'Byzantine process', 'Byzantine processes');
  return listed([
    `for ${inputs ? 'the given' : 'all'} inputs in ${space.name}`,
    schedulesOf(protocol, params),
    `every arbitrary pick${choice ? ` (with ${counted(choices, choice.what)})` : ''}`,
    `${faulty ? 'the given' : 'up to'} ${liars} sending any values`,
  ]);
}

/**
 * How many values some round waits for, if that is more than the honest processes send. The search
 * gives each process a view, so it cannot see such a wait.
 */
function withheld({ phases }: RoundProtocol, { params, faulty }: Task): number | undefined {
  return phases
    .flatMap(({ rounds }) => rounds.map(({ contract }) => contract.guarantees(params)))
    .flatMap((rules) => (rules.allHonest ? [] : awaitedBy(rules)))
    .find((size) => size > params.n - (faulty?.length ?? faultLimit(params)));
}

/**
 * Why the runs that were searched are not all the runs that matter to a property, if they are not.
 */
function gapIn(protocol: FiniteProtocol, task: Task, kind: FiniteGoal, { saw }: Survey): string | undefined {
  if (kind === 'agreement' && saw.has('parting'))
    return 'the values come to agree, but can part again; give `repeat` its `times` to check the outputs';
  if (kind !== 'termination' && saw.has('stranded'))
    return 'a process can get stuck while others go on, and such runs are not followed';
  const awaited = kind === 'termination' && withheld(protocol, task);
  if (awaited) return `a process waits for ${counted(awaited, 'value')}, which silent faulty processes can withhold`;
  if (protocol.messages?.length && !saw.has('messages'))
    return 'no honest process sends one of the `messages`, so they were not tried as lies';
  return undefined;
}

function vacuityOf(kind: FiniteGoal, { saw }: Survey): string | false {
  if (saw.has('no views')) return 'in some round the contract allows no views at all';
  return kind !== 'termination' && !saw.has('outputs') && 'no run reaches an output';
}

/** What can be said of a property that no run broke. `survey` is the widest that was finished. */
function unbroken(part: FinitePart, protocol: FiniteProtocol, task: Task, goal: Goal, survey?: Survey): Finding {
  const kind = goal.kind as FiniteGoal;
  const caveats = caveatsOf(protocol, task.params);
  const found = (evidence: Evidence, more: Caveats = {}): Finding =>
    findingOf(goal.name, evidence, { ...caveats, ...more });
  if (!survey) return found(noEvidence(ALONE));
  const isNarrow = survey.width < Infinity;
  if (isNarrow && !survey.saw.has('outputs')) return found(noEvidence(ALONE));
  const vacuity = vacuityOf(kind, survey);
  const gap = !vacuity && gapIn(protocol, task, kind, survey);
  if (gap) return found(noEvidence(gap));
  if (isNarrow)
    return found(partial(`runs with at most ${survey.width} distinct values a round; ${ALONE}`), { vacuity });
  const converges = kind === 'agreement' && isEndless(protocol, protocol.phases.length - 1);
  const claim = converges ? 'after finitely many rounds, honest values agree for good' : CLAIMS[kind];
  const covers = coverage(part, protocol, task, survey);
  const notes = part.choice?.note ? [part.choice.note] : [];
  return found(task.inputs ? partial(`${claim}, ${covers}`) : proof(claim, covers), { vacuity, notes });
}

/**
 * A shared choice of favourite points covers every rule for picking only if picks are independent.
 * Where they may not be, the part has a `relaxed` form in which each pick is free, and a proof must
 * hold of that too.
 */
async function* confirmedForFreePicks(
  part: FinitePart,
  task: Task,
  findings: readonly Finding[],
): AsyncGenerator<Finding> {
  const relaxed = part.relaxed?.();
  const unsure = relaxed ? findings.filter(({ verdict }) => verdict === 'proved') : [];
  yield* findings.filter((finding) => !unsure.includes(finding));
  if (unsure.length === 0) return;
  for await (const finding of check(relaxed!, { ...task, properties: unsure.map(({ property }) => property) })) {
    const { property, scope, covers, assumes, notes } = unsure.find((each) => each.property === finding.property)!;
    yield finding.verdict === 'proved'
      ? finding
      : findingOf(property, partial(`${scope}, ${covers}; ${SOME_RULES}`), { assumes, notes });
  }
}

const check: Checker<FinitePart> = async function* (part, task) {
  const { engine, reduction, budget } = task;
  if (engine === 'simulate')
    throw new UsageError('A model in a finite space is checked exhaustively, not by --engine simulate.');
  const [first] = part.choice?.options(part.space.spec) ?? [null];
  const { protocol } = part.instance(first);
  const caveats = caveatsOf(protocol, task.params);
  const goals = protocol.properties.filter(({ name }) => task.properties.includes(name));
  const open = new Set(goals.map(({ kind }) => kind as FiniteGoal));
  const work = (): number => budget.states + budget.transitions;
  let mostWork = Infinity;
  let widest: Survey | undefined;

  /** Searches at each width in turn, and yields the violations. */
  async function* widen(symmetric: boolean): AsyncGenerator<Finding> {
    const values = Math.max(part.space.finite!.size, protocol.messages?.length ?? 0);
    for (const width of symmetric && !task.inputs ? widths(values, task.params.n) : [Infinity]) {
      const survey = new Survey(part, task, symmetric, width);
      for await (const { broken, run } of survey.run(open, () => work() > mostWork)) {
        mostWork = Math.min(mostWork, work() + STEPS_AFTER_A_VIOLATION);
        const evidence = counterexample(run, run.loop === undefined ? undefined : 'a run that loops breaks it');
        for (const { name } of goals.filter(({ kind }) => kind === broken)) yield findingOf(name, evidence, caveats);
      }
      if (!survey.finished) return;
      widest = survey;
    }
  }

  try {
    yield* widen(reduction !== 'none');
  } catch (error) {
    if (!(error instanceof NotSymmetric)) throw error;
    if (reduction === 'symmetry')
      throw new UsageError('This model tells processes apart, so --reduction symmetry would be unsound.');
    widest = undefined;
    yield* widen(false);
  }
  const findings = goals
    .filter((goal) => open.has(goal.kind as FiniteGoal))
    .map((goal) => unbroken(part, protocol, task, goal, widest));
  yield* confirmedForFreePicks(part, task, findings);
};

export default check;
