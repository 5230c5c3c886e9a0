import fc from 'fast-check';
import { combinations, range, subsetsUpTo } from '#built/exact/combinatorics.js';
import { Rational, rational } from '#built/exact/rational.js';
import { add, compareVectors, dot, scale, squaredDistance, sub } from '#built/exact/vector.js';

export const points = (...rows) => rows.map((row) => row.map((x) => rational(x)));
export const shown = (list) => list.map((point) => point.join());

const small = fc.integer({ min: -2, max: 2 }).map((x) => rational(x));
const fraction = fc
  .tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: 1, max: 4 }))
  .map(([a, b]) => rational(a, b));
const tuple = (item, length) => fc.array(item, { minLength: length, maxLength: length });
export const point = (d) => fc.oneof(tuple(small, d), tuple(fraction, d));

/** Points of R^d: general, on a small grid, drawn from a few, or within a random flat. */
export function cloud(d, minLength, maxLength) {
  const some = (item) => fc.array(item, { minLength, maxLength, size: 'max' });
  const repeats = tuple(point(d), d + 2).chain((pool) => some(fc.constantFrom(...pool)));
  const flat = fc
    .tuple(point(d), fc.array(tuple(small, d), { minLength: 1, maxLength: Math.max(1, d - 1) }))
    .chain(([base, axes]) =>
      some(tuple(small, axes.length).map((steps) => axes.reduce((p, axis, i) => add(p, scale(axis, steps[i])), base))),
    );
  return fc.oneof(some(tuple(fraction, d)), some(tuple(small, d)), repeats, flat);
}

export const inDimensions = (max, make) => fc.integer({ min: 1, max }).chain((d) => fc.tuple(...make(d)));

/** The one solution of rows [a | b] in `size` unknowns, by Gauss-Jordan elimination, if there is exactly one. */
export function solve(equations, size) {
  let rows = [...equations];
  for (let i = 0; i < size; i++) {
    const at = rows.findIndex((row, k) => k >= i && !row[i].isZero());
    if (at < 0) return undefined;
    const pivot = scale(rows[at], Rational.ONE.div(rows[at][i]));
    rows[at] = rows[i];
    rows = rows.map((row, k) => (k === i ? pivot : sub(row, scale(pivot, row[i]))));
  }
  return rows.slice(size).every((row) => row[size].isZero()) ? rows.slice(0, size).map((row) => row[size]) : undefined;
}

/** Carathéodory: a point of a hull lies in a simplex. */
export const bruteInHull = (p, list) =>
  [...subsetsUpTo(list, p.length + 1)].some((corners) => {
    const rows = [
      ...p.map((x, i) => [...corners.map((c) => c[i]), x]),
      range(corners.length + 1).map(() => Rational.ONE),
    ];
    return solve(rows, corners.length)?.every((weight) => weight.sign() >= 0);
  });

export const distinct = (list) => [...new Map(list.map((p) => [p.join(), p])).values()].sort(compareVectors);

/** The least distance to a projection that falls within its simplex. */
export const bruteDistance = (p, list) =>
  Rational.min(
    [...subsetsUpTo(list, p.length + 1)].slice(1).flatMap(([base, ...rest]) => {
      const axes = rest.map((q) => sub(q, base));
      const steps = solve(
        axes.map((a) => [...axes.map((b) => dot(a, b)), dot(a, sub(p, base))]),
        axes.length,
      );
      if (!steps || steps.some((x) => x.sign() < 0) || Rational.sum(steps).gt(Rational.ONE)) return [];
      return [
        squaredDistance(
          p,
          axes.reduce((q, axis, i) => add(q, scale(axis, steps[i])), base),
        ),
      ];
    }),
  );

export const subHulls = (list, t) => [...combinations(list, list.length - t)];
