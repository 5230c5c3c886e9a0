// The types in which a message-level protocol is written. `docs/processes.md` explains them with examples.
import type { Draft } from 'immer';
import type { Count } from '../../guard/counts.js';
import type { Json } from '../../kernel/data.js';
import type { Synchrony } from '../../kernel/params.js';
import type { Property } from '../../kernel/system.js';
import type { Assumption } from '../../kernel/verdict.js';

/**
 * The types that a protocol is written in. `messages` gives the type of the value that each kind of message carries.
 */
export interface ProcessTypes {
  messages: object;
  state?: unknown;
  input?: unknown;
  output?: unknown;
  tag?: unknown;
}

export interface AnyTypes {
  messages: Record<string, unknown>;
  state: unknown;
  input: unknown;
  output: unknown;
  tag: unknown;
}

type Kind<T extends ProcessTypes> = keyof T['messages'] & string;

/** Of the messages with one sender, type and tag, only the first to arrive counts. */
export type Message<T extends ProcessTypes = AnyTypes> = {
  [K in Kind<T>]: {
    readonly from: number;
    readonly type: K;
    readonly tag?: T['tag'];
    readonly value: T['messages'][K];
  };
}[Kind<T>];

/** What a process knows about itself. */
export interface Self<T extends ProcessTypes = AnyTypes> {
  readonly id: number;
  readonly input: T['input'];
  readonly state: T['state'];
}

/** A process while it takes a step. */
export interface Process<T extends ProcessTypes = AnyTypes> extends Omit<Self<T>, 'state'> {
  /** An immer draft: edit it, or assign to it. */
  state: Draft<T['state']>;
  /** Sends to everyone, itself included; on a graph, to its out-neighbours. */
  broadcast<K extends Kind<T>>(type: K, value: T['messages'][K], tag?: T['tag']): void;
  send<K extends Kind<T>>(to: number, type: K, value: T['messages'][K], tag?: T['tag']): void;
  /** Gives an input to the ideal services, and to nobody else. */
  request<K extends Kind<T>>(type: K, value: T['messages'][K], tag?: T['tag']): void;
  /** Only the first output counts. The process keeps running. */
  output(value: T['output']): void;
}

type Filter<V> = (value: V, from: number) => boolean;

/** The messages that a process has received. Reading them only through these questions is what allows quorum steps. */
export interface Inbox<T extends ProcessTypes = AnyTypes> {
  /** A value that `size` senders agree on. Of several, it is the least. */
  quorum<K extends Kind<T>>(type: K, size: Count, where?: Filter<T['messages'][K]>): T['messages'][K] | undefined;
  /** Whether `size` senders have been heard, whatever their values. */
  atLeast<K extends Kind<T>>(type: K, size: Count, where?: Filter<T['messages'][K]>): boolean;
  from<K extends Kind<T>>(type: K, sender: number): T['messages'][K] | undefined;
  count<K extends Kind<T>>(type: K, where?: Filter<T['messages'][K]>): number;
  senders<K extends Kind<T>>(type: K, where?: Filter<T['messages'][K]>): ReadonlySet<number>;
  view<K extends Kind<T>>(type: K, where?: Filter<T['messages'][K]>): ReadonlyMap<number, T['messages'][K]>;
  /** The messages with a tag. */
  about(tag: T['tag']): Inbox<T>;
}

export interface RuleOptions<T extends ProcessTypes = AnyTypes> {
  /** It waits until the process's clock shows this many Δ. */
  readonly after?: Count;
  /** It fires once for each tag of these types, and reads only messages with that tag. */
  readonly each?: Kind<T> | readonly Kind<T>[];
  /** It fires once for each process, whose number it gets in place of a tag. */
  readonly perProcess?: boolean;
  /** The check is not vacuous if it never fires. */
  readonly optional?: boolean;
}

/** Fires once, as soon as `upon` gives anything but `undefined`, `null` or `false`. */
export interface Rule<T extends ProcessTypes = AnyTypes, V = unknown> extends RuleOptions<T> {
  upon(inbox: Inbox<T>, me: Self<T>, tag: T['tag']): V | undefined | null | false;
  run(me: Process<T>, trigger: V, tag: T['tag']): void;
}

export type RuleMaker<T extends ProcessTypes> = <V>(name: string, rule: Rule<T, V>) => NamedRule<T>;
export type NamedRule<T extends ProcessTypes = AnyTypes> = Rule<T> & { readonly name: string };

/** What an ideal service knows when it answers. */
export interface ServiceContext<T extends ProcessTypes = AnyTypes> {
  /** The process that this answer is about. Receivers see it as the sender. */
  readonly about: number;
  readonly honest: readonly number[];
  readonly network: Synchrony;
  /**
   * All that has been sent of the types in `reads`, which may include the service's own. Of a type whose tags are
   * processes, it holds only the tag `about`.
   */
  readonly known: Inbox<T>;
}

/** A primitive that is assumed, not modelled. It gives at most one answer about each process, after any delay. */
export interface Service<T extends ProcessTypes = AnyTypes, V = unknown> {
  readonly reads: readonly Kind<T>[];
  /** The answers that it may give now. */
  answers(context: ServiceContext<T>): readonly V[];
  /** Whether it must answer in the end. */
  owes(context: ServiceContext<T>): boolean;
  /** Only the process that an answer is about receives it. */
  readonly private?: boolean;
}

export interface LieContext<T extends ProcessTypes = AnyTypes> {
  readonly from: number;
  /** Absent for a reliable broadcast, which is the same for all. */
  readonly to?: number;
  readonly tag: T['tag'];
  /** In lock step, the round in which it is received, from 1. */
  readonly round?: number;
}

