import type { Budget } from '../../../kernel/budget.js';
import { toJson } from '../../../kernel/data.js';
import type { OutOfBudget } from '../../../kernel/errors.js';
import type { Property } from '../../../kernel/system.js';
import type { Run } from '../../../kernel/verdict.js';
import type { Cast, Instance } from '../../../protocol/processes/instance.js';
import type { World } from '../../../protocol/processes/spec.js';
import type { Task } from '../../engine.js';
import { asOutOfBudget } from '../memory.js';
import { search, type Searched } from '../search.js';
import type { Steps } from '../system.js';
import { castsOf } from './casts.js';
import { Context } from './context.js';
import { DeliveryGraph } from './deliveries.js';
import { Group, UntestableSymmetry } from './group.js';
import { RoundGraph } from './rounds.js';

/** One way to search a cast for some of the context's properties. What it leaves open goes to the next way. */
export interface Method {
  readonly name?: string;
  search(cast: Cast, properties: readonly number[]): Promise<Searched<Steps>>;
}

export interface Decided {
  /** By property: a run that breaks it, or for `sometimes` reaches it. Without one, and unless stopped, there is none. */
  readonly runs: ReadonlyMap<string, Run>;
  readonly states: number;
  readonly reductions: readonly string[];
  readonly fired: ReadonlySet<number>;
  /** Some property asked what time it is. */
  readonly temporal: boolean;
  readonly stopped?: OutOfBudget;
}

/** Searches a task's casts elsewhere, or declines. */
export type Delegate = (
  instance: Instance,
  group: Group,
  properties: readonly Property<World>[],
  task: Task,
) => Promise<Decided | undefined>;

/** By command. */
export const delegates = new WeakMap<Budget, Delegate>();

function exactly(context: Context, Kind: typeof DeliveryGraph, group: Group, name?: string): Method {
  return {
    name,
    search(cast, properties) {
      const graph = new Kind(context, cast, group.fixing(cast), properties);
      const kinds = properties.map((i) => context.judge.properties[i].kind);
      return search(graph, kinds, context.budget, (find) => {
        const path = find();
        return { steps: graph.steps(path), loop: path.loop };
      });
    },
  };
}

async function methodsFor(context: Context, { reduction, seed }: Task): Promise<Method[]> {
  const { instance, group } = context;
  if (reduction === 'auto' && instance.network === 'lockstep')
    return [exactly(context, RoundGraph, group, 'whole rounds')];
  const plain = [exactly(context, DeliveryGraph, group), exactly(context, DeliveryGraph, group.within(1))];
  const onlyRules = !instance.protocol.on && instance.types.every((type) => !instance.type(type).repeats);
  if (reduction !== 'auto' || !onlyRules) return plain;
  return [...(await import('../quorum/methods.js')).quorumMethods(context, seed), ...plain];
}

async function decideWith(
  instance: Instance,
  group: Group,
  properties: readonly Property<World>[],
  task: Task,
): Promise<Decided> {
  const elsewhere = await delegates.get(task.budget)?.(instance, group, properties, task);
  if (elsewhere) return elsewhere;
  const context = new Context(instance, group, properties, task.budget);
  const methods = await methodsFor(context, task);
  const runs = new Map<string, Run>();
  const reductions = new Set(group.trivial ? [] : ['symmetry']);
  const before = task.budget.states;
  let stopped: OutOfBudget | undefined;
  try {
    for (const cast of castsOf(instance, group, task)) {
      let open = [...properties.keys()].filter((i) => !runs.has(properties[i].name));
      if (open.length === 0) break;
      for (const method of methods) {
        const searched = await method.search(cast, open);
        for (const [at, outcome] of searched.outcomes.entries()) {
          const setup = { faulty: cast.faulty, inputs: cast.inputs.map(toJson) };
          if (outcome.status === 'found') runs.set(properties[open[at]].name, { ...setup, ...outcome.witness });
          if (outcome.status === 'absent' && method.name) reductions.add(method.name);
        }
        if (searched.stopped) throw searched.stopped;
        open = open.filter((_, at) => searched.outcomes[at].status === 'open');
        if (open.length === 0) break;
      }
      if (open.length > 0) throw new Error('The unreduced search left a property open.');
    }
  } catch (error) {
    stopped = asOutOfBudget(error);
    if (!stopped) throw error;
  }
  const { fired, judge } = context;
  return {
    runs,
    states: task.budget.states - before,
    reductions: [...reductions],
    fired,
    temporal: judge.temporal,
    stopped,
  };
}

/** Searches every cast of a task, with the reductions that it allows. */
export async function decide(instance: Instance, properties: readonly Property<World>[], task: Task): Promise<Decided> {
  const none = new Group(instance, [], []);
  try {
    return await decideWith(instance, task.reduction === 'none' ? none : Group.claimedBy(instance), properties, task);
  } catch (error) {
    if (!(error instanceof UntestableSymmetry)) throw error;
    return decideWith(instance, none, properties, task);
  }
}
