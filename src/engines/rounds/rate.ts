// The worst-case contraction of one repetition, at one size. The upper bound is by counting, which
// costs the same at any size. The lower bound is a concrete run, and the first that are tried split the
// values in two. Only if the bounds do not meet does Z3 go through the cases of who hears whom, for a
// tighter bound and a worse run. Random runs come last.
//
//   rate-bounds.ts     upper bounds by the counting rules
//   rate-splits.ts     the runs that split the values
//   rate-formulas.ts   for all sizes, a formula through the bounds at a few
import { Factor } from '../../exact/factor.js';
import { Unprovable } from '../../guard/free-sizes.js';
import type { Assumption, Grounds, Run } from '../../kernel/verdict.js';
import { Subject, type Span } from '../../proof/reading/subject.js';
import { kindOf, piecesOf } from '../../proof/reading/term.js';
import { repetitionsIn } from '../../proof/rules/convergence.js';
import { firstStop, NONE_HAS_STOPPED } from '../../proof/rules/theorem.js';
import { axesOf, claimOf, shrinkage } from '../../protocol/rounds/euclidean/measures.js';
import { rateBelow, type RoundsPart } from '../../protocol/rounds/euclidean/model.js';
import type { Measure } from '../../protocol/rounds/goal.js';
import { isRepeated, roundsOf } from '../../protocol/rounds/protocol.js';
import { needsClocks } from '../../protocol/rounds/stack/exchange.js';
import type { RoundState, RoundWorld } from '../../protocol/rounds/state.js';
import type { Value } from '../../spaces/euclidean/expression.js';
import { isCounterexample } from '../shared/runs.js';
import type { Task } from '../shared/task.js';
import { caveatsOf } from './caveats.js';
import { withoutIdleTurns } from './concrete/shorten.js';
import { runsOf, startAt } from './prove/complete/enumerating/candidates.js';
import type { SpreadDirection } from './prove/complete/enumerating/confinement.js';
import { Enumerator } from './prove/complete/enumerating/enumerator.js';
import { factorOf, inPhase } from './prove/complete/enumerating/spreads.js';
import { Prover } from './prove/complete/prove.js';
import { describeMeasure } from './prove/complete/words.js';
import { countedFactor, measureOf, proveRate } from './rate-bounds.js';
import { splitRuns } from './rate-splits.js';
import { reachesOutput, sample } from './simulate/rounds/search.js';
import { proofTaskOf, type SymbolicRound } from './symbolic/cases.js';

/** The most turns that random runs work out in search of a worse repetition. */
const TURNS: Readonly<Record<Effort, number>> = { quick: 300, thorough: 20_000 };

/** With more processes than this, cases and random runs cost too much to refine a bound that counting has given. */
const MOST_TO_ENUMERATE = 16;

/** `quick` is for an example of a bound that is known already. It never loads the solver. */
export type Effort = 'quick' | 'thorough';

/**
 * What is known so far. It is filled in as the work goes, so that it stands if a budget runs out.
 */
export interface Rate {
  /** Which spread the factors are about, in words. */
  measured?: string;
  claimed?: Factor;
  upper?: Factor;
  evidence?: Grounds;
  lower?: { readonly factor: Factor; readonly property: string; readonly run: Run };
  assumes?: readonly Assumption[];
  /** Why there is no upper bound. */
  reason?: string;
  /** Whether that is because no run reaches an output. */
  isVacuous?: boolean;
  /** Why the bounds may be further apart than they need be. */
  note?: string;
}

/**
 * The worst ratio of a spread after the repetition that ends in this state to the spread before it.
 */
const ratioAt = (world: RoundWorld<Value>, state: RoundState<Value>, measure: Measure): Factor =>
  Factor.max(
    shrinkage(world, state, measure).flatMap(({ before, after }) => (before.isZero() ? [] : after.div(before))),
  );