export interface MessageType<T extends ProcessTypes = AnyTypes, V = unknown> {
  /** The well-formed values that a Byzantine process may send. Receivers ignore malformed ones, which equal silence. */
  readonly lies?: readonly V[] | ((context: LieContext<T>) => readonly V[]);
  /** The tags that lies may have. With `'processes'`, each tag is a process's number. */
  readonly tags?: 'processes' | readonly T['tag'][] | (() => readonly T['tag'][]);
  /** Receivers ignore it from any other sender. */
  readonly senders?: readonly number[];
  /**
   * It travels by an ideal reliable broadcast: all get one value or none does. Under synchrony an honest sender's takes
   * at most `honest` Δ, and a faulty sender's reaches all within `faulty` Δ of reaching any. Each is 1 by default.
   */
  readonly reliable?: boolean | { readonly honest: number; readonly faulty: number };
  /** Every copy counts, and goes to `on`. Rules cannot read it. */
  readonly repeats?: boolean;
  readonly service?: Service<T, V>;
  /** Reads a saved lie that is not among `lies`, or gives `undefined` if it is malformed. */
  read?(value: Json, context: LieContext<T>): V | undefined;
}

/** What a property may see. Lists by process have `null` where there is nothing. */
export interface World<T extends ProcessTypes = ProcessTypes> {
  readonly honest: readonly number[];
  readonly faulty: readonly number[];
  /** By process, with those of processes that may crash. */
  readonly inputs: readonly (T['input'] | null)[];
  /** By process, with those of processes that may crash. */
  readonly outputs: readonly (T['output'] | null)[];
  /** By process, what the protocol's `observe` shows of each honest state. */
  readonly observed: readonly unknown[];
  /** The honest inputs and outputs in a fixed order that hides whose they are. Symmetry is cheapest with these. */
  readonly honestInputs: readonly T['input'][];
  readonly honestOutputs: readonly T['output'][];
  /** Every honest process has an output. */
  readonly done: boolean;
  /** Nothing more has to happen: only lies and crashes are left. */
  readonly quiet: boolean;
  /** Under synchrony, the whole Δ that have passed, up to the horizon; in lock step, the rounds. Otherwise 0. */
  readonly time: number;
  /**
   * Under synchrony with a `horizon`, the whole Δ since the first honest output, up to the horizon; in lock step, the
   * rounds.
   */
  readonly sinceOutput: number | null;
  /** The value of a formula such as `'f + 1'`, for a property that must not read the sizes. */
  readonly count: (formula: Count) => number;
}

/** Processes and values that are interchangeable. The explorer tests the claim on every step that it uses. */
export interface ProcessSymmetry {
  /** In data, the numbers in a Set and the numeric keys of a Map are taken to be processes. */
  readonly processes?: readonly number[] | 'all';
  /** The processes that are left out of those, such as a sender. */
  readonly except?: readonly number[];
  /** Strings that are renamed with their process, such as its input. */
  owned?(process: number): readonly string[];
  readonly values?: readonly string[];
}

export interface Protocol<T extends ProcessTypes = AnyTypes> {
  /** By default the one that `--network` names, or else `async`. */
  readonly network?: 'async' | 'fifo' | 'sync' | 'lockstep';
  /** `instant`: a process receives its own messages in the step that sends them. */
  readonly loopback?: 'network' | 'instant';
  /** Byzantine by default. */
  readonly faults?: 'byzantine' | 'crash';
  /** The sets of processes that may be faulty. By default all of at most f, or ts or ta, processes. */
  placements?(): Iterable<readonly number[]>;
  /** Decides a placement without listing them all. */
  allows?(faulty: readonly number[]): boolean;

  /** The inputs that a process may have. Without any, its input is `null`. */
  inputs?(process: number): readonly T['input'][];
  /** The further inputs that a process which may crash can start from. */
  wrongInputs?(process: number): readonly T['input'][];
  /** Reads a given input that is not listed, or gives `undefined` if it is malformed. */
  readInput?(input: Json, process: number): T['input'] | undefined;
  readonly messages: { readonly [K in Kind<T>]: MessageType<T, T['messages'][K]> };

  initial?(me: Omit<Self<T>, 'state'>): T['state'];
  start?(me: Process<T>): void;
  /** Handles a message as it arrives, before any rule. */
  on?(me: Process<T>, message: Message<T>): void;
  /** After each event, the first rule that can fire does, until none can. */
  readonly rules?: readonly NamedRule<T>[];
  /** In lock step: handles the messages of one round, from 1, and sends those of the next. */
  round?(me: Process<T>, inbox: Inbox<T>, round: number): void;
  readonly rounds?: Count;

  /** A list, or one for each kind of network. */
  readonly properties: readonly Property<World<T>>[] | ((network: Synchrony) => readonly Property<World<T>>[]);
  /** What properties may see of a state. */
  observe?(state: T['state']): unknown;
  /** How many Δ the properties need to count. */
  readonly horizon?: Count;
  readonly symmetry?: ProcessSymmetry;
  /** Why the listed inputs and lies stand for all values. Without it, a pass over a list of values is `bounded`. */
  readonly covers?: string;
  /** What the model leaves out, such as `3 rounds`. With it, a pass is `bounded`. */
  readonly bound?: string;
  readonly assumes?: readonly Assumption[];
  /** Why the assumptions fail at these parameters, if they do. A pass is then `inconclusive`. */
  readonly unmet?: string;
}
