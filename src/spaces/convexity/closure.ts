import { bit, bitsOf, everything, members, type Bits } from './bits.js';

/** A convexity on the numbers below `size`. */
export interface Closure {
  readonly size: number;
  /** The hull of `set` together with `convex`, a set that is known to be convex. */
  hull(set: Bits, convex?: Bits): Bits;
}

/** The convexity in which a set is convex when it holds the interval between any two of its points. */
export function intervalClosure(size: number, interval: (a: number, b: number) => Bits): Closure {
  const all = everything(size);
  return {
    size,
    hull(set, convex = 0n) {
      const settled = members(convex);
      const waiting = members(set & ~convex);
      let hull = set | convex;
      while (waiting.length > 0 && hull !== all) {
        const a = waiting.pop()!;
        let grown = hull;
        for (const b of settled) grown |= interval(a, b);
        if (grown !== hull) waiting.push(...members(grown ^ hull));
        settled.push(a);
        hull = grown;
      }
      return hull;
    },
  };
}

/** What stays in the hull whichever `t` entries of the list are removed. */
export function safeArea(closure: Closure, points: readonly number[], t: number): Bits {
  const copies = new Map<number, number>();
  for (const point of points) copies.set(point, (copies.get(point) ?? 0) + 1);
  const counts = [...copies];
  let area = closure.hull(bitsOf(points));
  // A hull shrinks only when every copy of some point goes.
  const remove = (kept: Bits, from: number, spare: number): void => {
    let last = true;
    for (let at = from; at < counts.length && area !== 0n; at++) {
      const [point, count] = counts[at];
      if (count > spare) continue;
      last = false;
      remove(kept ^ bit(point), at + 1, spare - count);
    }
    if (last) area &= closure.hull(kept);
  };
  remove(bitsOf(points), 0, t);
  return area;
}

/** The points of a set without which its hull is smaller. */
export const extremePoints = (closure: Closure, set: Bits): Bits =>
  bitsOf(members(set).filter((point) => (closure.hull(set ^ bit(point)) & bit(point)) === 0n));
