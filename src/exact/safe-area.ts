import { binomial, range } from './combinatorics.js';
import { depthHalfSpaces, shallowCut, type Cloud } from './depth.js';
import { flatOf, type Flat } from './flat.js';
import { commonPoint, weighted } from './hull.js';
import { inner, negated, requireOneDimension, tally, toPoint, toRow, type Row } from './integers.js';
import { leastPoint } from './least-point.js';
import { Polytope } from './polytope.js';
import { Simplex } from './simplex.js';
import { compareVectors, sameVector, type Vector } from './vector.js';

/** With more hyperplanes than this to try, `safePoint` finds the half-spaces that it needs one at a time. */
const MANY_HYPERPLANES = 5000n;

function requireCount(value: number, least: number, what: string): void {
  if (!Number.isInteger(value) || value < least) {
    throw new RangeError(`${what} must be a whole number of at least ${least}, not ${value}.`);
  }
}

/** The points within their affine hull, or the safe area's at most one point where counting alone settles it. */
function prepare(points: readonly Vector[], t: number): { flat: Flat; cloud: Cloud } | Vector[] {
  requireCount(t, 0, 'The number of points to leave out');
  if (points.length <= t) return [];
  const { distinct, counts } = tally(points);
  const heavy = distinct.filter((_, at) => counts[at] > t && counts[at] >= points.length - t);
  if (heavy.length > 0) return heavy;
  const rows = distinct.map(toRow);
  const flat = flatOf(rows);
  return { flat, cloud: { rows: rows.map(flat.project), counts } };
}

/** The intersection of the hulls of all sub-multisets that leave out t points. It is empty for t or fewer points. */
export function safeArea(points: readonly Vector[], t: number): Polytope {
  const problem = t === 0 ? points : prepare(points, t);
  if (!('cloud' in problem)) return Polytope.hull(problem);
  const { flat, cloud } = problem;
  return Polytope.bounded(depthHalfSpaces(cloud, t), flat.dimension, flat.lift);
}

/** The lexicographically least point of the safe area, found without building it. */
export function safePoint(points: readonly Vector[], t: number): Vector | undefined {
  const problem = prepare(points, t);
  if (!('cloud' in problem)) return problem[0];
  const { flat, cloud } = problem;
  const corner = cloud.rows
    .map((row) => row.map((x, axis) => (axis === 0 ? 1n : x / row[0] - 1n)))
    .reduce((a, b) => a.map((x, axis) => (b[axis] < x ? b[axis] : x)));
  const lazy = binomial(cloud.rows.length, flat.dimension) > MANY_HYPERPLANES;
  const known = lazy ? [] : depthHalfSpaces(cloud, t);
  const least = leastPoint(corner, (point) => {
    const old = known.find((halfSpace) => inner(halfSpace, point) < 0n);
    if (old || !lazy) return old;
    const cut = shallowCut(cloud, t, point);
    if (cut) known.push(cut);
    return cut;
  });
  return least && toPoint(flat.lift(least));
}

/**
 * Sarkaria's proof of Tverberg's theorem as a linear program, with a column for each point in each part. While fewer
 * columns than points are in use, some column of an unused point improves it, so with enough points it cannot fail.
 */
function pivotToTverberg(points: readonly Vector[], parts: number): Vector | undefined {
  const rows = points.map(toRow);
  const { project } = flatOf(rows);
  const zero = project(rows[0]).map(() => 0n);
  const blocks = range(parts).slice(1);
  const column = (row: Row, part: number): Row => [
    1n,
    ...blocks.flatMap((block) => (part === 0 ? row : part === block ? negated(row) : zero)),
  ];
  const simplex = new Simplex(
    rows.map(project).flatMap((row) => range(parts).map((part) => column(row, part))),
    [1n, ...blocks.flatMap(() => zero)],
  );
  const owner = (at: number): number => Math.floor(at / parts);
  if (simplex.refute((at) => simplex.basis.every((used) => owner(used) !== owner(at)))) return undefined;
  const firstPart = simplex.solution.filter((_, at) => at % parts === 0);
  return weighted(rows, firstPart);
}

/** Tries every partition. A branch ends when the parts do not meet even if each also gets all the unplaced points. */
function searchPartitions(parts: readonly Vector[][], unplaced: readonly Vector[]): Vector | undefined {
  const point = commonPoint(parts.map((part) => [...part, ...unplaced]));
  if (!point || unplaced.length === 0) return point;
  for (const [at, part] of parts.entries()) {
    const alike = (other: Vector[]): boolean =>
      other.length === part.length && other.every((p, i) => sameVector(p, part[i]));
    if (parts.findIndex(alike) < at) continue;
    const found = searchPartitions(parts.with(at, [...part, unplaced[0]]), unplaced.slice(1));
    if (found) return found;
  }
  return undefined;
}

/** A point that lies in the hull of each part of some partition into `parts` parts, if there is such a partition. */
export function tverbergPoint(points: readonly Vector[], parts: number): Vector | undefined {
  requireCount(parts, 1, 'The number of parts');
  if (points.length < parts) return undefined;
  requireOneDimension(points);
  const sorted = points.toSorted(compareVectors);
  const empty = range(parts).map(() => []);
  return pivotToTverberg(sorted, parts) ?? (safePoint(sorted, parts - 1) && searchPartitions(empty, sorted));
}
