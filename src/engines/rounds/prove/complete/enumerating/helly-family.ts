// Where a Helly count fails, it says how to group the senders. Putting each group on a corner of a
// simplex then gives the values of a counterexample.
import { range } from '../../../../../exact/combinatorics.js';
import { rational } from '../../../../../exact/rational.js';
import { add, origin, scale, unit, type Vector } from '../../../../../exact/vector.js';
import { subexpressions, type Expression } from '../../../../../spaces/euclidean/expression.js';
import { simplex } from '../../../../../spaces/euclidean/values.js';
import { hellyNumberOf } from './meeting.js';

/** The width of a stretched simplex, whose length is 1. */
const SIMPLEX_WIDTH = rational(1, 10);

/** A value for each token of a layout. */
export type Valuation = (token: number) => Vector;

/** Values on which a safe area is empty: no corner has more of them than it leaves out. */
export function emptying(region: Expression, d: number): Valuation {
  const tokens = subexpressions([region]).flatMap(({ op, k }) => (op === 'leaf' ? k : []));
  return (token) => simplex(d)[Math.max(0, tokens.indexOf(token)) % hellyNumberOf(region)];
}

/**
 * Values on which two safe areas lie on opposite faces of a simplex, which is stretched along
 * `axis` so that the faces are almost its whole length apart. The first area can leave out any one
 * group of the near face, and the second any of the far.
 */
export function separating(a: Expression, b: Expression, d: number, axis: number): Valuation | undefined {
  const hasOnlyLeaves = [...a.args, ...b.args].every(({ op }) => op === 'leaf');
  const shared = a.args.filter((node) => b.args.includes(node));
  // Of the d+1 corners, each on the near face takes a.k of the shared values, and each on the far
  // one b.k.
  const capacity = (nearCorners: number): number => nearCorners * a.k + (d + 1 - nearCorners) * b.k;
  const nearCorners = range(d + 1).find((count) => count > 0 && capacity(count) >= shared.length);
  if (nearCorners === undefined || !hasOnlyLeaves) return undefined;

  const sideways = range(d).flatMap((other) => (other === axis ? [] : [scale(unit(d, other), SIMPLEX_WIDTH)]));
  const near = [origin(d), ...sideways.slice(0, nearCorners - 1)];
  const far = [origin(d), ...sideways.slice(nearCorners - 1)].map((corner) => add(corner, unit(d, axis)));
  const copies = (corners: readonly Vector[], count: number): Vector[] =>
    corners.flatMap((corner) => range(count).map(() => corner));
  const places = [...copies(near, a.k), ...copies(far, b.k)];
  return (token) => {
    const at = shared.findIndex(({ k }) => k === token);
    if (at >= 0) return places[at];
    // A value that only one view has goes on the face where that view's safe area is to lie.
    return a.args.some(({ k }) => k === token) ? far[0] : near[0];
  };
}
