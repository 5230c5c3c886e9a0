// An opaque value stands for something that depends on the sizes, such as a process's number or a list with an entry
// for each process. `interpreter.ts` shows it every operation that the model applies to it. It answers those whose
// result it can state for all sizes, and refuses the others.
import { types } from 'node:util';
import { isDraft } from 'immer';
import type { Relation } from '../../exact/formula.js';
import { Rational } from '../../exact/rational.js';

/** The model does something that cannot be followed for all sizes. The interpreter adds the line. */
export class Unfollowed extends Error {
  constructor(
    deed: string,
    readonly advice?: string,
  ) {
    super(deed);
  }
}

/** What the body of a loop returns from its function. */
export interface Returned {
  readonly value: unknown;
}

/** It never stands for `null` or `undefined`. */
export abstract class Opaque {
  /** A noun phrase for what it stands for. */
  abstract readonly what: string;
  /** What a model may do with it. */
  readonly advice?: string;

  field(key: unknown): unknown {
    return this.refuse(typeof key === 'string' ? `uses ${key} of` : 'indexes');
  }

  /** Whether it stands in this relation to another value. */
  compare(_relation: Relation, _other: unknown): boolean {
    return this.refuse('compares');
  }

  compute(_operator: string, _left: unknown, _right: unknown): unknown {
    return this.refuse('computes with');
  }

  isTruthy(): boolean {
    return this.refuse('tests');
  }

  /** `[...this]` */
  toList(): unknown {
    return this.refuse('lists');
  }

  /** `for (const item of this)`, until a turn returns. */
  loop(_turn: (item: unknown) => Returned | undefined): Returned | undefined {
    return this.refuse('loops over');
  }

  /** `new Set(this)` */
  toSet(): unknown {
    return this.refuse('makes a set of');
  }

  refuse(verb: string): never {
    throw new Unfollowed(`it ${verb} ${this.what}`, this.advice);
  }
}

/** An object of Helly's, such as `me`, some of whose fields are opaque. */
export class Fields extends Opaque {
  constructor(
    readonly what: string,
    readonly getters: Readonly<Record<string, () => unknown>>,
    readonly setters: Readonly<Record<string, (value: unknown) => void>> = {},
  ) {
    super();
  }

  override field(key: unknown): unknown {
    return typeof key === 'string' && Object.hasOwn(this.getters, key) ? this.getters[key]() : super.field(key);
  }
}

export type Callable = (...args: unknown[]) => unknown;

const awareFunctions = new WeakSet<object>();

/** Marks a function that may be given opaque values. */
export function aware<F extends (...args: never[]) => unknown>(code: F): F {
  awareFunctions.add(code);
  return code;
}

export const isAware = (code: object): code is Callable => awareFunctions.has(code);

export const isObject = (value: unknown): value is object => Object(value) === value;

export const truth = (value: unknown): boolean => (value instanceof Opaque ? value.isTruthy() : Boolean(value));

const PLAIN: readonly unknown[] = [null, ...[Object, Array, Set, Map].map(({ prototype }) => prototype)];

/** The value, if it has nothing opaque in it and no code that JavaScript could call unseen. */
export function plain<T>(value: T): T {
  if (value instanceof Opaque) value.refuse('passes on');
  if (!isObject(value) || value instanceof Rational) return value;
  if (isDraft(value)) return value;
  const hasCode = types.isProxy(value) || Object.getOwnPropertySymbols(value).length > 0;
  if (hasCode || !PLAIN.includes(Object.getPrototypeOf(value))) throw new Unfollowed('it uses what is not plain data');
  if (value instanceof Set || value instanceof Map) for (const item of value) plain(item);
  else for (const { get, value: item } of Object.values(Object.getOwnPropertyDescriptors(value))) plain(get ?? item);
  return value;
}

/** Whether two equal objects are one and the same depends on which processes they came from. */
export function primitive<T>(value: T): T {
  if (isObject(plain(value))) throw new Unfollowed('it compares objects by identity', 'use sameData');
  return value;
}

const FLIPPED = { '<': '>', '<=': '>=', '=': '=', '>=': '<=', '>': '<' } as const;

/** A comparison of which one side is opaque. */
export const compared = (left: unknown, relation: Relation, right: unknown): boolean =>
  left instanceof Opaque ? left.compare(relation, right) : (right as Opaque).compare(FLIPPED[relation], left);

export const isNothing = (value: unknown): boolean => value === undefined || value === null;

/** `left === right` */
export function same(left: unknown, right: unknown): boolean {
  if (isNothing(left) || isNothing(right)) return left === right;
  if (left instanceof Opaque || right instanceof Opaque) return compared(left, '=', right);
  return (isObject(left) && isObject(right) ? primitive(left) : left) === right;
}
