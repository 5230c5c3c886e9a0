import type { Budget } from '../../kernel/budget.js';
import { keyOf, toJson, type Json } from '../../kernel/data.js';
import { ModelError, type OutOfBudget } from '../../kernel/errors.js';
import type { Property, System } from '../../kernel/system.js';
import type { Run } from '../../kernel/verdict.js';
import { blamed, repeatable, seal } from '../../protocol/processes/seal.js';
import type { Symmetry } from '../../protocol/processes/system-model.js';
import type { Graph, Successors } from './graph.js';
import { Interner } from './intern.js';
import { Pacer } from './memory.js';
import { search, type Outcome } from './search.js';
import { SystemSymmetry } from './system-symmetry.js';

/** A run without its setup. */
export type Steps = Pick<Run, 'start' | 'steps' | 'loop'>;

export interface ExploreOptions<S> {
  readonly budget: Budget;
  /** The names of the properties to decide; all by default. */
  readonly properties?: readonly string[];
  readonly symmetry?: Symmetry<S>;
  /** Skips running each step twice to see that it is deterministic. */
  readonly trusted?: boolean;
}

export interface Explored {
  /** By property. An outcome is `open` only if `stopped` is set. */
  readonly outcomes: ReadonlyMap<string, Outcome<Steps>>;
  readonly states: number;
  /** The symmetry was too large to test in full, so an `absent` rests on the model's claim. */
  readonly assumedSymmetry: boolean;
  readonly stopped?: OutOfBudget;
}

const isRecord = (data: unknown): data is Record<string, unknown> =>
  typeof data === 'object' && data !== null && Object.getPrototypeOf(data) === Object.prototype;

/** Each field of a state is interned by itself, so the heap holds only the distinct values of fields. */
class SystemGraph<S, A> implements Graph {
  readonly acyclic = false;
  readonly width: number;
  readonly canonise?: Graph['canonise'];
  readonly symmetry?: SystemSymmetry<S, A>;
  readonly actions = new Interner<A>();
  private readonly values = new Interner<unknown>();
  private readonly starts: readonly S[];
  private readonly fields: readonly string[];
  private readonly tested = new Set<string>();
  private readonly pacer: Pacer;

  constructor(
    private readonly system: System<S, A>,
    private readonly properties: readonly Property<S>[],
    private readonly options: ExploreOptions<S>,
  ) {
    this.pacer = new Pacer(options.budget);
    this.starts = this.run('initial', () => this.listed(system.initial()), system.initial);
    this.fields = isRecord(this.starts[0]) ? Object.keys(this.starts[0]) : [];
    this.width = this.fields.length + 1;
    if (!options.symmetry) return;
    const symmetry = (this.symmetry = new SystemSymmetry(system, options.symmetry, this.pacer));
    symmetry.testInitial(this.starts);
    this.canonise = (cells, at) => cells.set(this.encode(symmetry.representative(this.decode(cells, at))), at);
  }

  initial(out: Successors): void {
    for (const state of this.starts) out.push(this.encode(state), 0);
  }

  expand(vector: Int32Array, out: Successors): boolean {
    const { system } = this;
    const state = this.decode(vector, 0);
    if (this.symmetry && !this.tested.has(vector.join())) {
      this.tested.add(vector.join());
      this.symmetry.test(state);
    }
    let atRest = true;
    for (const action of this.run('actions', () => this.listed(system.actions(state)), system.actions)) {
      const fair = blamed('fair', () => system.fair?.(state, action) ?? true);
      if (fair) atRest = false;
      const next = this.run('next', () => system.next(state, action), system.next);
      if (next === undefined)
        throw new ModelError(`next gave no state for the action ${keyOf(action)}.`).within(system.next);
      out.push(this.encode(next), 2 * this.actions.id(action) + (fair ? 1 : 0));
      this.pacer.enforce();
    }
    return atRest;
  }

  holds(vector: Int32Array): number {
    const state = this.decode(vector, 0);
    return this.properties.reduce((bits, property, i) => {
      const holds = this.run(`The property ${property.name}`, () => property.holds(state), property.holds);
      if (typeof holds !== 'boolean')
        throw new ModelError(`The property ${property.name} gave neither true nor false.`).within(property.holds);
      return holds ? bits | (1 << i) : bits;
    }, 0);
  }

  private listed<T>(items: Iterable<T>): T[] {
    const list: T[] = [];
    for (const item of items) if (list.push(item) % 1024 === 0) this.pacer.enforce();
    return list;
  }

  private run<T>(what: string, code: () => T, written: unknown): T {
    return this.options.trusted ? seal(blamed(what, code)) : repeatable(what, code, written);
  }

  /** The first cell is -1, or for a state with other fields than the first state has, the whole of it. */
  private encode(state: S): number[] {
    const { fields, values } = this;
    const regular = isRecord(state) && Object.keys(state).length === fields.length && fields.every((f) => f in state);
    return regular ? [-1, ...fields.map((name) => values.id(state[name]))] : [values.id(state), ...fields.map(() => 0)];
  }

  private decode(cells: Int32Array, at: number): S {
    const { items } = this.values;
    if (cells[at] >= 0) return items[cells[at]] as S;
    return Object.freeze(Object.fromEntries(this.fields.map((name, i) => [name, items[cells[at + 1 + i]]]))) as S;
  }
}

/** Explores every reachable state of a system. Each run that it finds is a shortest one, and replays as it is. */
export async function exploreSystem<S, A = Json>(system: System<S, A>, options: ExploreOptions<S>): Promise<Explored> {
  const properties = system.properties.filter(({ name }) => options.properties?.includes(name) ?? true);
  const graph = new SystemGraph(system, properties, options);
  const kinds = properties.map(({ kind }) => kind);
  const { outcomes, states, stopped } = await search<Steps>(graph, kinds, options.budget, (path) => {
    const { start, actions, loop } = path();
    return { start, steps: actions.map((action) => toJson(graph.actions.items[action])), loop };
  });
  const explored = {
    outcomes: new Map(properties.map(({ name }, i) => [name, outcomes[i]])),
    states,
    assumedSymmetry: graph.symmetry?.verified === false,
    stopped,
  };
  const hidden = properties.filter((_, i) => outcomes[i].status === 'open').map(({ name }) => name);
  if (stopped || hidden.length === 0) return explored;
  const again = await exploreSystem(system, { ...options, properties: hidden, symmetry: undefined });
  return { ...explored, outcomes: new Map([...explored.outcomes, ...again.outcomes]), stopped: again.stopped };
}
