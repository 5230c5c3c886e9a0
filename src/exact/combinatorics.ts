/** `[0, 1, ..., count - 1]`. */
export const range = (count: number): number[] => Array.from({ length: Math.max(0, count) }, (_, i) => i);

/** The sub-lists of `size` items, in lexicographic order of position. */
export function* combinations<T>(items: readonly T[], size: number): Generator<T[]> {
  if (size < 0 || size > items.length) return;
  const picks = range(size);
  for (;;) {
    yield picks.map((at) => items[at]);
    let i = size - 1;
    while (i >= 0 && picks[i] === items.length - size + i) i--;
    if (i < 0) return;
    picks[i]++;
    for (let j = i + 1; j < size; j++) picks[j] = picks[j - 1] + 1;
  }
}

/** The sub-lists of at most `limit` items, smallest first. */
export function* subsetsUpTo<T>(items: readonly T[], limit: number): Generator<T[]> {
  for (let size = 0; size <= Math.min(limit, items.length); size++) yield* combinations(items, size);
}

/** Every way to pick one item from each list. */
export function* product<T>(lists: readonly (readonly T[])[]): Generator<T[]> {
  if (lists.some((list) => list.length === 0)) return;
  const picks = lists.map(() => 0);
  for (;;) {
    yield picks.map((at, i) => lists[i][at]);
    let i = lists.length - 1;
    while (i >= 0 && ++picks[i] === lists[i].length) picks[i--] = 0;
    if (i < 0) return;
  }
}

/** Every way to write `total` as an ordered sum of `parts` non-negative integers. */
export function* compositions(total: number, parts: number): Generator<number[]> {
  if (parts === 0) {
    if (total === 0) yield [];
    return;
  }
  for (let first = parts === 1 ? total : 0; first <= total; first++) {
    for (const rest of compositions(total - first, parts - 1)) yield [first, ...rest];
  }
}

export function binomial(n: number, k: number): bigint {
  if (k < 0 || k > n) return 0n;
  let result = 1n;
  for (let i = 1; i <= k; i++) result = (result * BigInt(n - k + i)) / BigInt(i);
  return result;
}

/** Every order of the items. */
export const permutations = <T>(items: readonly T[]): T[][] =>
  items.length <= 1
    ? [[...items]]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
