// A list of values whose length is unknown. A model can hand it to the operations of `Space`, and
// can learn nothing about it. So one call of an update on such a view shows what the update computes
// from views of every size.
import type { Condition, Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { refuse } from '../../guard/free-sizes.js';
import { expressionOf, type Expression, type ValueSort } from './expression.js';
import { lengthOf, type List } from './list.js';

/** A count: its number, or a formula if it depends on a free size or on the length of a view. */
export type Amount = number | Formula;

export interface OpaqueList {
  readonly list: List<Expression>;
  readonly sort: ValueSort;
  readonly dim: number;
}

const lists = new WeakMap<object, OpaqueList>();

/** The list behind an array that a model hands over, if the array is an opaque one. */
export const opaqueListIn = (values: unknown): OpaqueList | undefined => lists.get(values as object);

/** What a model can write in place of a use of a list, by the name of the field that the use reads. */
function adviceOn(field: string | symbol): [deed: string, advice: string] {
  if (field === 'length') return ['reads the length of a list', "write `size` in a formula, such as 'size - (n - f)'"];
  if (field === 'slice') return ['slices a list', "write `space.withoutExtremes(list, 'f')`"];
  if (field === 'filter') return ['filters a list', "write `space.everyNth(list, '2f')` or `space.withoutExtremes`"];
  if (field === 'at' || /^\d+$/.test(String(field)))
    return ['takes one value of a list', "write `space.rank(list, 'f')`, `space.median(list)` or `turn.own`"];
  return [
    'goes through the values of a list',
    "write `list.concat([own])` to add a value, and `space.mapSubsets(list, 'n - f', rule)` in place of `combinations`",
  ];
}

function refuseUse(field: string | symbol): never {
  const [deed, advice] = adviceOn(field);
  return refuse(`its update ${deed}`, advice);
}

/** Any array of values of this sort and dimension, as a list. */
export function listOf(values: readonly unknown[], sort: ValueSort, dim: number): List<Expression> {
  const opaque = opaqueListIn(values);
  if (!opaque) return { of: 'values', values: Array.from(values, (value) => expressionOf(value, dim, sort)) };
  if (opaque.sort === sort && opaque.dim === dim) return opaque.list;
  return refuse(`its update gives a list of ${opaque.sort}s to an operation that takes another kind`);
}

/** The array by which a model holds a list. Its only method is `concat`. */
export function opaqueList<T>(opaque: OpaqueList): T[] {
  const { list, sort, dim } = opaque;
  const added = (more: unknown): List<Expression> => {
    try {
      return listOf(Array.isArray(more) ? more : [more], sort, dim);
    } catch {
      // A real list takes anything, so an error that the model could catch would tell the two apart.
      return refuse(`its update adds something other than a ${sort} to a list of ${sort}s`);
    }
  };
  const concat = (...more: unknown[]): T[] =>
    opaqueList({ sort, dim, list: { of: 'joined', lists: [list, ...more.map(added)] } });
  const inspect = (): never => refuseUse(Symbol.iterator);
  const array = new Proxy<T[]>([], {
    get: (_, field) => (field === 'concat' ? concat : refuseUse(field)),
    ...{ has: inspect, ownKeys: inspect, getOwnPropertyDescriptor: inspect, isExtensible: inspect },
    ...{ set: inspect, defineProperty: inspect, deleteProperty: inspect },
  });
  lists.set(array, opaque);
  return array;
}

export function amountIn(values: readonly unknown[]): Amount {
  const opaque = opaqueListIn(values);
  return opaque ? lengthOf(opaque.list) : values.length;
}

let demands: Condition[] | undefined;

/**
 * Runs a model's code, and lists what its operations demanded of the counts. Where all of that
 * holds, no operation throws, so a run with real values takes the same path through the code.
 */
export function withDemands<T>(code: () => T): { result: T; demands: Condition[] } {
  const [outer, own] = [demands, []];
  demands = own;
  try {
    return { result: code(), demands: own };
  } finally {
    demands = outer;
  }
}

export function demand(condition: Condition): void {
  if (!demands) refuse('it computes with a free size outside an update');
  demands.push(condition);
}

/** Whether `a + b <= most`. If that is not known yet, it is demanded, and taken to hold. */
export function fits(a: Amount, b: Amount, most: Amount): boolean {
  if (typeof a === 'number' && typeof b === 'number' && typeof most === 'number') return a + b <= most;
  demand(holds`${a} + ${b} <= ${most}`);
  return true;
}

export const asFormula = (amount: Amount): Formula => formula`${amount}`;
