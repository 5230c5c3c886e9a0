// The pool and the queue are loaded on first use, since every model imports this file.
import type { WorkerOptions } from '../jobs/redis/worker.js';
import type { SweepCell, SweepResult } from '../jobs/sweep/result.js';
import type { SweepOptions } from '../jobs/sweep/sweep.js';
import type { Model } from '../kernel/model.js';

export type { SweepCell, SweepOptions, SweepResult, WorkerOptions };

/** Checks a model, or searches for a bound (`bound:SETTING`), at every combination of the given sizes. */
export const sweep = async (target: Model | string, options?: SweepOptions): Promise<SweepResult> =>
  (await import('../jobs/sweep/sweep.js')).sweep(target, options);

/** Does the jobs of sweeps and checks that were given the same `redis`, until `signal`. */
export const worker = async (options: WorkerOptions): Promise<void> =>
  (await import('../jobs/redis/worker.js')).worker(options);
