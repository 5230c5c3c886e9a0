import { range, subsetsUpTo } from '../../exact/combinatorics.js';
import { keyOf, toJson, type Json } from '../../kernel/data.js';
import { IllegalRun, ModelError } from '../../kernel/errors.js';
import type { Setup } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import type { Property } from '../../kernel/system.js';
import { processesNamed } from '../../kernel/words.js';
import { repeatable, seal } from './seal.js';
import type { Message, MessageType, NamedRule, Protocol, World } from './spec.js';

/** A setup, with its inputs as the protocol sees them. */
export interface Cast {
  readonly faulty: readonly number[];
  readonly inputs: readonly unknown[];
}

export const savedKey = (data: unknown): string => keyOf(toJson(data));

/** The message types for whose tags a rule fires, if it fires once for each. */
export const typesOf = (rule: NamedRule): readonly string[] => [rule.each ?? []].flat();

function validate({
  network,
  rules = [],
  messages,
  round,
  rounds,
  on,
  faults,
  loopback,
}: Protocol): string | undefined {
  if (![undefined, 'async', 'fifo', 'sync', 'lockstep'].includes(network)) return `has an unknown network, ${network}`;
  if (![undefined, 'byzantine', 'crash'].includes(faults)) return `has an unknown kind of fault, ${faults}`;
  if (![undefined, 'network', 'instant'].includes(loopback)) return `has an unknown loopback, ${loopback}`;
  if (typeof messages !== 'object' || messages === null) return 'declares no messages';
  const types = Object.entries(messages);
  if (network !== 'lockstep' && round) return "has a round handler, which needs the network 'lockstep'";
  if (network === 'lockstep') {
    if (!round || !Number.isInteger(rounds)) return 'runs in lock step, so it needs round and rounds';
    if (on || rules.length > 0 || types.some(([, type]) => type.service || type.repeats)) {
      return 'runs in lock step, so it can have no rules, handler, service or repeating message';
    }
  }
  for (const [name, { repeats, reliable, service }] of types) {
    if (
      typeof reliable === 'object' &&
      ![reliable.honest, reliable.faulty].every((c) => Number.isInteger(c) && c > 0)
    ) {
      return `must bound the reliable broadcast of ${name} by whole numbers of Δ, at least 1`;
    }
    if ([repeats, reliable, service].filter(Boolean).length > 1) {
      return `may make ${name} only one of repeating, reliable and a service`;
    }
  }
  const read = [...rules.flatMap(typesOf), ...types.flatMap(([, type]) => type.service?.reads ?? [])];
  const unknown = read.find((name) => !Object.hasOwn(messages, name));
  if (unknown !== undefined) return `reads ${unknown}, which is not among its messages`;
  for (const [name, { service }] of types) {
    const other = service?.reads.find((each) => each !== name && messages[each].service);
    if (other !== undefined) return `lets the service ${name} read another service, ${other}`;
  }
  const both = rules.find(({ each, perProcess }) => each !== undefined && perProcess);
  if (both) return `makes the rule ${both.name} fire both for each tag and for each process`;
  const late = rules.find(({ after = 0 }) => !Number.isInteger(after) || after < 0);
  return late && `makes the rule ${late.name} wait for something other than a whole number of Δ`;
}

/** A protocol at given parameters, with its defaults filled in. */
export class Instance {
  readonly n: number;
  readonly network: NonNullable<Protocol['network']>;
  /** All clocks tick together. */
  readonly timed: boolean;
  readonly byzantine: boolean;
  readonly maxFaults: number;
  /** Some placement may have a Byzantine process. A protocol's own placements need not depend on f. */
  readonly hasLiars: boolean;
  readonly rules: readonly NamedRule[];
  /** The times at which some rule's wait ends, ascending. */
  readonly timers: readonly number[];
  /** The time at which clocks stop counting. */
  readonly horizon: number;
  readonly properties: readonly Property<World>[];
  readonly types: readonly string[];
  readonly services: readonly string[];
  /** The message types that some service reads. */
  readonly serviceReads: ReadonlySet<string>;
  /** For each process, those that its broadcasts reach. */
  readonly audience: readonly (readonly number[])[];
  private readonly lieLists = new Map<string, readonly Message[]>();

