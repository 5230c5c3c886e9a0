// The rules for agreement and contraction. Some rounds drive the spread to 0, and none after them
// widens it. Where estimates or a halting rule end a loop, it must have run for long enough by then.
import { range } from '../../exact/combinatorics.js';
import { constant, squared, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { NO_EARLY_STOP } from '../../protocol/halting/rule.js';
import { epsilonOf, isFixedLength } from '../../protocol/rounds/estimate.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import type { Measure } from '../../protocol/rounds/goal.js';
import { isByzantine, isLoop, isRepeated } from '../../protocol/rounds/protocol.js';
import type { WrittenPhase } from '../../protocol/rounds/written.js';
import { diameter, rangeAlong } from '../../spaces/euclidean/values.js';
import { BELOW_ONE, type Axis, type Case, type Claim, type ClaimOf, type Rule } from '../claim.js';
import { need, only, roundsIn, type Span, type Subject } from '../reading/subject.js';
import { estimateBefore, neverWiden, power } from './estimates.js';
import { confinementFor, isAtMost, judgedAlong } from './gaps.js';
import { eachConfined } from './hulls.js';
import { axesIn, fromInputs, goalOf } from './invariants.js';

/** The coordinate that a phase is meant to agree on, if only one. */
export function axisOf({ along }: WrittenPhase): Axis | undefined {
  need(typeof along !== 'string' || along === EACH, 'the coordinate of a phase depends on a free size');
  return along === EACH ? 'axis' : (along as number | undefined);
}

/** Under a halting rule, processes leave a loop in different rounds. So its values must lie between the earlier ones. */
function despiteStaggering(subject: Subject, span: Span, axis: Axis): Claim[] {
  const inLoops = subject.rule ? roundsIn(span).filter((at) => isLoop(subject.round(at).phase)) : [];
  return inLoops.flatMap((at) => {
    const round = { ...only(at), missed: span.missed };
    const along = subject.round(at).phase.along === EACH ? 'all' : judgedAlong(subject, round, axis);
    return eachConfined({ ...round, axis: along, how: confinementFor(subject, round) });
  });
}

/** That the values stay together after round `at`. */
function thereafter(subject: Subject, at: number, { last, axis, missed }: ClaimOf<'converges'>): Claim[] {
  need(at <= last, 'the rounds come too late');
  const later = { first: at + 1, last, missed };
  return [...neverWiden(subject, later, axis), ...despiteStaggering(subject, later, axis)];
}

/** The loop that is phase `at` shrinks the spread by `factors[0]` in each repetition. */
export const loop: Rule<'converges'> = (claim, subject, { at = NaN, factors: [factor] = [] }) => {
  need(factor, 'the loop has no factor');
  const { axis, missed } = claim;
  const span = { ...subject.spanOf(at), missed };
  const { phase } = subject.round(span.first);
  need(isLoop(phase), 'the phase is no loop');
  need([undefined, axis].includes(axisOf(phase)) || subject.dimension === 1, `no phase works on coordinate ${axis}`);
  const estimating = estimateBefore(subject, at);
  // An earlier loop that its processes leave in different rounds could spread the values beyond the estimate.
  const sinceEstimate = { ...span, first: estimating ? estimating.at + 1 : span.first };
  const premises: Claim[] = [
    { kind: 'gap', ...span, axis, factor },
    // The same phase runs again for each later coordinate.
    ...(phase.along === EACH ? neverWiden(subject, span, axis) : []),
    ...(estimating ? [{ kind: 'enough', first: estimating.at, phase: at, axis, missed } as const] : []),
    ...despiteStaggering(subject, sinceEstimate, axis),
    ...(subject.rule ? [{ kind: 'halting rule', property: NO_EARLY_STOP } as const] : []),
    ...thereafter(subject, span.last, claim),
  ];
  if (factor === BELOW_ONE) {
    need(!estimating, 'an estimate needs a known factor');
    return { premises };
  }
  const shrinks = subject.factor(factor);
  const goal = estimating
    ? isAtMost(shrinks, subject.factor(estimating.estimate!.rate))
    : holds`${squared(shrinks)} < 1`;
  const otherwise = estimating
    ? 'the values may shrink more slowly than the estimate allows for'
    : 'the values may not shrink';
  return { premises, cases: [{ facts: subject.facts, goal, otherwise }] };
};

/** The rounds from `at` to the end of their stage leave no spread. */
export const atOnce: Rule<'converges'> = (claim, subject, { at = NaN }) => {
  need(!isLoop(subject.round(at).phase) && at <= claim.last, 'the round is in a loop, or too late');
  const [stage] = subject.stagesIn({ first: at, last: claim.last });
  need(subject.round(at).phase.along !== EACH, 'the phase runs for each coordinate');
  const { axis, missed } = claim;
  return {
    premises: [{ kind: 'gap', ...stage, missed, axis, factor: '0' }, ...thereafter(subject, stage.last, claim)],
  };
};

/**
 * From round `at` on, more synchronous rounds run than processes can crash. In one of them none does,
 * so all views are equal, and so are the results.
 */
export const cleanRound: Rule<'converges'> = (claim, subject, { at = NaN }) => {
  const { axis, missed } = claim;
  need(!isByzantine(subject.protocol), 'a faulty process may do more than crash');
  need(subject.round(at).at === subject.spanOf(subject.round(at).phaseAt).first, 'the round does not open its phase');
  const isFlooding = (k: number): boolean => {
    const { phase } = subject.round(k);
    return !isLoop(phase) && phase.along !== EACH && subject.guarantees({ ...only(k), missed }).allHonest === true;
  };
  const span = { first: at, last: claim.last, missed };
  const flooding = roundsIn(span).filter(isFlooding);
  const count = flooding.reduce(
    (sum, k) => formula`${sum} + ${subject.count(subject.round(k).phase.times)}`,
    constant(0),
  );
  const otherwise = 'a process may crash in every round';
  return {
    premises: [
      ...flooding.map((k): Claim => ({ kind: 'deterministic', ...only(k), missed })),
      ...roundsIn(span).flatMap((k) => neverWiden(subject, { ...only(k), missed }, axis)),
      ...despiteStaggering(subject, span, axis),
    ],
    cases: [{ facts: subject.facts, goal: holds`${count} > ${subject.mostFaulty}`, otherwise }],
  };
};

/** Values that converge in each coordinate converge. */
export const eachAxis: Rule<'converges'> = (claim, subject) => {
  need(claim.axis === 'all', 'the claim is about one coordinate');
  return { premises: axesIn(subject).map((axis) => ({ ...claim, axis })) };
};

export const agreement: Rule<'in step'> = ({ property, missed }, subject) => {
  goalOf(subject, property, 'agreement');
  need(!isFixedLength(subject.params), 'the number of rounds is fixed');
  return { premises: [{ kind: 'converges', last: subject.rounds.length - 1, axis: 'all', missed }] };
};

/** The square of the spread of the given inputs, or else of the unit cube. */
function squaredInitialSpread({ scope: { points: inputs }, d }: Subject, axis: Axis): Formula {
  if (!inputs) return axis === 'all' ? d : constant(1);
  return constant((typeof axis === 'number' ? rangeAlong(inputs, axis) : diameter(inputs)).squared);
}

/** The square of a bound on the distance after a run of fixed length. `factors` has one for each axis and phase. */
export function squaredFinalSpread(subject: Subject, axes: readonly Axis[], factors: readonly string[]): Formula {
  const { phases } = subject.protocol;
  const along = (axis: Axis, k: number): Formula =>
    phases.reduce(
      (spread, { times }, at) =>
        formula`${spread} ${power(squared(subject.factor(factors[k * phases.length + at])), times)}`,
      squaredInitialSpread(subject, axis),
    );
  return axes.map(along).reduce((a, b) => formula`${a} + ${b}`);
}

/** With `--rounds` and `--epsilon`: the factors of all repetitions take the initial spread to ε. */
export const fixedLength: Rule<'in step'> = (claim, subject, { byAxis, factors = [] }) => {
  goalOf(subject, claim.property, 'agreement');
  const { phases } = subject.protocol;
  const { distrusts, missed } = fromInputs(subject, claim);
  need(
    isFixedLength(subject.params) && subject.dimension !== undefined,
    'the number of rounds, or the dimension, is not fixed',
  );
  // A wrong input is trusted from the second repetition on, so the factor of the first says nothing about those.
  need(!distrusts || phases[0].times === 1, 'a repeated first phase takes in wrong inputs');
  const axes: Axis[] = byAxis ? axesIn(subject) : ['all'];
  need(
    factors.length === axes.length * phases.length && !factors.includes(BELOW_ONE),
    'each phase needs a known factor',
  );
  const premises = axes
    .flatMap((axis) =>
      range(phases.length).map((at) => ({ ...subject.spanOf(at), missed, axis, distrusts: distrusts && at === 0 })),
    )
    .map((span, k): Claim => ({ kind: 'gap', ...span, factor: factors[k] }));
  const goal = holds`${squaredFinalSpread(subject, axes, factors)} <= ${constant(epsilonOf(subject.params).squared)}`;
  return { premises, cases: [{ facts: subject.facts, goal, otherwise: 'the outputs may be more than ε apart' }] };
};

/** Each repeated phase, with each axis along which it is meant to contract. */
export function repetitionsIn(subject: Subject, measure: Measure): (Span & { axis: Axis })[] {
  return subject.protocol.phases.flatMap((phase, at) => {
    const along = axisOf(phase);
    const unnamed: Axis[] = measure === 'coordinates' ? axesIn(subject) : ['all'];
    const axes = along === undefined ? unnamed : [along];
    return isRepeated(phase) ? axes.map((axis) => ({ ...subject.spanOf(at), axis })) : [];
  });
}

/** `factors` has one for each of `repetitionsIn`, and none exceeds the claim. */
export const contraction: Rule<'in step'> = ({ property, missed }, subject, { factors = [] }) => {
  const { factor, measure, strict } = goalOf(subject, property, 'contraction');
  const repetitions = repetitionsIn(subject, measure);
  need(factors.length === repetitions.length && !factors.includes(BELOW_ONE), 'each repetition needs a known factor');
  const claimed = subject.factor(factor);
  const cases = [...new Set(factors)].map((each): Case => {
    const shown = subject.factor(each);
    const goal = strict ? holds`${squared(shown)} < ${squared(claimed)}` : isAtMost(shown, claimed);
    return { facts: subject.facts, goal, otherwise: 'the factor that is shown exceeds the claim' };
  });
  return { cases, premises: repetitions.map((span, k) => ({ kind: 'gap', ...span, missed, factor: factors[k] })) };
};
