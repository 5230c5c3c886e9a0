// The evidence that a message-level search gives: what it covered, and what keeps that from being every run.
import { range } from '../../exact/combinatorics.js';
import type { Property } from '../../kernel/system.js';
import type { Assumption, Finding } from '../../kernel/verdict.js';
import { counted, listed } from '../../kernel/words.js';
import type { Instance } from '../../protocol/processes/instance.js';
import type { MessageType, World } from '../../protocol/processes/spec.js';
import { droppedNotes } from '../shared/dropped.js';
import type { Task } from '../shared/task.js';
import { counterexample, example, findingOf, noEvidence, partial, proof, type Evidence } from '../shared/verdict.js';
import type { Decided } from './decide.js';
import { faultsCovered, faultsOf, idealTypes, listsLies, schedulesCovered, type FaultScope } from './scope.js';

/** What faults could do to a protocol's ideal primitives, but do not in the semantics. */
function faultsLeftOut(instance: Instance): string[] {
  const { byzantine, types, serviceReads } = instance;
  const readByServices = [...serviceReads].map((type) => instance.type(type)).filter(({ service }) => !service);
  if (byzantine) {
    const hasDirectLies = (type: MessageType): boolean => !type.reliable && (Boolean(type.read) || listsLies(type));
    return readByServices.some(hasDirectLies) ? ['no lie reaches a service except by reliable broadcast'] : [];
  }
  return [
    ...(types.some((type) => instance.type(type).reliable) ? ['no crash loses a reliable broadcast'] : []),
    ...(readByServices.length > 0 ? ['no crash hides a message from a service'] : []),
  ];
}

/** The limits within which a pass holds: the model's own, and those of its ideal primitives. */
function boundsOf(instance: Instance, faults: FaultScope): string[] {
  const { bound } = instance.protocol;
  const leftOut = faults.most > 0 ? faultsLeftOut(instance) : [];
  return [...(bound ? [bound] : []), ...(leftOut.length > 0 ? [`runs in which ${listed(leftOut)}`] : [])];
}

/** Whether the lies of a type have a value or a tag that could be one of infinitely many. */
export function carriesValue({ lies = [], read, tags }: MessageType): boolean {
  const hasOwnTags = tags !== undefined && tags !== 'processes';
  return Boolean(read) || hasOwnTags || typeof lies === 'function' || lies.some((value) => value !== null);
}

/** Whether the search drew inputs or lies from lists, which may be samples. */
function drewValues(instance: Instance, task: Task, faults: FaultScope): boolean {
  const { protocol, byzantine, types, n } = instance;
  const hasInput = (p: number): boolean => instance.inputsOf(p, false).some((input) => input !== null);
  const drewInputs = !task.inputs && (Boolean(protocol.wrongInputs ?? protocol.readInput) || range(n).some(hasInput));
  const drewLies = byzantine && faults.most > 0 && types.some((type) => carriesValue(instance.type(type)));
  return drewInputs || drewLies;
}

/** Why passes mean nothing, if they do. A check of some faults or inputs only need not use every rule. */
function vacuity(instance: Instance, task: Task, { runs, fired, remarks }: Decided): string | undefined {
  if (!remarks.hasSteps) return 'no step is ever possible';
  const unreached = instance.properties
    .filter(({ name, kind }) => kind === 'sometimes' && !runs.has(name))
    .map(({ name }) => name);
  if (unreached.length > 0) return `no run reaches ${listed(unreached, 'or')}`;
  const idle = instance.rules.filter((rule, at) => !rule.optional && !fired.has(at)).map(({ name }) => name);
  const mayLeaveRulesIdle = Boolean(task.faulty || task.inputs) && fired.size > 0;
  if (idle.length === 0 || mayLeaveRulesIdle) return undefined;
  return `no run fires the ${idle.length > 1 ? 'rules' : 'rule'} ${listed(idle, 'or')}`;
}

export const standingForAll = (statement: string): Assumption => ({
  name: 'the listed values stand for all',
  statement,
  source: "the model's own argument",
});

/** The evidence of a search that reached its end and found no run, with the assumption about values that it needs. */
function passOf(
  instance: Instance,
  task: Task,
  { remarks, reductions, states }: Decided,
  property: string,
): { evidence: Evidence; assumes: Assumption[] } {
  const { covers } = instance.protocol;
  const faults = faultsOf(instance, task);
  const bound = listed(boundsOf(instance, faults));
  const drew = drewValues(instance, task, faults);
  const ideal = idealTypes(instance);

  const covered = [schedulesCovered(instance)];
  if (task.inputs) covered.push('the given inputs');
  if (drew && covers) covered.push(task.inputs ? 'every lie' : 'every value');
  if (drew && !covers) covered.push('only the values that the model lists');
  const clauses = [listed(covered), `with ${faultsCovered(instance, task, faults)}`];
  if (ideal.length > 0) clauses.push(`over ideal primitives for ${listed(ideal)}`);
  if (remarks.clockless.includes(property)) clauses.push('where the time stays 0 and no deadline falls due');
  if (bound) clauses.push(`within ${bound}`);
  const how = reductions.length > 0 ? `, by ${listed(reductions)}` : '';
  const scope = `${clauses.join(', ')} (${counted(states, 'state')}${how})`;

  const leavesOutRuns = bound || task.inputs || (drew && !covers);
  return {
    evidence: leavesOutRuns ? partial(scope) : proof(scope),
    assumes: drew && covers ? [standingForAll(covers)] : [],
  };
}

/** The verdict on one property, unless the search was cut short and there is no more to say than that. */
export function findingFor(
  instance: Instance,
  task: Task,
  decided: Decided,
  { name: property, kind }: Property<World>,
): Finding | undefined {
  const { assumes, unmet } = instance.protocol;
  const { remarks, stopped } = decided;
  const run = decided.runs.get(property);
  const notes = droppedNotes(remarks.dropped);
  if (run) {
    const evidence = kind === 'sometimes' ? example(run.steps.length) : counterexample(run);
    return findingOf(property, evidence, { assumes, notes, unmet });
  }
  if (stopped) return notes.length > 0 ? findingOf(property, noEvidence(stopped.message), { notes }) : undefined;

  const idle = instance.rules.filter((_, at) => !decided.fired.has(at)).map(({ name }) => name);
  if (idle.length > 0) notes.push(`Rules that never fired: ${listed([...new Set(idle)])}.`);
  const pass = passOf(instance, task, decided, property);
  return findingOf(property, pass.evidence, {
    assumes: [...(assumes ?? []), ...pass.assumes],
    notes,
    unmet,
    vacuity: vacuity(instance, task, decided),
  });
}
