// What `resilience` takes and returns.
import type { Size } from '../guard/free-sizes.js';
import type { BudgetOptions, Stats } from '../kernel/budget.js';
import type { Params } from '../kernel/params.js';
import type { Verdict } from '../kernel/verdict.js';
import type { LocalCheckOptions } from './check-options.js';
import type { PropertyResult } from './check-result.js';
import type { ParamOptions } from './resolve-params.js';

export interface ResilienceOptions
  extends
    Pick<ParamOptions, 'f' | 'd' | 'ts' | 'ta' | 'space' | 'network' | 'variant'>,
    Pick<LocalCheckOptions, 'property' | 'seed' | 'out'>,
    BudgetOptions {}

/** The check of one instance that does not meet the condition. */
export interface Outside extends PropertyResult {
  readonly params: Partial<Params>;
}

/** A proof that in dimension `d`, under the condition `when`, no protocol solves the problem that the model names. */
export interface OutsideBound {
  readonly d: number;
  readonly when: string;
  readonly scope: string;
  /** The path of the saved certificate. */
  readonly certificate: string;
}

export interface ResilienceResult {
  readonly model: string;
  /** Those that are fixed. */
  readonly params: Partial<Params>;
  readonly free: readonly Size[];
  /** That of the properties under `condition`. With none, `violated` if a run breaks one among many processes. */
  readonly verdict: Verdict;
  /** Such as `n > (d+2) f`. It can be passed to `when`. It is `null` if none was proved. */
  readonly condition: string | null;
  /** Whether something outside was checked, and each instance in `outside` is violated or is ruled out by `bounds`. */
  readonly tight: boolean;
  /** What the verdict and `tight` cover; without a condition, why there is none. */
  readonly scope: string;
  /** For each property, the result under the condition. */
  readonly results: readonly PropertyResult[];
  readonly outside: readonly Outside[];
  readonly bounds: readonly OutsideBound[];
  readonly notes?: readonly string[];
  readonly stats: Stats;
}
