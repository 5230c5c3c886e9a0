// How the spread of values in R^d is measured, and what contraction and the weaker validities mean on a concrete run.
import { range } from '../../../exact/combinatorics.js';
import { Factor } from '../../../exact/factor.js';
import { Polytope } from '../../../exact/polytope.js';
import type { Value } from '../../../spaces/euclidean/expression.js';
import { diameter, rangeAlong, verticesOf } from '../../../spaces/euclidean/values.js';
import type { GoalOf, Measure } from '../goal.js';
import { eachOutput, type RoundJudge } from '../judge.js';
import { isRepeated, obeys, type Phase, type RoundProtocol } from '../protocol.js';
import { honestOnly, present, type RoundState, type RoundWorld } from '../state.js';

type State = RoundState<Value>;

/** The directions in which a phase is meant to contract; `undefined` stands for the diameter. */
export function axesOf({ along }: Phase, measure: Measure, d: number): (number | undefined)[] {
  if (along !== undefined) return [along];
  return measure === 'coordinates' ? range(d) : [undefined];
}

const spreadAlong = (values: readonly Value[], axis: number | undefined): Factor =>
  axis === undefined ? diameter(values) : rangeAlong(values, axis);

export const spreadOf = (values: readonly Value[], measure: Measure, d: number): Factor =>
  measure === 'diameter' ? diameter(values) : Factor.max(range(d).map((axis) => rangeAlong(values, axis)));

/** The spread in one direction, at the start and at the end of a repetition. */
export interface Shrinkage {
  readonly axis?: number;
  readonly before: Factor;
  readonly after: Factor;
}

/**
 * How the spread changes over the repetition that is now ending, as far as processes have taken their last turn in it.
 */
export function shrinkage(world: RoundWorld<Value>, state: State, measure: Measure): Shrinkage[] {
  const phase = world.protocol.phases[state.phase];
  if (!phase || !isRepeated(phase) || state.round < phase.rounds.length - 1) return [];
  const next = present(obeys(world.protocol, phase.rounds[0]) ? state.next : honestOnly(world, state.next));
  if (next.length < 2) return [];
  return axesOf(phase, measure, world.params.d).map((axis) => ({
    axis,
    before: spreadAlong(present(state.start), axis),
    after: spreadAlong(next, axis),
  }));
}

export const contractionOf =
  (world: RoundWorld<Value>, { factor, measure, strict }: GoalOf<'contraction'>): RoundJudge<Value> =>
  (state) => {
    for (const { axis, before, after } of shrinkage(world, state, measure)) {
      const allowed = Factor.of(factor).mul(before);
      const isWithinClaim = strict ? before.isZero() || after.lt(allowed) : after.le(allowed);
      if (isWithinClaim) continue;
      const what = axis === undefined ? 'diameter of the values' : `range of coordinate ${axis}`;
      const ratio = before.isZero() ? '' : `, a ratio of ${after.div(before)}`;
      const claim = strict ? '' : `, where at most ${factor} is claimed`;
      return `The ${what} goes from ${before} to ${after}${ratio}${claim}.`;
    }
    return undefined;
  };

export const boxValidityOf = (world: RoundWorld<Value>): RoundJudge<Value> =>
  eachOutput(world, (output) => {
    const corners = world.validInputs.flatMap(verticesOf);
    const stray = range(world.params.d).find((axis) =>
      rangeAlong(corners, axis).lt(rangeAlong([...corners, ...verticesOf(output)], axis)),
    );
    return stray === undefined ? undefined : `lies outside the range of the valid inputs in coordinate ${stray}`;
  });

export const nearValidityOf = (world: RoundWorld<Value>): RoundJudge<Value> =>
  eachOutput(world, (output) => {
    const hull = Polytope.hull(world.validInputs.flatMap(verticesOf));
    const gap = Factor.max(verticesOf(output).map((vertex) => Factor.sqrt(hull.squaredDistanceTo(vertex))));
    const allowed = diameter(world.validInputs);
    return gap.le(allowed)
      ? undefined
      : `is ${gap} from the hull of the honest inputs, whose diameter is only ${allowed}`;
  });

/** The claimed contraction of a repeated phase, by which an estimate is judged. */
export const claimOf = ({ properties }: RoundProtocol<unknown>): GoalOf<'contraction'> | undefined =>
  properties.find((goal): goal is GoalOf<'contraction'> => goal.kind === 'contraction');

/** Whether the protocol agrees one coordinate at a time, so that the errors of all coordinates add up. */
export const isByCoordinate = (protocol: RoundProtocol<unknown>): boolean =>
  claimOf(protocol)?.measure === 'coordinates' || protocol.phases.some(({ along }) => along !== undefined);
