// A list of values as a whole, by how it was made. Like every list in a model, it is a multiset.
import { constant, named, type Formula } from '../../exact/formula.js';
import { formula } from '../../exact/parse-formula.js';

/** `T` is the type of the expressions for single values. */
export type List<T> =
  /** A process's view, and that view without its own value. */
  | { readonly of: 'view' | 'others' }
  | { readonly of: 'values'; readonly values: readonly T[] }
  | { readonly of: 'joined'; readonly lists: readonly List<T>[] }
  /** On a line: without the `low` least and the `high` greatest. */
  | { readonly of: 'trimmed'; readonly list: List<T>; readonly low: Formula; readonly high: Formula }
  /** On a line: the least, and every `step`-th after it. */
  | { readonly of: 'spaced'; readonly list: List<T>; readonly step: Formula }
  /** What is left once the furthest pair has gone so many times. */
  | { readonly of: 'survivors'; readonly list: List<T>; readonly pairs: Formula }
  | { readonly of: 'coordinate'; readonly list: List<T>; readonly axis: number }
  | Subset<T>
  /** The `value` for each way to take the `subset`. */
  | { readonly of: 'subsets'; readonly subset: Subset<T>; readonly value: T };

/** Any `size` of a list's values. */
export interface Subset<T> {
  readonly of: 'subset';
  readonly list: List<T>;
  readonly size: Formula;
}

/** The names of the two lengths that all others follow from. No model can write them. */
export const LENGTHS = { view: '|view|', others: '|others|' } as const;

export function lengthOf(list: List<unknown>): Formula {
  switch (list.of) {
    case 'view':
    case 'others':
      return named(LENGTHS[list.of]);
    case 'values':
      return constant(list.values.length);
    case 'joined':
      return list.lists.map(lengthOf).reduce((a, b) => formula`${a} + ${b}`, constant(0));
    case 'trimmed':
      return formula`${lengthOf(list.list)} - ${list.low} - ${list.high}`;
    case 'spaced':
      return formula`ceil(${lengthOf(list.list)} / ${list.step})`;
    case 'survivors':
      return formula`${lengthOf(list.list)} - 2 ${list.pairs}`;
    case 'coordinate':
      return lengthOf(list.list);
    case 'subset':
      return list.size;
    case 'subsets':
      return formula`binomial(${lengthOf(list.subset.list)}, ${list.subset.size})`;
  }
}
