// The sizes that a proof covers: one instance, or all that meet a condition.
import { all, ALWAYS, FormulaError, namesIn, substitutedIn, type Condition, type Formula } from '../exact/formula.js';
import { formula, holds, parseCondition } from '../exact/parse-formula.js';
import type { Vector } from '../exact/vector.js';
import { sizesAndHellyNumber, sizesOf } from '../guard/counts.js';
import { freeSizesOf, type Size } from '../guard/free-sizes.js';
import { UsageError } from '../kernel/errors.js';
import type { Params } from '../kernel/params.js';

export interface Scope {
  /** Some sizes may be free. */
  readonly params: Params;
  /** The condition on the free sizes, as it was written. */
  readonly when?: string;
  /** Exactly this many processes are faulty. By default, any number up to the limit. */
  readonly faults?: number;
  /** Exactly these inputs. Only agreement within a given ε depends on them, and it is then no proof. */
  readonly points?: readonly Vector[];
}

/** A size as a formula: its number or, if it is free, its name. */
export const sizeIn = ({ params }: Scope, size: Size): Formula => formula`${sizesOf(params)[size]!}`;

/** The most faults under the scope's network. */
export const faultLimitIn = (scope: Scope): Formula => sizeIn(scope, scope.params.network === 'async' ? 'ta' : 'ts');

export const unknownsIn = ({ params }: Scope): Size[] => [...new Set(Object.values(freeSizesOf(params)))];

/** The condition that was written, over the free sizes. Throws a `UsageError` if it does not parse. */
export function conditionIn({ params, when }: Scope): Condition {
  if (when === undefined) return ALWAYS;
  const sizes = sizesAndHellyNumber(params);
  try {
    return substitutedIn(parseCondition(when, Object.keys(sizes)), sizes);
  } catch (error) {
    throw error instanceof FormulaError ? new UsageError(`The condition cannot be read: ${error.message}.`) : error;
  }
}

/** All that is known of the sizes: what makes them an instance at all, and the condition. */
export function factsOfSizes(scope: Scope): Condition {
  const [n, d, ts, ta] = (['n', 'd', 'ts', 'ta'] as const).map((size) => sizeIn(scope, size));
  const instance = [holds`0 <= ${ta}`, holds`${ta} <= ${ts}`, holds`${ts} < ${n}`, holds`${d} >= 1`];
  return all(...instance.filter((fact) => namesIn(fact).length > 0), conditionIn(scope));
}
