// That a polytope contains a point z. A point is in a safe area exactly if it is deep enough along
// every direction, so it is enough to show that along an arbitrary one.
import { range } from '../../../../../exact/combinatorics.js';
import { and, atLeast, eq, real, type Term } from '../../../../../smt/term.js';
import type { Expression } from '../../../../../spaces/euclidean/expression.js';
import { atOrAbove, atOrBelow } from '../../../../../spaces/euclidean/operations.js';
import { Projections } from '../../../../../spaces/euclidean/projections.js';
import type { Lemmas } from '../../../symbolic/lemmas.js';

/** The projection of z. */
const Z = real('z');

/** What is known of z, in terms of the projections of the inputs. */
export type Premise = (projections: Projections) => Term;

/** z is in the safe area of these points, with `trim` left out. */
export const deepIn =
  (points: readonly Expression[], trim: number): Premise =>
  (projections) => {
    const projected = points.map((point) => projections.of(point));
    return and([atOrBelow(trim + 1, projected, Z), atOrAbove(trim + 1, projected, Z)]);
  };

/** z is the input of `quorum` of the n processes, some of which are in this view. */
export const sharedBy =
  (view: readonly Expression[], quorum: number, n: number): Premise =>
  (projections) => {
    const unheard = range(n - view.length).map((at) => real(`unheard${at}`));
    const heard = view.map((point) => projections.of(point).lo);
    const equalToZ = [...heard, ...unheard].map((x) => eq(x, Z));
    return atLeast(quorum, equalToZ);
  };

/** Whether a polytope contains z, given the premise about the inputs. */
export async function containsPoint(lemmas: Lemmas, node: Expression, given: Premise): Promise<boolean> {
  if (node.op === 'average') {
    // z is the average of as many copies of itself.
    for (const arg of node.args) if (!(await containsPoint(lemmas, arg, given))) return false;
    return true;
  }
  if (node.op !== 'safe') return false;
  const projections = new Projections();
  node.args.forEach((arg) => projections.describe(arg));
  const [conclusion, premise] = [deepIn(node.args, node.k)(projections), given(projections)];
  return lemmas.imply('a safe area contains the point', [...projections.facts, premise], conclusion);
}
