// Every check passes through this file, so it loads nothing of the pool or the queue unless they are asked for.
import { loadModel } from '../api/catalogue.js';
import { check as checkHere, type CheckOptions as OwnOptions, type CheckResult } from '../api/check.js';
import { requireBudget, requireInteger } from '../api/params.js';
import type { Model } from '../kernel/model.js';
import type { RunnerOptions } from './runner.js';

export interface CheckOptions extends OwnOptions, RunnerOptions {}

/** Checks a model's properties at one instance. Each counterexample is replayed and saved before it is reported. */
export async function check(named: Model | string, options: CheckOptions = {}): Promise<CheckResult> {
  requireBudget(options);
  const { workers = 1, redis, maxStates, dumpSmt } = options;
  if (workers === 1 && redis === undefined) return checkHere(named, options);
  const [{ openRunner, MOST_WORKERS }, { surveyApart }] = await Promise.all([
    import('./runner.js'),
    import('./split/survey.js'),
  ]);
  requireInteger('workers', workers, 1, MOST_WORKERS);
  if (maxStates !== undefined || dumpSmt !== undefined) {
    const result = await checkHere(named, options);
    const why = maxStates === undefined ? '--dump-smt numbers queries' : '--max-states counts states';
    return { ...result, notes: [...(result.notes ?? []), `The check was not split, since ${why} in order.`] };
  }
  const model = await loadModel(named);
  return checkHere(model, options, async (pieces, question, budget) => {
    const { runner, stamp } = await openRunner(options, { named, model });
    try {
      return await surveyApart(pieces, question, budget, runner, stamp!);
    } finally {
      await runner.close();
    }
  });
}
