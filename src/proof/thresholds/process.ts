// What one process does, for all sizes. A rule's `upon` is run on every way to answer its questions, each of which is
// reduced to thresholds: "have so many senders been heard with such values?"
import { constant, type Bindings, type Formula } from '../../exact/formula.js';
import type { Relation } from '../../exact/formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { raise } from '../../guard/blame.js';
import { unprovable } from '../../guard/free-sizes.js';
import { placeOfCode } from '../../guard/place.js';
import { valuesFrom } from '../../guard/results.js';
import { repeatable, seal, sealedKey } from '../../guard/seal.js';
import { act, type Effect } from '../../protocol/processes/act.js';
import { ownCountsOf } from '../../protocol/processes/formulas.js';
import { typesOf, type Instance } from '../../protocol/processes/instance.js';
import type { NamedRule, Process } from '../../protocol/processes/spec.js';
import { isTrigger } from '../../protocol/processes/trigger.js';
import { followed, type Call } from './handlers.js';
import type { Interpreter } from './interpreter.js';
import { aware, Fields, Opaque, plain, truth, Unfollowed } from './opaque.js';
import { pathsOf, type Decide, type Path } from './paths.js';
import { topicOf, wholeFormula, type Role, type Topic, type Vocabulary } from './vocabulary.js';

/** One reading of a model. */
export interface Reading {
  /** The protocol at some sizes, of which nothing may be used that depends on them. */
  readonly instance: Instance;
  /** What the names in its formulas stand for. */
  readonly sizes: Bindings;
  readonly vocabulary: Vocabulary;
  readonly interpreter: Interpreter;
}

/** That an inbox has enough messages on a topic. */
export interface Threshold {
  readonly key: string;
  readonly topic: Topic;
  /** The messages that count. */
  readonly messages: readonly { readonly sender: Role; readonly value: unknown }[];
  /** The same, by `messageKey`. */
  readonly counted: ReadonlySet<string>;
  /** Their number is at least each of these. */
  readonly sizes: readonly Formula[];
}

export const messageKey = (sender: Role, value: unknown): string => `${sender} ${sealedKey(value)}`;

const ONE = constant(1);

/** The number of senders that a process has heard. */
class Tally extends Opaque {
  readonly what = 'a number of messages';
  override readonly advice = "ask inbox.atLeast(type, 'n - f') or inbox.quorum(type, 'n - f')";

  constructor(private readonly reaches: (size: number) => boolean) {
    super();
  }

  override compare(relation: Relation, other: unknown): boolean {
    if (typeof other !== 'number' || !Number.isSafeInteger(other)) return super.compare(relation, other);
    if (relation === '=') return this.reaches(other) && !this.reaches(other + 1);
    const least = relation === '>=' || relation === '<' ? other : other + 1;
    return this.reaches(least) === relation.startsWith('>');
  }

  override isTruthy(): boolean {
    return this.reaches(1);
  }
}

/** The questions of one call of `upon`, as thresholds. */
class Questions {
  /** The values that `quorum` and `from` gave. */
  readonly values: unknown[] = [];

  /** With `disguise`, the value at its position is replaced. */
  constructor(
    private readonly reading: Reading,
    private readonly sizes: Bindings,
    private readonly decide: Decide<Threshold>,
    private readonly disguise?: { readonly at: number; readonly value: unknown },
  ) {}

  /** Whether enough messages have come that `counts`. */
  reaches(topic: Topic, sizes: readonly Formula[], counts: (value: unknown, sender: Role) => boolean): boolean {
    const { instance, vocabulary } = this.reading;
    const heeded = vocabulary.roles.filter((role) => instance.heeds(topic.type, role as number));
    const messages = vocabulary
      .valuesOf(topic)
      .flatMap((value) => heeded.filter((role) => counts(value, role)).map((sender) => ({ sender, value })));
    const counted = messages.map(({ sender, value }) => messageKey(sender, value));
    const key = sealedKey([topic.key, counted, sizes.map(showFormula)]);
    return this.decide(key, { key, topic, messages, counted: new Set(counted), sizes });
  }

