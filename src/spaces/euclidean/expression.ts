// The expressions that a model's code builds, and the opaque handles by which it holds them. An
// expression is a directed acyclic graph: a value that is used twice is one node.
import type { Formula } from '../../exact/formula.js';
import type { Polytope } from '../../exact/polytope.js';
import type { Rational } from '../../exact/rational.js';
import type { Vector } from '../../exact/vector.js';
import { ModelError } from '../../guard/model-error.js';
import type { List } from './list.js';

/** A concrete value of a protocol in R^d. */
export type Value = Vector | Polytope;

export type ValueSort = 'point' | 'region';

/** `operations.ts` says what each means. */
export type OperationName =
  | 'mean'
  | 'safe'
  | 'average'
  | 'some'
  | 'any'
  | 'barycenter'
  | 'minimiser'
  | 'midpoint'
  | 'end'
  | 'rank'
  | 'survivors'
  | 'survivor'
  | 'tverberg'
  | 'trim'
  | 'coordinate'
  | 'assemble';

/** A concave cost function, and a bound on its slope. */
export interface Cost {
  readonly at: (x: Vector) => Rational;
  readonly lipschitz: Rational;
}

/**
 * What a model computed, as an expression. The explorer evaluates it, and the prover describes it
 * to Z3.
 */
export interface Expression {
  /**
   * A `leaf` is a value that was sent. It has a `value` in a concrete run, and only its number `k`
   * in a proof.
   */
  readonly op: OperationName | 'leaf' | 'constant';
  readonly sort: ValueSort;
  readonly dim: number;
  readonly args: readonly Expression[];
  /** The operation's number: how many to trim, an axis or a rank. */
  readonly k: number;
  readonly value?: Value;
  readonly cost?: Cost;
  /** For `trim`: the sets of arguments that may go together, by position. */
  readonly sets?: readonly (readonly number[])[];
  /** In place of `args`, if the operation was given an opaque list. */
  readonly list?: List<Expression>;
  /** In place of `k`, if that depends on a free size or on the length of an opaque list. */
  readonly count?: Formula;
}

/** Reads a handle's private field. Only this module can, so a model cannot. */
let nodeIn: (handle: Handle) => Expression;

/**
 * A model holds its values only through these, so it behaves the same whether they are concrete or
 * not.
 */
abstract class Handle {
  readonly #node: Expression;

  constructor(node: Expression) {
    this.#node = node;
  }

  static {
    nodeIn = (handle) => handle.#node;
  }

  [Symbol.toPrimitive](): never {
    return opaque();
  }
}

function opaque(): never {
  throw new ModelError(
    'A value is not a number; compute with the operations of `space`, or read it with `space.coordinates`.',
  );
}

// Otherwise `v[0] > 0` would be false for every value, and a branch on it would pass unseen.
for (const name of ['0', '1', '2', 'x', 'y', 'z', 'length', 'value', 'toJSON']) {
  Object.defineProperty(Handle.prototype, name, { get: opaque });
}

/** A point of the space. */
export class Point extends Handle {
  readonly sort = 'point';
}

/** A convex polytope, such as a safe area. */
export class Region extends Handle {
  readonly sort = 'region';
}

export const freshHandle = (node: Expression): Point | Region =>
  node.sort === 'point' ? new Point(node) : new Region(node);

type HandleMaker = (node: Expression, copiedFrom?: readonly Expression[]) => Point | Region;

let makeHandle: HandleMaker = freshHandle;

/**
 * The object by which a model holds an expression. Every value that a model gets comes from here.
 * If the expression is a copy of another with some values filled in, `copiedFrom` lists that one and those.
 */
export const handleOf = <H extends Point | Region = Point | Region>(
  node: Expression,
  copiedFrom?: readonly Expression[],
): H => makeHandle(node, copiedFrom) as H;

/** Runs a model's code with `make` in charge of the objects that it gets. */
export function withHandles<T>(make: HandleMaker, run: () => T): T {
  const outer = makeHandle;
  makeHandle = make;
  try {
    return run();
  } finally {
    makeHandle = outer;
  }
}

function describeStray(value: unknown): string {
  if (typeof value === 'number') return `the floating-point value ${value}`;
  return Array.isArray(value) ? 'an array' : typeof value;
}

/**
 * The expression behind a value that a model hands over, which must be of this dimension and sort,
 * if given.
 */
export function expressionOf(handle: unknown, dim?: number, sort?: ValueSort): Expression {
  if (!(handle instanceof Handle)) {
    throw new ModelError(`Expected a ${sort ?? 'point or region'} of the space, but got ${describeStray(handle)}.`);
  }
  const node = nodeIn(handle);
  if (sort && node.sort !== sort) throw new ModelError(`Expected a ${sort}, but got a ${node.sort}.`);
  if (dim !== undefined && node.dim !== dim)
    throw new ModelError(`Expected a value in ${dim} dimensions, but got one in ${node.dim}.`);
  return node;
}

export const leaf = (sort: ValueSort, dim: number, k: number, value?: Value): Expression => ({
  op: 'leaf',
  sort,
  dim,
  args: [],
  k,
  value,
});

/** Each node below `roots` once, arguments first. */
export function subexpressions(roots: readonly Expression[]): Expression[] {
  const seen = new Set<Expression>();
  const visit = (node: Expression): void => {
    if (seen.has(node)) return;
    node.args.forEach(visit);
    seen.add(node);
  };
  roots.forEach(visit);
  return [...seen];
}

/** Whether the order of the arguments matters. Every other operation takes them as a multiset. */
export const isOrdered = ({ op }: Expression): boolean => op === 'assemble' || op === 'trim';

/**
 * Whether the operation is an arbitrary pick, which may give another result each time on the same
 * arguments.
 */
export const isArbitrary = ({ op }: Expression): boolean =>
  op === 'any' || op === 'minimiser' || op === 'tverberg' || op === 'trim';

/** Each safe area below `roots` once. */
export const safeAreasIn = (roots: readonly Expression[]): Expression[] =>
  subexpressions(roots).filter(({ op }) => op === 'safe');
