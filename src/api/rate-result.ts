// What `rate` takes and returns.
import type { BudgetOptions, Stats } from '../kernel/budget.js';
import type { Params } from '../kernel/params.js';
import type { Assumption, Grounds } from '../kernel/verdict.js';
import type { CheckResult } from './check-result.js';
import type { ParamOptions } from './resolve-params.js';

export interface RateOptions extends Omit<ParamOptions, 'epsilon' | 'rounds'>, BudgetOptions {
  readonly seed?: number;
  /** Bound the rate by a formula, for every value of the sizes that are not given, within the model's resilience. */
  readonly allSizes?: boolean;
  /** With `allSizes`, a condition such as `n > 5f` in place of the resilience. */
  readonly when?: string;
  /** The folder for the witness. */
  readonly out?: string;
}

/** Each rate is exact, such as `1/4` or `sqrt(7/8)`, and `null` if there is none. For all sizes, `claimed` and `upper` are formulas. */
export interface RateResult {
  readonly model: string;
  /** Those that are fixed. */
  readonly params: Partial<Params>;
  readonly allSizes?: CheckResult['allSizes'];
  /** `violated` if the witness does worse than the claim, and `proved` if there is an upper bound. */
  readonly verdict: 'proved' | 'violated' | 'inconclusive';
  /** The spread that the rates are about, such as `the diameter of the values`. */
  readonly measured: string;
  readonly claimed: string | null;
  readonly lower: string | null;
  readonly upper: string | null;
  /** What `upper` rests on. */
  readonly evidence?: Grounds;
  /** The path of the saved run that reaches `lower`. */
  readonly witness: string | null;
  /** For all sizes, the instance that `lower` and the witness are at. */
  readonly witnessParams?: Partial<Params>;
  /** Why there is no upper bound. */
  readonly reason?: string;
  readonly story?: readonly string[];
  readonly assumes: readonly Assumption[];
  /** Remarks, as on options that had no effect. */
  readonly notes?: readonly string[];
  readonly stats: Stats;
}
