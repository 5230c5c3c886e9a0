// The worst-case contraction of one repetition: an upper bound from Z3, and a lower bound from a
// concrete run.
import { Factor } from '../../exact/factor.js';
import { Unprovable } from '../../guard/free-sizes.js';
import { UsageError } from '../../kernel/errors.js';
import type { Assumption, Run } from '../../kernel/verdict.js';
import { Subject } from '../../proof/reading/subject.js';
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
import { describeMeasure } from './prove/complete/words.js';
import { reachesOutput, sample } from './simulate/rounds/search.js';
import { proofTaskOf, type SymbolicRound } from './symbolic/cases.js';

/** The most turns that random runs work out in search of a worse repetition. */
const TURNS = 20_000;

/**
 * What is known so far. It is filled in as the work goes, so that it stands if a budget runs out.
 */
export interface Rate {
  /** Which spread the factors are about, in words. */
  measured?: string;
  claimed?: Factor;
  upper?: Factor;
  lower?: { readonly factor: Factor; readonly property: string; readonly run: Run };
  assumes?: readonly Assumption[];
  /** Why there is no upper bound. */
  reason?: string;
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

/** One measurement, which writes into its `Rate` as it goes. */
class RateMeasurement {
  constructor(
    private readonly part: RoundsPart,
    private readonly task: Task,
    private readonly measure: Measure,
    private readonly rate: Rate,
  ) {}

  /** `unmet` says why the assumptions of a proof cannot hold, if they cannot. */
  async boundFromAbove(
    prover: Enumerator,
    repetitions: readonly Repetition[],
    unmet: string | undefined,
  ): Promise<void> {
    const { part, task, rate } = this;
    const factor = await provedFactor(prover, repetitions);
    if (unmet) rate.reason = unmet;
    else if (!factor) rate.reason = prover.lemmas.trouble ?? 'no bound was found on the spread after a round';
    else if (await reachesOutput(part, task)) rate.upper = factor;
    else rate.reason = 'any bound holds vacuously: no run was found that reaches an output';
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
  async tryRandomRuns(starts: number[] | undefined): Promise<void> {
    const { part, task, rate } = this;
    const { budget } = task;
    const limit = budget.transitions + TURNS;
    const isSettled = (): boolean => rate.lower !== undefined && rate.upper?.le(rate.lower.factor) === true;
    const goesOn = (runs: number): boolean => runs < TURNS && budget.transitions < limit && !isSettled();
    const once = { ...task, params: { ...task.params, rounds: 1 } };
    for await (const { system, setup, steps, states } of sample(part, once, goesOn, starts))
      await this.consider({ ...setup, steps: [...steps] }, system.world, states.at(-1)!);
  }

  /** Keeps a run as the lower bound if it is the worst so far, and replay confirms its factor. */
  private async consider(run: Run, world: RoundWorld<Value>, last: RoundState<Value>): Promise<void> {
    const { part, task, rate } = this;
    const factor = ratioAt(world, last, this.measure);
    const property = rateBelow(part.protocol, factor).name;
    const isWorse = rate.lower === undefined || rate.lower.factor.lt(factor);
    if (isWorse && isCounterexample(part, property, run))
      rate.lower = { factor, property, run: await withoutIdleTurns(part, property, run, task.budget) };
  }
}

export async function measureRate(part: RoundsPart, task: Task, rate: Rate): Promise<void> {
  const { protocol, rule } = part;
  const { params } = task;
  if (!protocol.phases.some(isRepeated)) throw new UsageError('This model repeats no round, so it has no rate.');
  const { factor: claim, measure = 'diameter' } = claimOf(protocol) ?? {};
  const { assumes, unmet } = caveatsOf(protocol, params);
  const subject = new Subject({ params }, protocol, rule);
  rate.measured = describeMeasure(subject, measure);
  rate.claimed = claim === undefined ? undefined : Factor.of(claim);
  const stoppable = roundsOf(protocol).slice(firstStop(subject));
  const mayBeEmptied = stoppable.some(({ contract }) => needsClocks(contract, params));
  rate.assumes = [...assumes, ...(mayBeEmptied ? [NONE_HAS_STOPPED] : [])];

  const measurement = new RateMeasurement(part, task, measure, rate);
  const prover = await Enumerator.of(proofTaskOf(part, task)).catch((error: unknown) => {
    if (error instanceof Unprovable) return error;
    throw error;
  });
  if (prover instanceof Unprovable) {
    rate.reason = `the prover cannot follow the model, because ${prover.message}`;
    return measurement.tryRandomRuns(undefined);
  }
  const repetitions = repetitionsOf(prover, measure);
  await measurement.boundFromAbove(prover, repetitions, unmet);
  await measurement.tryWorstCases(prover, repetitions);
  return measurement.tryRandomRuns(repetitions.map(({ rounds }) => startAt(rounds[0])));
}
