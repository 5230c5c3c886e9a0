// A protocol at given parameters. It says what the adversary may choose: where the faults are, which inputs the
// processes have, and which lies a Byzantine process can send.
import { range, subsetsUpTo } from '../../exact/combinatorics.js';
import { blamed, raise } from '../../guard/blame.js';
import { ModelError } from '../../guard/model-error.js';
import { iterableFrom, truthOf, valuesFrom } from '../../guard/results.js';
import { repeatable, seal, sealedKey } from '../../guard/seal.js';
import { keyOf, toJson, type Json } from '../../kernel/data.js';
import { IllegalRun } from '../../kernel/errors.js';
import { cached } from '../../kernel/memo.js';
import type { Setup } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import type { Property } from '../../kernel/system.js';
import { processesNamed } from '../../kernel/words.js';
import { faultLimit } from '../rounds/protocol.js';
import { Counts, withNumbers, type CountedProtocol } from './formulas.js';
import type { Message, MessageType, Protocol, World } from './spec.js';
import { requireWellFormed, typesOf } from './well-formed.js';

/** A setup, with its inputs as the protocol sees them. */
export interface ProcessSetup {
  readonly faulty: readonly number[];
  readonly inputs: readonly unknown[];
}

/** The key of some data as it would be read back from a saved run. */
export const savedKey = (data: unknown): string => keyOf(toJson(data));

export { typesOf };

/** A protocol at given parameters, with its defaults filled in. */
export class Instance {
  readonly protocol: CountedProtocol;
  readonly n: number;
  readonly network: NonNullable<Protocol['network']>;
  /** All clocks tick together. */
  readonly timed: boolean;
  readonly byzantine: boolean;
  readonly maxFaults: number;
  /** Some placement may have a Byzantine process. A protocol's own placements need not depend on f. */
  readonly hasLiars: boolean;
  readonly rules: NonNullable<CountedProtocol['rules']>;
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
  /** For each type that Byzantine processes have lies of, the keys of the tags that those may have. */
  private readonly lieTags = new Map<string, ReadonlySet<string>>();

  constructor(
    readonly name: string,
    written: Protocol,
    readonly params: Params,
    readonly counts = new Counts(params),
  ) {
    const protocol = (this.protocol = withNumbers(written, counts));
    requireWellFormed(name, protocol, params.n);
    if (params.network && protocol.network && params.network !== protocol.network) {
      const sentence = `${name} is checked under ${params.network}, so it cannot set its network to ${protocol.network}.`;
      throw new ModelError(sentence, { field: 'network' });
    }
    const { n, graph } = params;
    this.n = n;
    this.network = protocol.network ?? params.network ?? 'async';
    this.timed = this.network === 'sync' || this.network === 'lockstep';
    this.byzantine = protocol.faults !== 'crash';
    this.maxFaults = faultLimit(params);
    this.hasLiars = this.byzantine && (this.maxFaults > 0 || Boolean(protocol.placements ?? protocol.allows));
    this.rules = protocol.rules ?? [];
    this.timers = [...new Set(this.rules.flatMap(({ after }) => after || []))].sort((a, b) => a - b);
    this.horizon = this.network === 'lockstep' ? protocol.rounds! : Math.max(protocol.horizon ?? 0, ...this.timers);
    const { properties } = protocol;
    this.properties = typeof properties === 'function' ? properties(this.timed ? 'sync' : 'async') : properties;
    this.types = Object.keys(protocol.messages);
    this.services = this.types.filter((type) => protocol.messages[type].service);
    this.serviceReads = new Set(this.services.flatMap((type) => protocol.messages[type].service!.reads));
    const successorsOf = (p: number): number[] | undefined =>
      graph?.edges.filter(([from]) => from === p).map(([, to]) => to);
    this.audience = range(n).map((p) => successorsOf(p) ?? range(n));
    if (this.hasLiars) this.requireLies();
  }

  /** A type whose lies were forgotten would make Byzantine processes silent, and a pass too easy. */
  private requireLies(): void {
    const { name, protocol } = this;
    const silent = this.types.find((type) => {
      const { lies, read, service } = protocol.messages[type];
      return !lies && !read && !service;
    });
    if (silent !== undefined) {
      throw new ModelError(`${name} does not say what lies a ${silent} message can carry; write lies: [] for none.`);
    }
  }

  /** The declaration of a type of message. */
  type(name: string): MessageType {
    if (Object.hasOwn(this.protocol.messages, name)) return this.protocol.messages[name];
    return raise(`${this.name} uses ${name}, which is not among its messages.`);
  }

  nameOf(p: number): string {
    return this.params.graph?.nodes[p] ?? `${p}`;
  }