/** The rounds of a repeated phase, with a direction in which it is meant to contract. */
interface Repetition {
  readonly rounds: readonly SymbolicRound[];
  readonly axis?: number;
}

function repetitionsOf({ task: { protocol, params }, rounds }: Enumerator, measure: Measure): Repetition[] {
  return protocol.phases.flatMap((phase, at) => {
    const axes = isRepeated(phase) ? axesOf(phase, measure, params.d) : [];
    return axes.map((axis) => ({ axis, rounds: inPhase(rounds.steady, at) }));
  });
}

/**
 * The least factor that is proved of every repetition, with `somePointOf` taken as a run takes it.
 */
async function provedFactor(prover: Enumerator, repetitions: readonly Repetition[]): Promise<Factor | undefined> {
  const bounds: (Factor | undefined)[] = [];
  for (const { rounds, axis } of repetitions) {
    const asRun = (round: SymbolicRound): SpreadDirection => ({ ...prover.directionFor(round, axis), asRun: true });
    bounds.push(await factorOf(prover, rounds, asRun, Factor.ZERO));
  }
  return bounds.every((bound) => bound !== undefined) ? Factor.max(bounds) : undefined;
}

/** Whether a single turn takes time that is exponential in n. */
const goesThroughSubsets = (subject: Subject, span: Span): boolean =>
  subject.waysIn(span).some(({ term }) => term && piecesOf(term).map(kindOf).includes('subsets'));

/** One measurement, which writes into its `Rate` as it goes. */
class RateMeasurement {
  constructor(
    private readonly part: RoundsPart,
    private readonly task: Task,
    private readonly subject: Subject,
    private readonly rate: Rate,
  ) {}

  get isSettled(): boolean {
    const { lower, upper } = this.rate;
    return lower !== undefined && upper?.le(lower.factor) === true;
  }

  async boundByCounting(): Promise<void> {
    const { subject, task } = this;
    const factor = await countedFactor(subject, task.budget);
    const proof = factor && (await proveRate(subject, factor, task.budget));
    if (proof?.verdict === 'proved') await this.keepUnlessVacuous(factor!, proof.evidence!);
  }

  async boundByCases(prover: Enumerator, repetitions: readonly Repetition[]): Promise<void> {
    const { rate } = this;
    const factor = await provedFactor(prover, repetitions);
    if (factor && !rate.upper?.le(factor)) await this.keepUnlessVacuous(factor, 'solver');
    else if (!rate.upper) rate.reason ??= prover.lemmas.trouble ?? 'no bound was found on the spread after a round';
  }

  private async keepUnlessVacuous(upper: Factor, evidence: Grounds): Promise<void> {
    const { part, task, subject, rate } = this;
    rate.isVacuous ??= !(await new Prover(subject, task.budget).surelyOutputs()) && !(await reachesOutput(part, task));
    if (rate.isVacuous) rate.reason = 'any bound holds vacuously: no run was found that reaches an output';
    else Object.assign(rate, { upper, evidence });
  }

  /** Each split covers one round, so only such repetitions are tried. */
  async trySplits(): Promise<void> {
    const { part, task, subject } = this;
    for (const [phase, repeated] of part.protocol.phases.entries()) {
      const { rounds, along = 0 } = repeated;
      if (!isRepeated(repeated) || rounds.length > 1) continue;
      const span = subject.spanOf(phase);
      if (task.params.n > MOST_TO_ENUMERATE && goesThroughSubsets(subject, span)) continue;
      const sort = subject.sortBefore(span.first);
      for (const { run, world, state } of splitRuns(part, task.params, { phase, sort, axis: along })) {
        await this.consider(run, world, state);
        if (this.isSettled) return;
        await task.budget.pause();
      }
    }
  }

