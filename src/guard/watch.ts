// Engines call a model's functions in any order, and remember the results. So a variable that outlives a call, and that
// a call changes, makes every verdict meaningless, even if two calls in a row agree.
//
// Before an engine runs, `watched` lists every value that the model's functions can reach through their variables. It
// lists them again afterwards, in the same order, and the first place at which the lists differ names the variable.
import { types } from 'node:util';
import { cached } from '../kernel/memo.js';
import type { Part } from '../kernel/model.js';
import { blame } from './blame.js';
import { originOf } from './define.js';
import { capturedBy, type Code } from './inspect.js';
import { ModelError } from './model-error.js';
import { placeOfCode, placeOfError } from './place.js';

/** A value that a function of the model can reach through one of its variables. */
interface Cell {
  readonly value: unknown;
  readonly variable: string;
  /** The function that has the variable. */
  readonly holder: unknown;
}

/** The keys and values that an object holds. No getter is called. */
function contents(data: object): unknown[] {
  if (types.isModuleNamespaceObject(data)) return [];
  if (data instanceof Map) return [...data].flat();
  if (data instanceof Set || types.isTypedArray(data)) return [...data];
  return Object.entries(Object.getOwnPropertyDescriptors(data)).flatMap(([key, { value }]) => [key, value]);
}

const writtenInModel = new WeakMap<object, boolean>();

const isModelCode = (value: unknown): value is Code =>
  typeof value === 'function' && cached(writtenInModel, value, () => placeOfCode(value) !== undefined);

const CONTAINERS: unknown[] = [undefined, Object, Array, Map, Set];

/** Helly's own objects keep caches, which do no harm. */
const isWatched = (data: object): boolean =>
  CONTAINERS.includes(data.constructor) || types.isTypedArray(data) || isModelCode(data.constructor);

/** Helly's proxies cannot be looked into: a draft that has outlived its handler is revoked, and a view of unknown length throws. */
const isObject = (value: unknown): value is object => Object(value) === value && !refusesToBeRead(value as object);

function refusesToBeRead(value: object): boolean {
  if (!types.isProxy(value)) return false;
  try {
    Reflect.get(value, 'constructor');
    Object.getOwnPropertyDescriptors(value);
    return false;
  } catch {
    return true;
  }
}

/** The model's functions among some data. */
function functionsIn(roots: readonly unknown[]): unknown[] {
  const found = new Set(roots);
  for (const value of found) {
    if (typeof value === 'object' && isObject(value)) for (const inner of contents(value)) found.add(inner);
  }
  return [...found].filter(isModelCode);
}

/** All that the functions can reach, breadth first. The size of a container is listed too, so that its growth shows. */
function snapshot(functions: readonly unknown[]): Cell[] {
  const cells: Cell[] = functions.map((value) => ({ value, variable: '', holder: value }));
  const seen = new Set<object>();
  for (const cell of cells) {
    const { value } = cell;
    if (!isObject(value) || seen.has(value)) continue;
    seen.add(value);
    if (typeof value === 'function') {
      if (!isModelCode(value)) continue;
      for (const [variable, held] of capturedBy(value)) cells.push({ value: held, variable, holder: value });
    } else if (isWatched(value)) {
      const inside = contents(value);
      for (const held of [inside.length, ...inside]) cells.push({ ...cell, value: held });
    }
  }
  return cells;
}

/** Runs an engine on a part. A mistake of the model gets a line, and so does state that it keeps between calls. */
export async function watched<T>(part: Part, engine: () => Promise<T>): Promise<T> {
  const origin = originOf(part);
  const functions = origin?.isBuiltIn ? [] : functionsIn([part, origin?.code]).reverse();
  const before = snapshot(functions);
  const requireUnchanged = (): void => {
    const after = snapshot(functions);
    const changed = before.find(({ value }, at) => !Object.is(value, after[at]?.value));
    if (!changed) return;
    const sentence = `The model keeps state between calls, in ${changed.variable}; a result may depend only on the arguments.`;
    throw new ModelError(sentence, { field: changed.variable }).within(changed.holder);
  };
  try {
    const result = await engine();
    requireUnchanged();
    return result;
  } catch (error) {
    if (!(error instanceof ModelError)) requireUnchanged();
    const isFromModel = error instanceof ModelError || placeOfError(error) !== undefined;
    throw isFromModel ? blame(error, 'The model', origin?.code) : error;
  }
}
