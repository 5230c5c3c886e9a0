// Many processes of one run compute the same safe areas, so the recent ones are kept.
import type { Polytope } from '../../exact/polytope.js';
import { safeArea, safePoint } from '../../exact/safe-area.js';
import type { Vector } from '../../exact/vector.js';

const KEPT = 20_000;

function cached<R>(compute: (points: readonly Vector[], t: number) => R): (points: readonly Vector[], t: number) => R {
  const results = new Map<string, R>();
  return (points, t) => {
    const key = `${t};${points.map(String).sort().join(';')}`;
    if (!results.has(key)) {
      if (results.size >= KEPT) results.clear();
      results.set(key, compute(points, t));
    }
    return results.get(key)!;
  };
}

export const cachedSafeArea: (points: readonly Vector[], t: number) => Polytope = cached(safeArea);

export const cachedSafePoint: (points: readonly Vector[], t: number) => Vector | undefined = cached(safePoint);
