// A model that never reads a size is the same model at every size. So in a check for all sizes, a
// model gets parameters whose free sizes cannot be read: an attempt ends the proof, with its line. No
// stand-in for a number would do, since none can see a test such as `f === 41`.
import type { Params } from '../kernel/params.js';
import { placeOfError, showPlace, type Place } from './place.js';

export const SIZES = ['n', 'f', 'd', 'ts', 'ta'] as const;

export type Size = (typeof SIZES)[number];

/** For each size that is free, the unknown that stands for it. Sizes that are always equal share one. */
export type FreeSizes = Readonly<Partial<Record<Size, Size>>>;

/** The model does something that a prover cannot follow. The message is a clause that says what. */
export class Unprovable extends Error {
  /** The function that describes the model, if that was running. */
  code?: unknown;
}

export const unprovable = (deed: string, place: Place | undefined, advice?: string): Unprovable =>
  new Unprovable(`${deed}${place ? ` (${showPlace(place)})` : ''}${advice ? `; ${advice}` : ''}`);

/** The model may catch a refusal, so the first one of the call that is under way is kept here too. */
let attempt: { refusal?: Unprovable } | undefined;

/** Ends a call of the model's code, at the model's line. `deed` is a clause such as "it reads n". */
export function refuse(deed: string, advice?: string): never {
  const refusal = unprovable(deed, placeOfError(new Error()), advice);
  if (attempt) attempt.refusal ??= refusal;
  throw refusal;
}

/** Runs a model's code. If that is refused anything, this throws the `Unprovable`, whatever the code did next. */
export function unlessRefused<T>(code: () => T): T {
  const [outer, own]: (typeof attempt)[] = [attempt, {}];
  attempt = own;
  try {
    const result = code();
    if (own!.refusal) throw own!.refusal;
    return result;
  } catch (error) {
    throw own!.refusal ?? error;
  } finally {
    attempt = outer;
  }
}

const freeSizes = new WeakMap<object, FreeSizes>();

export const freeSizesOf = (params: Params): FreeSizes => freeSizes.get(params) ?? {};

export const hasFreeSizes = (params: Params): boolean => freeSizes.has(params);

/** The value of a size, unless it is free. */
export const fixedSize = (params: Params, size: Size): number | undefined =>
  freeSizesOf(params)[size] ? undefined : params[size];

/** What to do in place of reading a free size. */
export const formulaAdvice = (size: string): string =>
  `write what depends on ${size} as a formula in quotes, such as 'n - f' in place of n - f`;

/** These parameters, except that the free sizes refuse to be read. Spreading them reads them. */
export function withFreeSizes(fixed: Partial<Params>, free: FreeSizes): Params {
  const params = { ...fixed } as Params;
  for (const size of Object.keys(free)) {
    const advice = formulaAdvice(size);
    Object.defineProperty(params, size, { enumerable: true, get: () => refuse(`it reads ${size}`, advice) });
  }
  freeSizes.set(params, free);
  return params;
}
