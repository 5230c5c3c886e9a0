// The small instances that meet a condition on the free sizes.
import { discharge } from '../engines/shared/refute.js';
import { product, range } from '../exact/combinatorics.js';
import { holdsAt, NEVER } from '../exact/formula.js';
import { fixedSize, SIZES, type Size } from '../guard/free-sizes.js';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import { conditionIn, factsOfSizes, type Scope } from '../proof/scope.js';
import { showSizes, type Sizes } from './free-instance.js';

/** The values that are tried for each size but n. */
const SMALL: Readonly<Record<Size, readonly number[]>> = {
  n: [],
  f: [1, 2, 3, 0],
  ts: [1, 2, 3, 0],
  ta: range(4),
  d: [1, 2, 3],
};

const LARGEST_SMALL_N = 60;

/** The smaller first, and those with no fault last. */
export function bySize(a: Sizes, b: Sizes): number {
  const weight = ({ n = 0, f, ts, ta = 0, d = 0 }: Sizes): number =>
    ((f ?? ts) === 0 ? LIMITS.n : 0) + n + (ta + d) / LIMITS.d;
  return weight(a) - weight(b);
}

/**
 * Instances in the scope: for each small number of faults and dimension, the one with the fewest processes. Throws a
 * `UsageError` if the scope has no instance at all, since everything would hold of it.
 */
export function smallInstances(scope: Scope, free: readonly Size[]): Sizes[] {
  conditionIn(scope);
  const facts = factsOfSizes(scope);
  const others = free.filter((size) => size !== 'n');
  const processes = free.includes('n') ? range(LARGEST_SMALL_N - 1).map((k) => ({ n: k + 2 })) : [{}];
  const small = [...product(others.map((size) => SMALL[size]))].flatMap((values) => {
    const rest = Object.fromEntries(others.map((size, at) => [size, values[at]]));
    return processes.map((n) => ({ ...n, ...rest })).find((sizes) => holdsAt(facts, sizes)) ?? [];
  });
  if (small.length > 0) return small.sort(bySize);
  const { counterexample } = discharge({ facts, goal: NEVER });
  const found = counterexample && Object.fromEntries(free.map((size) => [size, counterexample[size] ?? 0]));
  if (found && holdsAt(facts, found)) return [found];
  const isNamed = (size: Size): boolean => new RegExp(`(?<![a-z])${size}\\b`).test(scope.when ?? '');
  const given = showSizes(
    Object.fromEntries(SIZES.filter(isNamed).map((size) => [size, fixedSize(scope.params, size)])),
  );
  throw new UsageError(`No sizes were found that meet the condition "${scope.when}"${given && ` at ${given}`}.`);
}
