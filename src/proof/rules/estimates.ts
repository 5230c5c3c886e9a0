// The rules for round estimates. An estimate is enough for `times` the spread of its view, at `rate`,
// and then has `plus - idle` repetitions to spare. So the values that enter its loop must not be much
// further apart than that view shows.
import { range } from '../../exact/combinatorics.js';
import { constant, numberIn, squared, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { Rational } from '../../exact/rational.js';
import type { Count } from '../../guard/counts.js';
import { claimOf, isByCoordinate } from '../../protocol/rounds/euclidean/measures.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import { isOpenEnded } from '../../protocol/rounds/protocol.js';
import { BELOW_ONE, type Axis, type Case, type Claim, type ClaimOf, type Rule } from '../claim.js';
import { need, only, type NumberedRound, type Span, type Subject } from '../reading/subject.js';
import { isAtMost } from './gaps.js';
import { eachConfined } from './hulls.js';
import { axesIn, goalOf, NO_LEAST_ESTIMATE } from './invariants.js';

/** The round whose estimate says how often a phase is repeated: the last one with an estimate before it. */
export const estimateBefore = ({ rounds }: Subject, phaseAt: number): NumberedRound | undefined =>
  rounds.findLast((round) => round.phaseAt < phaseAt && round.estimate);

/** The most factors of a power that is not a number. */
const LARGEST_POWER = 4;

export function power(base: Formula, exponent: Count): Formula {
  const value = numberIn(base);
  if (value?.eq(Rational.ONE)) return base;
  need(typeof exponent === 'number' && Number.isInteger(exponent), 'a number of rounds is not fixed');
  if (value) return constant(value.pow(exponent));
  need(exponent <= LARGEST_POWER, 'a power is too large');
  return range(exponent).reduce((product) => formula`${product} ${base}`, constant(1));
}

/** That a stage widens the spread by at most a factor. A phase for each coordinate must keep the range of all others. */
function widensBy(subject: Subject, stage: Span, axis: Axis, factor: string): Claim[] {
  if (subject.round(stage.first).phase.along !== EACH) return [{ kind: 'gap', ...stage, axis, factor }];
  need(subject.sortBefore(stage.first) === 'point', 'a phase for each coordinate takes polytopes');
  return eachConfined({ ...stage, axis: 'all', how: 'in' });
}

/** The stages of a span. A phase for each coordinate is always one of its own. */
export const stagesOf = (subject: Subject, span: Span): Span[] =>
  subject.stagesIn(span).map((stage) => ({ ...stage, missed: span.missed }));

export const neverWiden = (subject: Subject, span: Span, axis: Axis): Claim[] =>
  stagesOf(subject, span).flatMap((stage) => widensBy(subject, stage, axis, '1'));

/** The rounds that run between an estimate and the loop that it is judged by. */
export function roundsBetween(subject: Subject, { first, phase, missed }: ClaimOf<'enough'>): Span {
  const loop = subject.spanOf(phase);
  const isForEach = subject.protocol.phases[phase].along === EACH;
  return { first: first + 1, last: Math.max(first, isForEach ? loop.last : loop.first - 1), missed };
}

/**
 * The results of the estimate's round lie in the hull of each honest view or, with `near`, within its diameter.
 * They are then at most 1 or 3 diameters apart. `factors` bounds how each stage before the loop widens that.
 */
export const reach: Rule<'enough'> = (claim, subject, { near, factors = [] }) => {
  const { first, axis, missed } = claim;
  const { estimate } = subject.round(first);
  need(estimate && subject.sortBefore(first) === 'point', 'the round has no estimate from points');
  const { spread, rate, times = 1, plus = 0, idle = 0 } = estimate;
  need(!near || spread === 'diameter', 'the estimate is not from the diameter');
  need(typeof plus === 'number' && typeof idle === 'number', 'the rounds that an estimate adds depend on a free size');
  const stages = stagesOf(subject, roundsBetween(subject, claim));
  need(factors.length === stages.length && !factors.includes(BELOW_ONE), 'each stage needs a known factor');

  // All of these are squares. Between a length and its d coordinates, a factor of √d is lost.
  const widenings = stages.map((stage, k) =>
    power(formula`max(1, ${squared(subject.factor(factors[k]))})`, subject.round(stage.first).phase.times),
  );
  const lost = spread === 'coordinates' || axis !== 'all' ? subject.d : 1;
  const diametersApart = near ? 3 : 1;
  const worst = widenings.reduce((a, b) => formula`${a} ${b}`, formula`${diametersApart ** 2} ${lost}`);
  const [spare, lacking] = [plus - idle, idle - plus].map((k) => power(squared(subject.factor(rate)), Math.max(0, k)));
  const goal = holds`${worst} ${spare} <= ${squared(subject.factor(times))} ${lacking}`;
  return {
    premises: [
      { kind: 'confined', ...only(first), missed, axis: 'all', how: near ? 'near' : 'in', ofView: true },
      ...stages.flatMap((stage, k) => widensBy(subject, stage, axis, factors[k])),
    ],
    cases: [{ facts: subject.facts, goal, otherwise: 'the values may be further apart than the estimate allows for' }],
  };
};

/** That a round's estimate is at least this large, whatever it sees. */
export function hasFloor(subject: Subject, { estimate }: NumberedRound, least?: number): Case {
  need(estimate?.atLeast !== undefined, NO_LEAST_ESTIMATE);
  const floor = subject.count(estimate.atLeast);
  return { facts: subject.facts, goal: holds`${floor} >= ${least ?? floor}`, otherwise: NO_LEAST_ESTIMATE };
}

/** An estimate is judged at the claimed contraction, by a loop that would follow it at once and by each that does. */
export const estimates: Rule<'in step'> = ({ property, missed }, subject) => {
  goalOf(subject, property, 'estimate');
  const { protocol, rounds, facts } = subject;
  const claimed = subject.factor(claimOf(protocol)!.factor);
  const axes: Axis[] = isByCoordinate(protocol) ? axesIn(subject) : ['all'];
  const estimating = rounds.filter(({ estimate }) => estimate);
  const premises = estimating.flatMap((round) => {
    const enough = (phase: number, axis: Axis): Claim => ({ kind: 'enough', first: round.at, phase, axis, missed });
    const later = protocol.phases.flatMap((phase, at) => {
      if (!isOpenEnded(phase) || estimateBefore(subject, at) !== round) return [];
      return (typeof phase.along === 'number' ? [phase.along] : axes).map((axis) => enough(at, axis));
    });
    return [enough(round.phaseAt, axes[0]), ...later];
  });
  const otherwise = 'the claimed contraction is slower than the estimate allows for';
  const cases = estimating.flatMap((round) => [
    hasFloor(subject, round, 1),
    { facts, goal: isAtMost(claimed, subject.factor(round.estimate!.rate)), otherwise },
  ]);
  return { premises, cases };
};