  inbox(tag: unknown, isFixed: boolean): Fields {
    const { instance, vocabulary, interpreter } = this.reading;
    const topicFor = (type: string): Topic => {
      const unlisted = instance.whyNoLieHas(plain(type), tag);
      return unlisted ? raise(`The inbox cannot be asked about ${type}: ${unlisted}.`) : topicOf(type, tag);
    };
    const passing = (where: unknown) => (value: unknown, sender: Role) =>
      where === undefined || truth(interpreter.call(where, [value, vocabulary.idOf(sender)]));
    const firstValue = (topic: Topic, sizes: Formula[], counts: ReturnType<typeof passing>): unknown => {
      const hasEnough = (value: unknown): boolean =>
        this.reaches(topic, sizes, (each, sender) => each === value && counts(each, sender));
      const value = vocabulary.valuesOf(topic).find(hasEnough);
      return this.values.push(value) - 1 === this.disguise?.at ? this.disguise.value : value;
    };
    const whoSent = (): never => {
      throw new Unfollowed('it asks who has been heard', 'ask inbox.quorum, inbox.atLeast or inbox.from');
    };
    const methods = {
      quorum: (type: string, size: unknown, where: unknown) =>
        firstValue(topicFor(type), [wholeFormula(size, this.sizes), ONE], passing(where)),
      atLeast: (type: string, size: unknown, where: unknown) =>
        this.reaches(topicFor(type), [wholeFormula(size, this.sizes)], passing(where)),
      count: (type: string, where: unknown) =>
        new Tally((size) => this.reaches(topicFor(type), [constant(size)], passing(where))),
      from: (type: string, sender: number) => {
        if (!Number.isInteger(plain(sender))) raise(`The sender of a ${type} message must be a process's number.`);
        vocabulary.name(sender);
        return firstValue(topicFor(type), [ONE], (_, role) => role === sender);
      },
      about: (other: unknown) =>
        isFixed
          ? raise('A rule that fires for each tag may read only the messages with that tag.')
          : this.inbox(seal(plain(other)), false),
      senders: whoSent,
      view: whoSent,
    };
    const getters = Object.entries(methods).map(([name, method]) => [name, () => aware(method)] as const);
    return new Fields('the inbox', Object.fromEntries(getters));
  }
}

/** The inputs that the processes of a role may have; `null` stands for none. */
export function inputsOf({ instance, vocabulary, interpreter }: Reading, role: Role, isFaulty: boolean): unknown[] {
  const listedBy = (field: 'inputs' | 'wrongInputs'): readonly unknown[] => {
    const list = instance.protocol[field];
    const given = (): unknown[] => followed(interpreter, (call) => plain(call(list, vocabulary.idOf(role)) as []));
    return list ? repeatable(field, () => valuesFrom(field, given()), list) : [];
  };
  const inputs = [...listedBy('inputs'), ...(isFaulty ? listedBy('wrongInputs') : [])];
  return inputs.length > 0 ? inputs : [null];
}

/** The values that a Byzantine process may send, on each topic. */
export function liesOf({ instance, interpreter }: Reading): { topic: Topic; values: readonly unknown[] }[] {
  const differing = (): never => {
    throw new Unfollowed('its lies depend on their sender or receiver', 'list the same lies for all');
  };
  return instance.types.flatMap((type) => {
    const { lies } = instance.type(type);
    return (lies ? instance.tagsOf(type) : []).map((tag) => {
      const getters = { from: differing, to: differing, tag: () => tag, round: () => undefined };
      const context = new Fields('the context of a lie', getters);
      const given = (): unknown => (typeof lies === 'function' ? interpreter.call(lies, [context]) : lies);
      const values = repeatable('lies', () => valuesFrom('lies', plain(given() as []), lies), lies);
      return { topic: topicOf(type, seal(tag)), values };
    });
  });
}

/** The code of the processes that have one role and one input. */
export class ProcessCode {
  /** The rules that have read or changed the state. */
  readonly stateful = new Set<NamedRule>();

