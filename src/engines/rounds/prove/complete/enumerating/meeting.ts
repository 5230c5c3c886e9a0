// That two safe areas have a common point. A safe area is an intersection of hulls, so by Helly's
// theorem two of them meet in R^d if any d+1 of all their hulls do. Hulls meet if they all keep
// some sender that both views have, which is a matter of counting. For example, in the plane, if
// two views share 4 values and each hull leaves out 1, then any 3 hulls keep a shared value.
import { combinations } from '../../../../../exact/combinatorics.js';
import type { Expression } from '../../../../../spaces/euclidean/expression.js';
import type { Lemmas } from '../../../symbolic/lemmas.js';

/** The size of the intersection of two multisets of nodes. */
export function sharedCount(a: readonly Expression[], b: readonly Expression[]): number {
  const unmatched = [...b];
  for (const node of a) {
    const at = unmatched.indexOf(node);
    if (at >= 0) unmatched.splice(at, 1);
  }
  return b.length - unmatched.length;
}

/** The Helly number of the space that a region lies in. */
export const hellyNumberOf = ({ dim }: Expression, collinear = false): number => (collinear ? 2 : dim + 1);

/**
 * Whether safe area `a` lies in `b`. Along every direction, a point of `a` has a.k+1 of a's points
 * on each side. It lies in `b` if b.k+1 are left once those that `b` lacks are taken away.
 */
const liesIn = (a: Expression, b: Expression, shared: number): boolean => a.args.length - shared + b.k <= a.k;

/** The pairs of safe areas that must meet whenever neither is empty. */
export async function meetingPairs(
  lemmas: Lemmas,
  nodes: readonly Expression[],
  collinear?: boolean,
): Promise<Expression[][]> {
  const pairs: Expression[][] = [];
  const regions = nodes.filter(({ op }) => op === 'safe');
  for (const [a, b] of combinations(regions, 2)) {
    const shared = sharedCount(a.args, b.args);
    if (shared === 0) continue;
    const isNested = liesIn(a, b, shared) || liesIn(b, a, shared);
    if (isNested || (await lemmas.hullsMeet(shared, hellyNumberOf(a, collinear), a.k, b.k))) pairs.push([a, b]);
  }
  return pairs;
}
