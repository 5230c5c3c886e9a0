// What a process has received, and the questions that its rules ask about it. The plain interpreter answers them from
// the messages that have really arrived. The quorum explorer gives the same rules its own answers.
import { raise } from '../../guard/blame.js';
import type { Count } from '../../guard/counts.js';
import { compareData, seal, sealedKey } from '../../guard/seal.js';
import { compareText } from '../../kernel/data.js';
import type { Instance } from './instance.js';
import type { Inbox, Message } from './spec.js';

/** What has been heard of one type and tag, by sender. */
export interface Topic {
  readonly type: string;
  readonly tag?: unknown;
  readonly heard: ReadonlyMap<number, unknown>;
}

/** An inbox lists its topics in this order: by type, and then by tag. */
export function compareTopics(a: Omit<Topic, 'heard'>, b: Omit<Topic, 'heard'>): number {
  if (a.type !== b.type) return compareText(a.type, b.type);
  return a.tag === b.tag ? 0 : compareData(a.tag, b.tag);
}

/**
 * The position of an item in a sorted list. If it is absent, this is `~at`, which is negative, where it belongs at
 * `at`.
 */
export function locate<T, K>(list: readonly T[], item: K, compare: (a: T, b: K) => number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compare(list[middle], item);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return ~low;
}

const NOTHING: ReadonlyMap<number, unknown> = seal(new Map());

export function heardOf(topics: readonly Topic[], topic: Omit<Topic, 'heard'>): ReadonlyMap<number, unknown> {
  const at = locate(topics, topic, compareTopics);
  return at < 0 ? NOTHING : topics[at].heard;
}

export const hasHeard = (topics: readonly Topic[], message: Message): boolean =>
  heardOf(topics, message).has(message.from);

/** The topics with one more message, unless it is not the first of its kind. */
export function withMessage(topics: readonly Topic[], message: Message, value = message.value): readonly Topic[] {
  const { type, tag, from } = message;
  const at = locate(topics, message, compareTopics);
  if (at < 0) return topics.toSpliced(~at, 0, { type, tag, heard: new Map([[from, value]]) });
  if (topics[at].heard.has(from)) return topics;
  return topics.with(at, { type, tag, heard: new Map(topics[at].heard).set(from, value) });
}

type Filter = (value: unknown, from: number) => boolean;

/** One call of a method of `Inbox`, as data. */
export type InboxQuestion = { readonly type: string; readonly tag: unknown } & (
  | { readonly kind: 'quorum'; readonly size: number; readonly where?: Filter }
  | { readonly kind: 'from'; readonly sender: number }
  | { readonly kind: 'count' | 'senders' | 'view'; readonly where?: Filter }
);

/** An inbox that passes each question to `ask`. A `fixed` one shows its own tag only. */
export class AskedInbox implements Inbox {
  constructor(
    private readonly instance: Instance,
    private readonly ask: (question: InboxQuestion) => unknown,
    private readonly counts = instance.counts,
    private readonly tag?: unknown,
    private readonly fixed = false,
  ) {}

  quorum(type: string, count: Count, where?: Filter): unknown {
    const size = this.counts.of(count);
    if (!Number.isInteger(size)) raise(`A quorum of ${type} needs a whole number, not ${size}.`);
    return this.checkAndAsk({ kind: 'quorum', type, tag: this.tag, size: Math.max(1, size), where });
  }

  atLeast(type: string, count: Count, where?: Filter): boolean {
    const size = this.counts.of(count);
    if (!Number.isInteger(size)) raise(`A count of ${type} needs a whole number, not ${size}.`);
    return this.count(type, where) >= size;
  }

  from(type: string, sender: number): unknown {
    if (!Number.isInteger(sender)) raise(`The sender of a ${type} message must be a process's number, not ${sender}.`);
    return this.checkAndAsk({ kind: 'from', type, tag: this.tag, sender });
  }

  count(type: string, where?: Filter): number {
    return this.checkAndAsk({ kind: 'count', type, tag: this.tag, where }) as number;
  }

  senders(type: string, where?: Filter): ReadonlySet<number> {
    return this.checkAndAsk({ kind: 'senders', type, tag: this.tag, where }) as ReadonlySet<number>;
  }

  view(type: string, where?: Filter): ReadonlyMap<number, unknown> {
    return this.checkAndAsk({ kind: 'view', type, tag: this.tag, where }) as ReadonlyMap<number, unknown>;
  }

  about(tag: unknown): Inbox {
    if (this.fixed) raise('A rule that fires for each tag may read only the messages with that tag.');
    return new AskedInbox(this.instance, this.ask, this.counts, seal(tag));
  }

  private checkAndAsk(question: InboxQuestion): unknown {
    const { type, tag } = question;
    if (this.instance.type(type).repeats) raise(`Only on can read ${type}, which repeats.`);
    if (question.kind !== 'from' && question.where !== undefined && typeof question.where !== 'function')
      raise(`A filter of ${type} messages must be a function.`);
    const unlisted = this.instance.whyNoLieHas(type, tag);
    if (unlisted) raise(`The inbox cannot be asked about ${type}: ${unlisted}.`);
    return this.ask(question);
  }
}

/** The values that `size` senders agree on, in a fixed order. */
function quorums(heard: ReadonlyMap<number, unknown>, size: number): unknown[] {
  if (heard.size < size) return [];
  const tallies = new Map<string, number>();
  const values: unknown[] = [];
  for (const value of heard.values()) {
    const key = sealedKey(value);
    const tally = (tallies.get(key) ?? 0) + 1;
    tallies.set(key, tally);
    if (tally === size) values.push(value);
  }
  return values.sort(compareData);
}

/** Answers questions from what has really been received. `onTie` hears of a quorum that two values reach. */
export const answerFrom =
  (topics: readonly Topic[], onTie?: () => void) =>
  (question: InboxQuestion): unknown => {
    const heard = heardOf(topics, question);
    if (question.kind === 'from') return heard.get(question.sender);
    const { kind, where } = question;
    const view = where ? new Map([...heard].filter(([from, value]) => where(value, from))) : heard;
    if (kind === 'quorum') {
      const values = quorums(view, question.size);
      if (values.length > 1) onTie?.();
      return values[0];
    }
    if (kind === 'count') return view.size;
    return seal(kind === 'view' ? view : new Set(view.keys()));
  };
