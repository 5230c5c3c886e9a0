// The parts of JavaScript's library that interpreted code may use. None of them changes anything, and each is given only
// plain data, so they run as they are.
import { types } from 'node:util';
import { isDraft } from 'immer';
import { range } from '../../exact/combinatorics.js';
import { hasFreeSizes } from '../../guard/free-sizes.js';
import { sameData } from '../../kernel/data.js';
import type { Params } from '../../kernel/params.js';
import { showData } from '../../protocol/processes/narrate.js';
import { isAware, Opaque, plain, primitive, same, truth, Unfollowed, type Callable } from './opaque.js';

export const GLOBALS: ReadonlyMap<string, unknown> = new Map(
  Object.entries({ undefined, Infinity, Array, Boolean, JSON, Math, Number, Object, Set, String }),
);

const methods = <T>(owner: T, ...names: (keyof T)[]): unknown[] => names.map((name) => owner[name]);

const WITH_PREDICATE = methods(Array.prototype, 'every', 'some', 'filter', 'find', 'findIndex');
const WITH_CALLBACK = [...WITH_PREDICATE, ...methods(Array.prototype, 'flatMap', 'map', 'reduce', 'toSorted')];
const BY_IDENTITY = [
  ...methods(Array.prototype, 'includes', 'indexOf'),
  ...methods(Set.prototype, 'has'),
  ...methods(Map.prototype, 'has', 'get'),
];
const UNARY: readonly unknown[] = [Boolean, Number, String, showData];

const BUILT_INS: ReadonlySet<unknown> = new Set([
  ...[WITH_CALLBACK, BY_IDENTITY, UNARY].flat(),
  ...methods(Array.prototype, 'at', 'concat', 'flat', 'join', 'slice'),
  ...methods(String.prototype, 'endsWith', 'includes', 'slice', 'startsWith'),
  ...methods(Math, 'abs', 'ceil', 'floor', 'max', 'min'),
  ...methods(Object, 'entries', 'keys', 'values'),
  ...[Array.from, Array.isArray, JSON.stringify, range, sameData],
]);

export const isBuiltIn = (code: unknown): code is Callable => BUILT_INS.has(code);

/** Calls a built-in. Its callback is called through `call`. */
export function callBuiltIn(
  code: Callable,
  receiver: unknown,
  args: readonly unknown[],
  call: (code: unknown, args: unknown[]) => unknown,
): unknown {
  const isMethod = typeof receiver === 'string' || [Array, Set, Map].some((kind) => receiver instanceof kind);
  const self = isMethod ? plain(receiver) : undefined;
  const [first] = args;
  if (code === Array.prototype.includes && first instanceof Opaque && args.length === 1)
    return (self as unknown[]).some((item) => same(item, first));
  if (code === Array.from && first instanceof Opaque && args.length === 1) return first.toList();
  if (BY_IDENTITY.includes(code)) primitive(first);
  const result = WITH_PREDICATE.includes(code) ? truth : plain;
  const callback = (...inner: unknown[]): unknown => result(call(first, inner));
  const hasCallback = WITH_CALLBACK.includes(code) && typeof first === 'function';
  const given = (UNARY.includes(code) ? args.slice(0, 1) : args).map((arg, at) =>
    hasCallback && at === 0 ? callback : plain(arg),
  );
  return code.apply(self, given);
}

/** Loaders of TypeScript turn an import into an object with getters. */
const isModule = (holder: object): boolean =>
  Reflect.get(holder, Symbol.toStringTag) === 'Module' || Reflect.get(holder, '__esModule') === true;

function hasGetter(holder: object | null, key: PropertyKey): boolean {
  if (holder === null) return false;
  const descriptor = Object.getOwnPropertyDescriptor(holder, key);
  return descriptor ? descriptor.get !== undefined : hasGetter(Object.getPrototypeOf(holder), key);
}

/** `holder[key]`, unless that would run code of the model's unseen. */
export function fieldOf(holder: unknown, key: unknown): unknown {
  if (holder instanceof Opaque) return holder.field(key);
  if (key instanceof Opaque) key.refuse('indexes a list by');
  const name = primitive(key) as PropertyKey;
  if (typeof holder === 'function' && isAware(holder)) throw new Unfollowed('it looks into a function');
  const object = Object(holder) as object;
  const isSize = name === 'size' && [Set.prototype, Map.prototype].includes(Object.getPrototypeOf(object));
  const runsCode = !isDraft(object) && (types.isProxy(object) || hasGetter(object, name));
  if (runsCode && !isSize && !hasFreeSizes(object as Params) && !isModule(object))
    throw new Unfollowed(`it reads ${String(name)} through a getter`, 'use a plain field');
  return (holder as Record<PropertyKey, unknown>)[name];
}
