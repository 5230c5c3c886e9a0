import { ProcessSystem } from '../../protocol/processes/system.js';
import type { Execution } from '../execute.js';
import type { Scene } from '../scene.js';
import type { Trace } from '../trace.js';
import { isLockstepSystem, lockstepScenes } from './lockstep-scenes.js';
import { processScenes } from './process-scenes.js';
import { isRoundSystem, roundScenes } from './round-scenes.js';

/** A scene for each state of a replayed run. */
export function scenesOf(trace: Trace, execution: Execution): Scene[] {
  const { system, states } = execution;
  if (system instanceof ProcessSystem) return processScenes(system, trace, execution);
  if (isRoundSystem(system)) return roundScenes(system, trace, execution);
  if (isLockstepSystem(system)) return lockstepScenes(system, trace, execution);
  return states.map(() => ({ messages: [] }));
}
