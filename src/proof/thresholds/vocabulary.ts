// The processes and the messages that a model names. Both are finite, and are found by reading the model again until a
// reading meets no new one.
//
// A process is named if the model lists it among some `senders`, asks for its message, or compares a process's number
// with its own. All the others are anonymous, and the model treats them alike, since it has no way to tell them apart.
import { range } from '../../exact/combinatorics.js';
import { numberIn, type Bindings, type Formula, type Relation } from '../../exact/formula.js';
import { formulaOf, type Count } from '../../guard/counts.js';
import { compareData, sealedKey } from '../../guard/seal.js';
import { cached } from '../../kernel/memo.js';
import { Opaque, plain, Unfollowed } from './opaque.js';

/** A named process's number, or all the others. */
export type Role = number | 'anonymous';

/** The messages of one type and tag. */
export interface Topic {
  readonly key: string;
  readonly type: string;
  readonly tag: unknown;
}

export const topicOf = (type: string, tag: unknown): Topic => ({ key: sealedKey([type, tag]), type, tag });

const MOST_NAMED = 6;

export class Vocabulary {
  /** How many processes and messages are known. */
  size = 0;
  private readonly named = new Set<number>();
  private readonly messages = new Map<string, { topic: Topic; values: Map<string, unknown> }>();

  get roles(): Role[] {
    return [...[...this.named].sort(compareData), 'anonymous'];
  }

  /** A number that is no process's is ignored. */
  name(p: number): void {
    if (!Number.isSafeInteger(p) || p < 0 || this.named.has(p)) return;
    if (this.named.size === MOST_NAMED) throw new Unfollowed(`it singles out more than ${MOST_NAMED} processes`);
    this.named.add(p);
    this.size++;
  }

  add(topic: Topic, value: unknown): void {
    const { values } = cached(this.messages, topic.key, () => ({ topic, values: new Map() }));
    if (!values.has(sealedKey(value))) this.size++;
    values.set(sealedKey(value), value);
  }

  /** In the order in which a quorum prefers them. */
  valuesOf({ key }: Topic): unknown[] {
    return [...(this.messages.get(key)?.values.values() ?? [])].sort(compareData);
  }

  tagsOf(types: readonly string[]): unknown[] {
    const topics = [...this.messages.values()].map(({ topic }) => topic).filter(({ type }) => types.includes(type));
    return [...new Map(topics.map(({ tag }) => [sealedKey(tag), tag])).values()];
  }

  /** What a model gets as the number of a process. Processes of different `groups` are known to differ. */
  idOf(role: Role, group?: number): number | AnonymousId {
    return role === 'anonymous' ? new AnonymousId(this, group) : role;
  }
}

/** The number of any process that is not named. Comparing it with a constant names the processes that could differ. */
export class AnonymousId extends Opaque {
  readonly what = "a process's number";
  override readonly advice = 'only compare it with a constant, as in me.id === 0';

  constructor(
    private readonly vocabulary: Vocabulary,
    readonly group?: number,
  ) {
    super();
  }

  override compare(relation: Relation, other: unknown): boolean {
    if (other instanceof AnonymousId) {
      const areApart = this.group !== undefined && other.group !== undefined && this.group !== other.group;
      return relation === '=' && areApart ? false : this.refuse('compares another process with');
    }
    if (typeof other !== 'number' || !Number.isSafeInteger(other)) return super.compare(relation, other);
    const singledOut = relation === '=' ? [other] : range(Math.min(Math.max(0, other + 1), MOST_NAMED + 1));
    for (const p of singledOut) this.vocabulary.name(p);
    return relation === '>' || relation === '>=';
  }

  override isTruthy(): boolean {
    return !this.compare('=', 0);
  }
}

/** Whether a formula has a value at all sizes, and whether that is a whole number. */
function isWhole(formula: Formula, mayBeFraction = false): boolean {
  if (formula.op === 'name') return true;
  if (formula.op === 'number') return mayBeFraction || formula.value.den === 1n;
  const { op, args } = formula;
  if (op === '/') return mayBeFraction && numberIn(args[1])?.sign() === 1 && isWhole(args[0], true);
  if (op === 'sqrt' || op === 'binomial') return false;
  return args.every((arg) => isWhole(arg, mayBeFraction || op === 'floor' || op === 'ceil'));
}

/** A count that a model gives, as a formula in the free sizes. */
export function wholeFormula(count: unknown, sizes: Bindings): Formula {
  const isCount = typeof plain(count) === 'string' || Number.isSafeInteger(count);
  const formula = isCount ? formulaOf(count as Count, sizes) : undefined;
  if (formula && isWhole(formula)) return formula;
  throw new Unfollowed(`its count "${count}" may not be a whole number`, 'divide only by a constant, in floor or ceil');
}
