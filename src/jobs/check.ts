// Every check passes through this file, so it loads nothing of the pool or the queue unless they are asked for.
import { admitOptions, withNotes } from '../api/admit-options.js';
import { loadModel } from '../api/catalogue.js';
import { check as checkHere, type LocalCheckOptions } from '../api/check.js';
import type { CheckResult } from '../api/check-result.js';
import { notesOn } from '../api/idle-flags.js';
import { requireBudget, requireInteger } from '../api/option-ranges.js';
import type { Model } from '../kernel/model.js';
import type { Runner } from './job.js';
import type { RunnerOptions } from './runner.js';

export interface CheckOptions extends LocalCheckOptions, RunnerOptions {}

async function checkWherever(named: Model | string, options: CheckOptions): Promise<CheckResult> {
  const { workers = 1, redis, maxStates, dumpSmt } = options;
  if (workers === 1 && redis === undefined) return checkHere(named, options);
  const [{ openRunner, MOST_WORKERS }, { decidePiecesApart }] = await Promise.all([
    import('./runner.js'),
    import('./split/pieces.js'),
  ]);
  requireInteger('workers', workers, 1, MOST_WORKERS);
  if (options.allSizes) {
    const why = 'a proof for all sizes is one job';
    return withNotes(await checkHere(named, options), notesOn(options, { workers: why, redis: why }));
  }
  if (maxStates !== undefined || dumpSmt !== undefined) {
    const inOrder = maxStates === undefined ? '--dump-smt numbers queries' : '--max-states counts states';
    const why = `the check was not split, since ${inOrder} in order`;
    return withNotes(await checkHere(named, options), notesOn(options, { workers: why, redis: why }));
  }
  const model = await loadModel(named);
  let jobs = 0;
  const result = await checkHere(model, options, async (pieces, question, budget) => {
    const { runner, fingerprint } = await openRunner(options, { named, model });
    const counting: Runner = {
      run(job, signal) {
        jobs++;
        return runner.run(job, signal);
      },
      close: () => runner.close(),
    };
    try {
      return await decidePiecesApart(pieces, question, budget, counting, fingerprint!);
    } finally {
      await counting.close();
    }
  });
  const why = 'this check cannot be split into jobs';
  return withNotes(result, notesOn(options, { workers: jobs <= 1 && why, redis: jobs === 0 && why }));
}

/** Checks a model's properties, at one instance or at all sizes. Each counterexample is replayed and saved before it is reported. */
export async function check(named: Model | string, options: CheckOptions = {}): Promise<CheckResult> {
  const notes = admitOptions('check', options);
  requireBudget(options);
  return withNotes(await checkWherever(named, options), notes);
}
