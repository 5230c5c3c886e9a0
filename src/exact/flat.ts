import { range } from './combinatorics.js';
import { inner, kernel, negated, type Row } from './integers.js';

/** The affine hull of some points, with coordinates of its own in which lexicographic order is unchanged. */
export interface Flat {
  readonly dimension: number;
  project(row: Row): Row;
  lift(row: Row): Row;
}

/** Keeps each coordinate that the earlier ones do not determine. There must be at least one point. */
export function flatOf(rows: readonly Row[]): Flat {
  const size = rows[0].length;
  // Each equation gives its last coordinate in terms of earlier ones that are kept, and all share that coefficient.
  const equations = new Map(kernel(rows, size).map((row) => [row.findLastIndex((x) => x !== 0n), row]));
  if (equations.size === 0) return { dimension: size - 1, project: (row) => row, lift: (row) => row };
  const kept = range(size).filter((axis) => !equations.has(axis));
  const project = (row: Row): Row => kept.map((axis) => row[axis]);
  const [[last, equation]] = equations;
  const lift = (row: Row): Row => {
    const full = range(size).map((axis) => {
      const rule = equations.get(axis);
      return rule ? -inner(project(rule), row) : row[kept.indexOf(axis)] * equation[last];
    });
    return full[0] < 0n ? negated(full) : full;
  };
  return { dimension: kept.length - 1, project, lift };
}
