import type { Round } from '../../protocol/rounds/protocol.js';
import type { TurnAction } from '../../protocol/rounds/state.js';
import type { Bits } from '../../spaces/convexity/bits.js';

/** Who is who in a run. Lists of values follow the order of `honest`. */
export interface Cast {
  readonly honest: readonly number[];
  readonly faulty: readonly number[];
}

/** For each honest process, the values that it can move to. Every combination of them can occur. */
export type Offer = readonly Bits[];

/** Works out how a round can end. Between them, its offers hold exactly the endings that the contract allows. */
export interface Exchange {
  /** Whether processes are interchangeable, so that lists of values are kept sorted. */
  readonly symmetric: boolean;
  /** Only lies that keep the round within `width` distinct values need be tried. */
  offers(round: Round, cast: Cast, values: readonly number[], width: number): readonly Offer[];
  /** Turns that take each process to its `wanted` value, which must fit an offer. One that wants none takes no turn. */
  actions(round: Round, cast: Cast, values: readonly number[], wanted: readonly (number | undefined)[]): TurnAction[];
}

/** The protocol tells processes apart, or its contract does, so only the plain exchange is exact. */
export class NotSymmetric extends Error {}

/** The sorted lists of `length` items that bring the number of distinct ones, with those `seen`, to at most `width`. */
export function* multisets(
  items: readonly number[],
  length: number,
  width: number,
  seen: readonly number[] = [],
): Generator<number[]> {
  if (length === 0) return yield [];
  for (const [at, item] of items.entries()) {
    const grown = seen.includes(item) ? seen : [...seen, item];
    if (grown !== seen && grown.length > width) continue;
    for (let copies = length; copies >= 1; copies--) {
      const head = Array<number>(copies).fill(item);
      for (const rest of multisets(items.slice(at + 1), length - copies, width, grown)) yield [...head, ...rest];
    }
  }
}
