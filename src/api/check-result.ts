// What `check` returns, and `helly check --json` prints.
import type { Size } from '../guard/free-sizes.js';
import type { Stats } from '../kernel/budget.js';
import type { Params } from '../kernel/params.js';
import type { Assumption, Grounds, Verdict } from '../kernel/verdict.js';

export interface PropertyResult {
  readonly property: string;
  readonly verdict: Verdict;
  /** What a `proved` rests on. */
  readonly evidence?: Grounds;
  /** How many steps of its derivation rest on Z3's word, if any do. */
  readonly solverSteps?: number;
  /** What was covered; for `inconclusive`, why, and what to try. */
  readonly scope: string;
  /** The end of the scope, where several properties share it. */
  readonly covers?: string;
  readonly assumes: readonly Assumption[];
  readonly notes?: readonly string[];
  /** The path of the saved proof. */
  readonly proof?: string;
  /** In a check of all sizes, the instance that the counterexample is at. */
  readonly params?: Partial<Params>;
  /** The path of the saved trace. */
  readonly counterexample?: string;
  /** The counterexample in plain words, a line at a time. */
  readonly story?: readonly string[];
}

export interface CheckResult {
  readonly model: string;
  /** Those that are fixed. */
  readonly params: Partial<Params>;
  /** In a check of all sizes, those that are free, and the condition on them. */
  readonly allSizes?: { readonly free: readonly Size[]; readonly when: string };
  /** The weakest of the results' verdicts. */
  readonly verdict: Verdict;
  readonly results: readonly PropertyResult[];
  /** Remarks on the files that were read, and on flags that had no effect. */
  readonly notes?: readonly string[];
  readonly stats: Stats;
}
