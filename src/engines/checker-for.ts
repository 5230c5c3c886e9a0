import { ModelError } from '../kernel/errors.js';
import type { Part } from '../kernel/model.js';
import type { Checker } from './engine.js';

/** By the kind of part. Each is loaded on first use, so a check pays only for its own engine. */
const CHECKERS: Readonly<Record<string, () => Promise<{ default: Checker<never> }>>> = {
  factors: () => import('./checkers/factors.js'),
  finite: () => import('./checkers/finite.js'),
  halting: () => import('./checkers/halting.js'),
  lockstep: () => import('./checkers/lockstep.js'),
  network: () => import('./checkers/network.js'),
  processes: () => import('./checkers/processes.js'),
  rounds: () => import('./checkers/rounds.js'),
  system: () => import('./checkers/system.js'),
};

export async function checkerFor({ kind }: Part): Promise<Checker> {
  if (!Object.hasOwn(CHECKERS, kind)) throw new ModelError(`No engine checks a part of the kind "${kind}".`);
  return (await CHECKERS[kind]()).default as Checker;
}
