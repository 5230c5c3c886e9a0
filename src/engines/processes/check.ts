// The checker of message-level models. `protocol/processes/` says what such a model means, and this
// folder searches its runs. docs/reductions.md argues that the searches miss none.
//
//   check.ts                the entry: it picks an engine, and shares one search between two networks
//   decide.ts               tries each method (method.ts) on each setup (setups.ts)
//   deliveries/             the exact methods: a message at a time, or a round of lock step at a time
//   quorum/                 the fast method, which leaves the deliveries out
//   symmetry/               renamings of processes and values, and the tests of a claim about them
//   context.ts              what the searches share; evaluator.ts evaluates their properties
//   findings.ts, scope.ts   turn what was found into evidence, and say what it covers
//   simulate.ts             random runs in place of a search
//   general/                proofs in place of a search, where the sizes are free
import type { Budget } from '../../kernel/budget.js';
import { keyOf } from '../../kernel/data.js';
import { UsageError } from '../../kernel/errors.js';
import { cached } from '../../kernel/memo.js';
import type { Property } from '../../kernel/system.js';
import type { Finding } from '../../kernel/verdict.js';
import { Instance } from '../../protocol/processes/instance.js';
import type { ProcessPart } from '../../protocol/processes/model.js';
import type { World } from '../../protocol/processes/spec.js';
import type { Task } from '../shared/task.js';
import { decide, type Decided } from './decide.js';
import { findingFor } from './findings.js';
import { unusedNotes } from './scope.js';

/** The asynchronous searches that a command has made for its synchronous check, kept for its asynchronous one. */
const searches = new WeakMap<Budget, Map<string, Decided>>();

const searchKey = ({ name, params }: Instance, properties: readonly Property<World>[], task: Task): string =>
  keyOf([name, params, properties.map((each) => each.name), task.reduction, task.faulty, task.inputs]);

/**
 * Every synchronous run is an asynchronous one. So where neither the protocol nor a property looks at a clock, and as
 * many processes may fail in both networks, one search that finds nothing settles both.
 */
async function byAsynchrony(
  instance: Instance,
  properties: readonly Property<World>[],
  task: Task,
): Promise<Decided | undefined> {
  const { name, protocol, params, timers, services } = instance;
  const hasAsynchronousTwin = params.network === 'sync' && !protocol.network && params.ts === params.ta;
  // A timer reads the clock, and a service is told which network it is in.
  const mayDependOnNetwork = timers.length > 0 || services.length > 0;
  if (!hasAsynchronousTwin || mayDependOnNetwork) return undefined;
  const twin = new Instance(name, protocol, { ...params, network: 'async' });
  const isInvariantOfBoth = (property: Property<World>): boolean =>
    property.kind === 'always' && twin.properties.includes(property);
  if (!properties.every(isInvariantOfBoth)) return undefined;
  const decided = await decide(twin, properties, task);
  cached(searches, task.budget, () => new Map()).set(searchKey(twin, properties, task), decided);
  const settlesBoth = decided.runs.size === 0 && !decided.temporal;
  return settlesBoth ? decided : undefined;
}

async function* findingsOf(part: ProcessPart, task: Task): AsyncGenerator<Finding> {
  const { instance } = part;
  if (task.engine === 'simulate') {
    const { simulateProcesses } = await import('./simulate.js');
    return yield* simulateProcesses(part, task);
  }
  if (task.engine !== 'auto' && task.engine !== 'explore') {
    throw new UsageError(`${instance.name} is checked message by message, so --engine ${task.engine} does not apply.`);
  }
  // A `sometimes` property guards the others against a vacuous pass, so it is decided even if it was not asked for.
  const properties = instance.properties.filter(
    ({ name, kind }) => task.properties.includes(name) || kind === 'sometimes',
  );
  const decided =
    searches.get(task.budget)?.get(searchKey(instance, properties, task)) ??
    (await byAsynchrony(instance, properties, task)) ??
    (await decide(instance, properties, task));
  for (const property of properties.filter(({ name }) => task.properties.includes(name))) {
    const finding = findingFor(instance, task, decided, property);
    if (finding) yield finding;
  }
  if (decided.stopped) throw decided.stopped;
}

export default async function* checkProcesses(part: ProcessPart, task: Task): AsyncGenerator<Finding> {
  const unused = unusedNotes(part.instance, task);
  for await (const finding of findingsOf(part, task))
    yield { ...finding, notes: [...(finding.notes ?? []), ...unused] };
}
