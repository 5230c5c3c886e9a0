// Wherever a model gives a count or a factor, it may give a formula in the sizes. This file reads
// those, and blames the model for one that does not parse or has no fitting value.
import { Factor } from '../exact/factor.js';
import { constant, factorAt, factorFormula, FormulaError, named, numberIn, substituted } from '../exact/formula.js';
import type { Bindings, Formula } from '../exact/formula.js';
import { formula, parseFormula } from '../exact/parse-formula.js';
import { Rational, type RationalLike } from '../exact/rational.js';
import { cachedUpTo } from '../kernel/memo.js';
import type { Params } from '../kernel/params.js';
import { capitalised } from '../kernel/words.js';
import { freeSizesOf, SIZES } from './free-sizes.js';
import { ModelError } from './model-error.js';

/** A whole number, or a formula for one, such as `'n - f'`. */
export type Count = number | string;

/**
 * What each size stands for: its number or, if it is free, its name. With one fault limit, ts and ta
 * are f. With two, f is ts.
 */
export function sizesOf(params: Params): Bindings {
  const free = freeSizesOf(params);
  return Object.fromEntries(SIZES.map((size) => [size, free[size] ? named(free[size]) : params[size]]));
}

/** The same for a condition on the sizes, in which ω is the Helly number of R^d. */
export function sizesAndHellyNumber(params: Params): Bindings {
  const sizes = sizesOf(params);
  return { ...sizes, ω: formula`${sizes.d!} + 1` };
}

const MOST_KEPT = 1000;
const parsed = new Map<string, Formula>();

/** A count as a formula, in which each name is replaced by what it stands for. Only those names may occur. */
export function formulaOf(count: Count, bindings: Bindings, field?: string): Formula {
  if (typeof count === 'number') return constant(count);
  const names = Object.keys(bindings);
  try {
    const read = cachedUpTo(MOST_KEPT, parsed, `${names} ${count}`, () => parseFormula(count, names));
    return substituted(read, bindings);
  } catch (error) {
    throw error instanceof FormulaError ? new ModelError(`${capitalised(error.message)}.`, { field }) : error;
  }
}

/**
 * The value of a count. `what` opens the sentence about one that is not a whole number. Anything
 * but a formula is passed through, for the caller to judge.
 */
export function countOf(count: Count, bindings: Bindings, what = 'A count', field?: string): number {
  if (typeof count !== 'string') return count;
  const value = numberIn(formulaOf(count, bindings, field));
  if (value?.den === 1n && Number.isSafeInteger(Number(value.num))) return Number(value.num);
  const outcome = value ? `is ${value}` : 'has no value';
  throw new ModelError(`${what} must be a whole number, but "${count}" ${outcome} here.`, { field });
}

/** An exact number, such as `'0.5'`, is no formula. */
export const isFormula = (factor: unknown): factor is string => typeof factor === 'string' && !Rational.parse(factor);

/** A factor as a formula. */
export const factorFormulaOf = (factor: Factor | RationalLike, bindings: Bindings, field?: string): Formula =>
  isFormula(factor) ? formulaOf(factor, bindings, field) : factorFormula(Factor.of(factor));

/** The value of a factor that is a formula. Any other is passed through. */
export function factorOf<F>(factor: F, bindings: Bindings, field?: string): F | Factor {
  if (!isFormula(factor)) return factor;
  const value = factorAt(formulaOf(factor, bindings, field), {});
  if (value) return value;
  throw new ModelError(`The factor "${factor}" has no value of at least 0 here.`, { field });
}
