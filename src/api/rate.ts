// `helly rate`: brackets the contraction of a round between a proved upper bound and a run that
// reaches the lower one. `rate-instance.ts` does so at one size, and `rate-all-sizes.ts` at all.
import { Budget, type BudgetOptions, type Stats } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import type { Assumption, Grounds } from '../kernel/verdict.js';
import { admitOptions, withNotes } from './admit-options.js';
import { loadModel } from './catalogue.js';
import { instances, validateOptions } from './check-options.js';
import type { CheckResult } from './check-result.js';
import { usualInstance } from './free-instance.js';
import { idleInInstance, idleInWork, notesOn, notesOnFields } from './idle-flags.js';
import { requireBudget } from './option-ranges.js';
import { readParams, resolveParams, shownParams, type ParamOptions } from './resolve-params.js';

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

type Figures = Omit<RateResult, 'model' | 'stats'>;

async function atOneSize(model: Model, given: Partial<Params>, options: RateOptions, budget: Budget): Promise<Figures> {
  if (options.when !== undefined) throw new UsageError('--when needs --all-sizes.');
  const asked = resolveParams(model, given);
  validateOptions(options, asked);
  const { bracket, witnessOf } = await import('./rate-instance.js');
  const found = await bracket(model, asked, { ...options, effort: 'thorough' }, budget);
  const { claimed, upper, evidence, reason, assumes, isBroken, note } = found;
  const unbroken = upper ? 'proved' : 'inconclusive';
  return {
    params: shownParams(model, asked),
    verdict: isBroken ? 'violated' : unbroken,
    measured: found.measured!,
    claimed: claimed?.toString() ?? null,
    upper: upper?.toString() ?? null,
    ...(evidence && { evidence }),
    ...witnessOf(model, found, options.out),
    reason,
    assumes,
    ...(note && { notes: [note] }),
  };
}

async function atAllSizes(
  model: Model,
  given: Partial<Params>,
  options: RateOptions,
  budget: Budget,
): Promise<Figures> {
  const usual = usualInstance(model, given);
  validateOptions(options, usual);
  const [{ freeInstanceOf }, { roundsPartOf }, { rateForAllSizes }] = await Promise.all([
    import('./free-instance.js'),
    import('./rate-instance.js'),
    import('./rate-all-sizes.js'),
  ]);
  // A model with no rate at its usual size is told so, and is not asked for a condition.
  roundsPartOf(model, instances(model, usual)[0]);
  return rateForAllSizes(model, freeInstanceOf(model, given, options.when), options, budget);
}

/** The worst-case factor by which one repetition of a model's rounds shrinks the spread of the values. */
export async function rate(named: Model | string, options: RateOptions = {}): Promise<RateResult> {
  const notes = admitOptions('rate', options);
  requireBudget(options);
  const budget = new Budget(options);
  const model = await loadModel(named);
  const given = await readParams({ ...options, rounds: undefined, epsilon: undefined });
  const figures = await (options.allSizes ? atAllSizes : atOneSize)(model, given, options, budget);
  notes.push(...notesOnFields(model), ...notesOn(options, idleInInstance(options), idleInWork(budget)));
  return withNotes<RateResult>({ model: model.name, ...figures, stats: budget.stats }, notes);
}
