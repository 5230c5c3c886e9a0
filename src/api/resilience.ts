// `helly resilience`: the weakest condition on the sizes that a model's properties are proved under,
// and what goes wrong just outside it. `resilience-search.ts` finds and proves the condition, and
// `resilience-outside.ts` looks for the violations.
import { Budget } from '../kernel/budget.js';
import { OutOfBudget, UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import { weakest } from '../kernel/verdict.js';
import { listed } from '../kernel/words.js';
import { admitOptions } from './admit-options.js';
import { loadModel } from './catalogue.js';
import { validateOptions } from './check-options.js';
import { notesOnFields } from './idle-flags.js';
import { requireBudget } from './option-ranges.js';
import type { ResilienceOptions, ResilienceResult, Outside } from './resilience-result.js';
import type { ResilienceSearch } from './resilience-search.js';
import { readParams, resolveParams, takenBy } from './resolve-params.js';

type Answer = Omit<ResilienceResult, 'model' | 'params' | 'free' | 'stats'>;

const unanswered = (scope: string, outside: readonly Outside[] = []): Answer => ({
  verdict: outside.some(({ verdict }) => verdict === 'violated') ? 'violated' : 'inconclusive',
  condition: null,
  tight: false,
  scope,
  results: [],
  outside,
  bounds: [],
});

async function answer(search: ResilienceSearch, options: ResilienceOptions, notes: string[]): Promise<Answer> {
  const { amongMany, justOutside } = await import('./resilience-outside.js');
  const ample = search.under(search.ample);
  const { general, fixedOnly, refusal } = await ample.reach(ample.properties());
  if (refusal) return unanswered(refusal);
  if (general.length === 0 || (fixedOnly.length > 0 && options.property !== undefined))
    return unanswered(`Helly has no method for all sizes for ${listed(fixedOnly)} in this kind of model`);
  if (fixedOnly.length > 0)
    notes.push(`The condition says nothing of ${listed(fixedOnly)}, for which Helly has no method for all sizes.`);

  const found = await search.find(general);
  if ('reason' in found) return unanswered(found.reason, found.hopeless && (await amongMany(search, found.hopeless)));
  const results = await found.question.results(general, found.attempt);
  const verdict = weakest(results.map((result) => result.verdict));
  if (verdict === 'inconclusive' || verdict === 'violated')
    return unanswered(results.find((result) => result.verdict === verdict)!.scope);
  return { verdict, condition: found.question.instance.when, ...(await justOutside(search, found, general)), results };
}

/** Finds the weakest condition on n under which a model's properties can be proved for all sizes. */
export async function resilience(named: Model | string, options: ResilienceOptions = {}): Promise<ResilienceResult> {
  const notes = admitOptions('resilience', options);
  requireBudget(options);
  const budget = new Budget(options);
  const model = await loadModel(named);
  notes.push(...notesOnFields(model));
  const { f, d, ts, ta, space, network, variant, property, seed, out } = options;
  const given = await readParams({ f, d, ts, ta, space, network, variant });
  const usual = resolveParams(model, given);
  if (takenBy(model).includes('graph'))
    throw new UsageError(`${model.name} runs on a graph, so no condition on n is its resilience; try \`helly graph\`.`);
  const checking = { ...budget.options, property, seed, out };
  validateOptions({ seed }, usual);

  const [{ freeSizesIn }, { ResilienceSearch }] = await Promise.all([
    import('./free-instance.js'),
    import('./resilience-search.js'),
  ]);
  const instance = freeSizesIn(model, given);
  const search = new ResilienceSearch(model, instance, checking, budget);
  const found = await answer(search, options, notes).catch((error: unknown) => {
    if (error instanceof OutOfBudget) return unanswered(error.message);
    throw error;
  });
  const { fixed: params, free } = instance;
  return { model: model.name, params, free, ...found, ...(notes.length > 0 && { notes }), stats: budget.stats };
}
