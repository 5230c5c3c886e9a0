// The engines decide properties. There is a folder for each semantics of `protocol/`, whose `check.ts` picks a method:
// to prove, to explore or to simulate. No engine knows a model by name.
import { ModelError } from '../guard/model-error.js';
import type { Part } from '../kernel/model.js';
import type { Checker } from './shared/task.js';

type Load = () => Promise<{ default: Checker<never> }>;

const rounds: Load = () => import('./rounds/check.js');

/** By the kind of part. Each is loaded on first use, so a check pays only for its own engine. */
const CHECKERS: Readonly<Record<string, Load>> = {
  rounds,
  general: rounds,
  finite: rounds,
  factors: rounds,
  network: rounds,
  halting: () => import('./halting/check.js'),
  lockstep: () => import('./lockstep/check.js'),
  processes: () => import('./processes/check.js'),
  thresholds: () => import('./processes/general/check.js'),
  system: () => import('./system/check.js'),
};

export async function checkerFor({ kind }: Part): Promise<Checker> {
  if (!Object.hasOwn(CHECKERS, kind)) throw new ModelError(`No engine checks a part of the kind "${kind}".`);
  return (await CHECKERS[kind]()).default as Checker;
}
