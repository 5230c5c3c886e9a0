// `--engine simulate` for the parts whose plain system is already at message level.
import { range } from '../../exact/combinatorics.js';
import { toJson } from '../../kernel/data.js';
import { UsageError } from '../../kernel/errors.js';
import type { Setup } from '../../kernel/model.js';
import type { Finding } from '../../kernel/verdict.js';
import { processesNamed } from '../../kernel/words.js';
import type { Instance } from '../../protocol/processes/instance.js';
import type { ProcessPart } from '../../protocol/processes/model.js';
import type { SystemPart } from '../../protocol/processes/system-model.js';
import type { Task } from '../engine.js';
import { given } from '../explore/processes/casts.js';
import { randomWalks, type Pick } from './walks.js';

/** Mostly as many faults as are allowed, since those break protocols most often. */
function placement(instance: Instance, pick: Pick): readonly number[] {
  if (instance.protocol.placements) return pick([...instance.placements()]);
  const faulty: number[] = [];
  const most = instance.protocol.allows ? instance.n : instance.maxFaults;
  for (let left = pick([...range(most), most, most, most]); left > 0; left--) {
    const more = range(instance.n).filter((p) => !faulty.includes(p) && instance.allows([...faulty, p]));
    if (more.length > 0) faulty.push(pick(more));
  }
  return faulty.sort((p, q) => p - q);
}

export function simulateProcesses(part: ProcessPart, task: Task): AsyncGenerator<Finding> {
  const { instance } = part;
  if (task.faulty && !instance.allows(task.faulty))
    throw new UsageError(`${instance.name} does not allow ${processesNamed(task.faulty)} to be the faulty ones.`);
  const setupOf = (pick: Pick): Setup => {
    const faulty = task.faulty ?? placement(instance, pick);
    const inputs = task.inputs
      ? given(instance, faulty, task.inputs).inputs
      : range(instance.n).map((p) => pick(instance.inputsOf(p, faulty.includes(p))));
    return { faulty, inputs: inputs.map(toJson) };
  };
  const { assumes, unmet, bound } = instance.protocol;
  return randomWalks(part, task, setupOf, { assumes, unmet, within: bound });
}

export function simulateSystem(part: SystemPart, task: Task): AsyncGenerator<Finding> {
  const setup = { faulty: [], inputs: Array<null>(task.params.n).fill(null) };
  return randomWalks(part, task, () => setup, { within: part.bound });
}