  /**
   * The prover's worst case on a line is a real run. It covers one round, so only such repetitions
   * are tried.
   */
  async tryWorstCases(prover: Enumerator, repetitions: readonly Repetition[]): Promise<void> {
    const { part, task } = this;
    for (const { rounds, axis } of repetitions) {
      const candidate = rounds.length === 1 ? await prover.worstOnLine(rounds[0], axis) : undefined;
      if (!candidate) continue;
      for (const { run, world, state } of runsOf(candidate, part, task.params.n, task.faulty))
        await this.consider(run, world, state);
    }
  }

  /** Tries random runs of one repetition, until the two bounds meet or the turns are spent. */
  async tryRandomRuns(starts: number[] | undefined, turns: number): Promise<void> {
    const { part, task } = this;
    const { budget } = task;
    const limit = budget.transitions + turns;
    const goesOn = (runs: number): boolean => runs < turns && budget.transitions < limit && !this.isSettled;
    const once = { ...task, params: { ...task.params, rounds: 1 } };
    for await (const { system, setup, steps, states } of sample(part, once, goesOn, starts))
      await this.consider({ ...setup, steps: [...steps] }, system.world, states.at(-1)!);
  }

  /** Keeps a run as the lower bound if it is the worst so far, and replay confirms its factor. */
  private async consider(run: Run, world: RoundWorld<Value>, last: RoundState<Value>): Promise<void> {
    const { part, task, rate } = this;
    const factor = ratioAt(world, last, measureOf(this.subject));
    const property = rateBelow(part.protocol, factor).name;
    const isWorse = rate.lower === undefined || rate.lower.factor.lt(factor);
    if (isWorse && isCounterexample(part, property, run))
      rate.lower = { factor, property, run: await withoutIdleTurns(part, property, run, task.budget) };
  }
}

/** The initial states at which a repetition begins, one for each direction in which it is meant to contract. */
function startsOf(subject: Subject): number[] {
  return repetitionsIn(subject, measureOf(subject)).map(({ first }) =>
    startAt({ phase: subject.round(first).phaseAt, sort: subject.sortBefore(first) }),
  );
}

export async function measureRate(part: RoundsPart, task: Task, rate: Rate, effort: Effort): Promise<void> {
  const { protocol, rule } = part;
  const { params } = task;
  const subject = new Subject({ params }, protocol, rule);
  const measure = measureOf(subject);
  const claim = claimOf(protocol)?.factor;
  const { assumes, unmet } = caveatsOf(protocol, params);
  rate.measured = describeMeasure(subject, measure);
  rate.claimed = claim === undefined ? undefined : Factor.of(claim);
  const stoppable = roundsOf(protocol).slice(firstStop(subject));
  const mayBeEmptied = stoppable.some(({ contract }) => needsClocks(contract, params));
  rate.assumes = [...assumes, ...(mayBeEmptied ? [NONE_HAS_STOPPED] : [])];

  const measurement = new RateMeasurement(part, task, subject, rate);
  try {
    if (unmet) rate.reason = unmet;
    else await measurement.boundByCounting();
    await measurement.trySplits();
    if (measurement.isSettled) return;
    if (rate.upper?.lt(Factor.ONE) && params.n > MOST_TO_ENUMERATE) {
      rate.note = `With more than ${MOST_TO_ENUMERATE} processes, the search for a tighter bound and a worse run is left out.`;
      return;
    }
    if (effort === 'quick') return await measurement.tryRandomRuns(startsOf(subject), TURNS[effort]);
    const prover = await Enumerator.of(proofTaskOf(part, task));
    const repetitions = repetitionsOf(prover, measure);
    if (!unmet) await measurement.boundByCases(prover, repetitions);
    await measurement.tryWorstCases(prover, repetitions);
    await measurement.tryRandomRuns(startsOf(subject), TURNS[effort]);
  } catch (error) {
    if (!(error instanceof Unprovable)) throw error;
    if (!rate.upper) rate.reason = `the prover cannot follow the model, because ${error.message}`;
    await measurement.tryRandomRuns(undefined, TURNS[effort]);
  }
}