  constructor(
    readonly name: string,
    readonly protocol: Protocol,
    readonly params: Params,
  ) {
    const mistake = validate(protocol);
    if (mistake) throw new ModelError(`${name} ${mistake}.`);
    if (params.network && protocol.network && params.network !== protocol.network) {
      const sentence = `${name} is checked under ${params.network}, so it cannot set its network to ${protocol.network}.`;
      throw new ModelError(sentence, { field: 'network' });
    }
    const { n, graph } = params;
    this.n = n;
    this.network = protocol.network ?? params.network ?? 'async';
    this.timed = this.network === 'sync' || this.network === 'lockstep';
    this.byzantine = protocol.faults !== 'crash';
    this.maxFaults = params.network ? (params.network === 'sync' ? params.ts : params.ta) : params.f;
    this.hasLiars = this.byzantine && (this.maxFaults > 0 || Boolean(protocol.placements ?? protocol.allows));
    this.rules = protocol.rules ?? [];
    this.timers = [...new Set(this.rules.flatMap(({ after }) => after || []))].sort((a, b) => a - b);
    this.horizon = this.network === 'lockstep' ? protocol.rounds! : Math.max(protocol.horizon ?? 0, ...this.timers);
    const { properties } = protocol;
    this.properties = typeof properties === 'function' ? properties(this.timed ? 'sync' : 'async') : properties;
    this.types = Object.keys(protocol.messages);
    this.services = this.types.filter((type) => protocol.messages[type].service);
    this.serviceReads = new Set(this.services.flatMap((type) => protocol.messages[type].service!.reads));
    this.audience = range(n).map((p) => graph?.edges.flatMap(([from, to]) => (from === p ? to : [])) ?? range(n));
    const silent = this.types.find((type) => {
      const { lies, read, service } = protocol.messages[type];
      return !lies && !read && !service;
    });
    if (silent !== undefined && this.hasLiars) {
      throw new ModelError(`${name} does not say what lies a ${silent} message can carry; write lies: [] for none.`);
    }
  }

  type(name: string): MessageType {
    if (Object.hasOwn(this.protocol.messages, name)) return this.protocol.messages[name];
    throw new ModelError(`${this.name} uses ${name}, which is not among its messages.`);
  }

  nameOf(p: number): string {
    return this.params.graph?.nodes[p] ?? `${p}`;
  }

  placements(): Iterable<readonly number[]> {
    return this.protocol.placements?.() ?? this.allowedPlacements();
  }

  private *allowedPlacements(): Generator<readonly number[]> {
    const { allows } = this.protocol;
    for (const faulty of subsetsUpTo(range(this.n), allows ? this.n : this.maxFaults)) {
      if (allows?.(faulty) ?? true) yield faulty;
    }
  }

  allows(faulty: readonly number[]): boolean {
    const { allows, placements } = this.protocol;
    if (allows) return allows(faulty);
    if (!placements) return faulty.length <= this.maxFaults;
    for (const each of placements())
      if (each.length === faulty.length && each.every((p) => faulty.includes(p))) return true;
    return false;
  }

  inputsOf(p: number, isFaulty: boolean): readonly unknown[] {
    if (isFaulty && this.byzantine) return [null];
    const { inputs, wrongInputs } = this.protocol;
    const all = repeatable('inputs', () => [...(inputs?.(p) ?? []), ...((isFaulty && wrongInputs?.(p)) || [])]);
    return all.length > 0 ? all : [null];
  }

  /** Throws `IllegalRun` unless the setup is allowed. */
  cast({ faulty, inputs }: Setup): Cast {
    if (!this.allows(faulty)) throw new IllegalRun(`${processesNamed(faulty)} may not be the faulty ones`);
    const read = (input: Json, p: number): unknown => {
      const listed = this.inputsOf(p, faulty.includes(p));
      const match = listed.find((each) => savedKey(each) === keyOf(input));
      if (match !== undefined) return match;
      const takesOne = input !== null && !(this.byzantine && faulty.includes(p));
      const given = takesOne ? this.protocol.readInput?.(input, p) : undefined;
      if (given === undefined) throw new IllegalRun(`process ${p} cannot have the input ${JSON.stringify(input)}`);
      return seal(given);
    };
    return { faulty: faulty.toSorted((a, b) => a - b), inputs: inputs.map(read) };
  }

  /** Whether a service, when it answers about a process, sees a topic. */
  shows(service: string, about: number, { type, tag }: { type: string; tag?: unknown }): boolean {
    return this.type(service).service!.reads.includes(type) && (this.type(type).tags !== 'processes' || tag === about);
  }

  /** Whether a receiver takes any notice of this sender's messages of a type. */
  heeds(type: string, from: number): boolean {
    return this.type(type).senders?.includes(from) ?? true;
  }

  /** The listed lies from one process to another, or without `to`, those that it can reliably broadcast. */
  lies(from: number, to: number | undefined, round?: number): readonly Message[] {
    const key = `${from} ${to} ${round}`;
    if (!this.lieLists.has(key)) {
      this.lieLists.set(
        key,
        repeatable('lies', () => this.types.flatMap((type) => this.liesOf(type, from, to, round))),
      );
    }
    return this.lieLists.get(key)!;
  }

  canLie(type: string, from: number, to: number | undefined): boolean {
    const { reliable, service } = this.type(type);
    if (service || !this.heeds(type, from)) return false;
    return to === undefined ? Boolean(reliable) : !reliable && this.audience[from].includes(to);
  }

  private liesOf(type: string, from: number, to: number | undefined, round?: number): Message[] {
    if (!this.canLie(type, from, to)) return [];
    const { lies = [], tags = [undefined] } = this.type(type);
    return (tags === 'processes' ? range(this.n) : typeof tags === 'function' ? tags() : tags).flatMap((tag) =>
      (typeof lies === 'function' ? lies({ from, to, tag, round }) : lies).map((value) => ({ from, type, tag, value })),
    );
  }
}