  /** The placements of faults that a check covers, each in ascending order. */
  *placements(): Generator<readonly number[]> {
    const { placements, allows } = this.protocol;
    if (!placements) {
      for (const faulty of subsetsUpTo(range(this.n), allows ? this.n : this.maxFaults))
        if (this.allows(faulty)) yield faulty;
      return;
    }
    const refuse = (fault: string): never => {
      throw new ModelError(`${this.name} ${fault}.`).within(placements);
    };
    for (const each of iterableFrom('placements', this.protocol.placements!(), placements)) {
      const isProcess = (p: number): boolean => Number.isInteger(p) && p in this.audience;
      const isPlacement = Array.isArray(each) && each.every(isProcess) && new Set(each).size === each.length;
      if (!isPlacement) refuse(`must allow some placements of faults, each of distinct processes below ${this.n}`);
      const faulty = each.toSorted((a, b) => a - b);
      if (allows && !this.allows(faulty)) refuse(`lists the placement [${faulty.join(', ')}], which allows refuses`);
      yield faulty;
    }
  }

  /** Whether these processes may be faulty together. */
  allows(faulty: readonly number[]): boolean {
    const { allows, placements } = this.protocol;
    const ascending = faulty.toSorted((a, b) => a - b);
    if (allows) return blamed('allows', () => truthOf('allows', allows(ascending)), allows);
    if (!placements) return faulty.length <= this.maxFaults;
    for (const each of this.placements()) if (each.join() === ascending.join()) return true;
    return false;
  }

  /** The inputs that a process may have; `null` stands for none. */
  inputsOf(p: number, isFaulty: boolean): readonly unknown[] {
    if (isFaulty && this.byzantine) return [null];
    const listedBy = (field: 'inputs' | 'wrongInputs'): readonly unknown[] => {
      const list = this.protocol[field];
      return list ? repeatable(field, () => valuesFrom(field, list(p)), list) : [];
    };
    const all = [...listedBy('inputs'), ...(isFaulty ? listedBy('wrongInputs') : [])];
    return all.length > 0 ? all : [null];
  }

  /** Throws `IllegalRun` unless the setup is allowed. */
  readSetup({ faulty, inputs }: Setup): ProcessSetup {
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
    const { senders } = this.type(type);
    return !senders || senders.includes(from);
  }

  /** The listed lies from one process to another, or without `to`, those that it can reliably broadcast. */
  lies(from: number, to: number | undefined, round?: number): readonly Message[] {
    return cached(this.lieLists, `${from} ${to} ${round}`, () =>
      repeatable('lies', () => this.types.flatMap((type) => this.liesOf(type, from, to, round))),
    );
  }

  /** Whether a Byzantine process can send a type to a process or, without `to`, reliably broadcast it. */
  canLie(type: string, from: number, to: number | undefined): boolean {
    const { reliable, service } = this.type(type);
    if (service || !this.heeds(type, from)) return false;
    return to === undefined ? Boolean(reliable) : !reliable && this.audience[from].includes(to);
  }

  /**
   * Why no lie of a type can have this tag, if the type has lies and none can. Byzantine processes would then be silent
   * just where honest ones talk or listen.
   */
  whyNoLieHas(type: string, tag: unknown): string | undefined {
    const { lies, tags } = this.type(type);
    const hasLies = typeof lies === 'function' || Boolean(lies?.length);
    if (!this.hasLiars || !hasLies) return undefined;
    if (!tags) return tag === undefined ? undefined : 'it has a tag, but its type lists no tags for lies to have';
    const listed = cached(this.lieTags, type, () => new Set(this.tagsOf(type).map(sealedKey)));
    if (listed.has(sealedKey(tag))) return undefined;
    const fault = tag === undefined ? 'it has no tag' : `its tag ${savedKey(tag)} is not among the tags of its type`;
    return `${fault}, so no lie could stand in for it`;
  }

  /** The tags that the lies of a type may have. */
  tagsOf(type: string): readonly unknown[] {
    const { tags } = this.type(type);
    if (typeof tags === 'function') return blamed('tags', () => [...iterableFrom('tags', tags())], tags);
    return tags === 'processes' ? range(this.n) : tags || [undefined];
  }

  private liesOf(type: string, from: number, to: number | undefined, round?: number): Message[] {
    const { lies } = this.type(type);
    if (!lies || !this.canLie(type, from, to)) return [];
    return this.tagsOf(type).flatMap((tag) => {
      const values = valuesFrom('lies', typeof lies === 'function' ? lies({ from, to, tag, round }) : lies, lies);
      return values.map((value) => ({ from, type, tag, value }));
    });
  }
}
