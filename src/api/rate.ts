// `helly rate`: brackets the contraction of a round between a proved upper bound and a run that
// reaches the lower one. `rate-instance.ts` does so at one size, and `rate-all-sizes.ts` at all.
import { Budget } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import { admitOptions, withNotes } from './admit-options.js';
import { loadModel } from './catalogue.js';
import { instances, validateOptions } from './check-options.js';
import { usualInstance } from './free-instance.js';
import { idleInInstance, idleInWork, notesOn, notesOnFields } from './idle-flags.js';
import { requireBudget } from './option-ranges.js';
import type { RateOptions, RateResult } from './rate-result.js';
import { readParams, resolveParams, shownParams } from './resolve-params.js';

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
