import { Unprovable } from '../../../../guard/free-sizes.js';
import type { RoundsPart } from '../../../../protocol/rounds/euclidean/model.js';
import type { Task } from '../../../shared/task.js';
import { proofTaskOf } from '../../symbolic/cases.js';
import { Prover } from './prover.js';

/** The prover for a task, or what in the model it cannot follow. */
export async function proverFor(part: RoundsPart, task: Task): Promise<Prover | Unprovable> {
  try {
    return await Prover.of(proofTaskOf(part, task));
  } catch (error) {
    if (error instanceof Unprovable) return error;
    throw error;
  }
}