  constructor(
    private readonly reading: Reading,
    private readonly role: Role,
    private readonly input: unknown,
  ) {}

  start(): Effect {
    const { instance, interpreter } = this.reading;
    const { initial, start } = instance.protocol;
    const first = (): unknown => followed(interpreter, (call) => seal(sealable(call(initial, this.self({})))));
    const state = initial ? repeatable('initial', first, initial) : undefined;
    return start ? repeatable('start', () => this.effect(state, start), start) : { state, sends: [] };
  }

  /** Each way in which a rule's `upon` can go, with the effect of `run` if the rule then fires. */
  attempts(rule: NamedRule, tag: unknown, state: unknown): Path<Threshold, Effect | undefined>[] {
    const what = `The rule ${rule.name}`;
    return pathsOf(`the rule ${rule.name}`, (decide: Decide<Threshold>) => {
      const trigger = repeatable(what, () => this.trigger(rule, tag, state, decide), rule.upon);
      if (!isTrigger(trigger)) return undefined;
      return repeatable(what, () => this.effect(state, rule.run, rule, trigger, tag), rule.run);
    });
  }

  private trigger(rule: NamedRule, tag: unknown, state: unknown, decide: Decide<Threshold>): unknown {
    const { reading } = this;
    const isFixed = rule.each !== undefined;
    const me = this.self({ state: () => (this.stateful.add(rule), state) });
    const sizes = ownCountsOf(rule)?.sizes ?? reading.sizes;
    const upon = (disguise?: { at: number; value: unknown }): { result: unknown; values: unknown[] } =>
      followed(reading.interpreter, (call) => {
        const questions = new Questions(reading, sizes, decide, disguise);
        const isHeard = (type: string): boolean => questions.reaches(topicOf(type, tag), [ONE], () => true);
        const isTried = !isFixed || typesOf(rule).some(isHeard);
        const result = isTried ? call(rule.upon, questions.inbox(tag, isFixed), me, tag) : undefined;
        return { result: seal(sealable(result)), values: questions.values };
      });
    const { result, values } = upon();
    if ((result === null || result === false) && values.at(-1) === result) {
      const marker = seal({});
      const passesOn = (): boolean => upon({ at: values.length - 1, value: marker }).result === marker;
      if (passesOn()) {
        const deed = `the rule ${rule.name} gives a message's value ${result}, which means "do not fire"`;
        throw unprovable(deed, placeOfCode(rule.upon), 'ask inbox.atLeast, or wrap the value in a list');
      }
    }
    return result;
  }

  private effect(state: unknown, code: unknown, rule?: NamedRule, ...args: unknown[]): Effect {
    const { instance, interpreter } = this.reading;
    const self = { id: this.role === 'anonymous' ? instance.n - 1 : this.role, input: this.input, state };
    const run = (call: Call): Effect => act(instance, self, (me) => call(code, this.acting(me, rule), ...args));
    return followed(interpreter, run);
  }

  private acting(me: Process, rule?: NamedRule): Fields {
    const touchState = (): unknown => rule && this.stateful.add(rule);
    const toOne = aware((): never => {
      throw new Unfollowed('it sends to one receiver', 'use me.broadcast');
    });
    const getters = {
      state: () => (touchState(), me.state),
      broadcast: () => aware((...args: [string, unknown, unknown]) => me.broadcast(...plain(args))),
      output: () => aware((value: unknown) => me.output(plain(value))),
      send: () => toOne,
      request: () => toOne,
    };
    return this.self(getters, { state: (next) => (touchState(), (me.state = next)) });
  }

  private self(getters: Fields['getters'], setters?: Fields['setters']): Fields {
    const id = this.reading.vocabulary.idOf(this.role);
    return new Fields('the process', { id: () => id, input: () => this.input, ...getters }, setters);
  }
}

/** Interpreted code puts nothing opaque inside data, so only the value itself can be. */
const sealable = (value: unknown): unknown => (value instanceof Opaque ? plain(value) : value);
