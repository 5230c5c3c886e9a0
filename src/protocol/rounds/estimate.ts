// An estimate is how a process works out, from the spread of one view, how many rounds bring the values within ε.
import { Factor } from '../../exact/factor.js';
import type { RationalLike } from '../../exact/rational.js';
import { ModelError } from '../../guard/model-error.js';
import type { Params } from '../../kernel/params.js';
import type { Measure } from './goal.js';

/** R = ⌈log(times · δ / ε) / log(1 / rate)⌉ + plus, where δ is the spread of the view. */
export interface Estimate<C = number> {
  readonly spread: Measure;
  readonly rate: Factor | RationalLike;
  /** 1 by default. */
  readonly times?: Factor | RationalLike;
  readonly plus?: C;
  /** A lower bound for R. Without one, R is undefined when δ = 0, and may be below 1. */
  readonly atLeast?: C;
  /** How many of the R rounds do no averaging, as when the loop is `while r < R`. */
  readonly idle?: C;
}

export const DEFAULT_EPSILON = '1/100';

export const epsilonOf = ({ epsilon = DEFAULT_EPSILON }: Params): Factor => Factor.of(epsilon);

/** Given both `rounds` and `epsilon`, each phase runs that often, and the outputs must then be within ε. */
export const isFixedLength = ({ rounds, epsilon }: Params): boolean => rounds !== undefined && epsilon !== undefined;

/** The least integer k with `rate`^k · `spread` <= `epsilon`. The spread is positive. */
export function roundsToShrink(spread: Factor, rate: Factor, epsilon: Factor): number {
  if (rate.isZero() || !rate.lt(Factor.ONE))
    throw new ModelError(`A round estimate needs a rate between 0 and 1, not ${rate}.`);
  const enough = (k: number): boolean => rate.pow(k).mul(spread).le(epsilon);
  // Logarithms are not exact, so k is found by doubling and then bisection. `high` is enough, and `low` is not.
  let [low, high] = [-1, 1];
  while (enough(low)) low *= 2;
  while (!enough(high)) high *= 2;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (enough(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The estimate R for a view with this spread, if it is defined. */
export function estimatedRounds(estimate: Estimate, spread: Factor, epsilon: Factor): number | undefined {
  const { rate, times = 1, plus = 0, atLeast } = estimate;
  const scaled = Factor.of(times).mul(spread);
  if (scaled.isZero()) return atLeast;
  return Math.max(atLeast ?? -Infinity, roundsToShrink(scaled, Factor.of(rate), epsilon) + plus);
}
