// Formulas over named whole numbers, such as `max(size - (n - ts), ta)`, and conditions on them,
// such as `n > (d+2) f`. Models write their counts in this language, and proofs their side
// conditions. `parse-formula.ts` reads them, and `show-formula.ts` prints them.
import { binomial } from './combinatorics.js';
import { Factor } from './factor.js';
import { Rational, rational } from './rational.js';

export type Operator = '+' | '-' | '*' | '/' | 'max' | 'min' | 'floor' | 'ceil' | 'binomial' | 'sqrt';

export type Formula =
  | { readonly op: 'number'; readonly value: Rational }
  | { readonly op: 'name'; readonly name: string }
  | { readonly op: Operator; readonly args: readonly Formula[] };

export type Relation = '<' | '<=' | '=' | '>=' | '>';

export type Condition =
  | { readonly op: Relation; readonly left: Formula; readonly right: Formula }
  | { readonly op: 'and' | 'or'; readonly parts: readonly Condition[] };

/** A formula cannot be read, or has no value. The message is a clause. */
export class FormulaError extends Error {}

export const constant = (value: Rational | number | bigint): Formula => ({ op: 'number', value: rational(value) });

export const named = (name: string): Formula => ({ op: 'name', name });

function joined(op: 'and' | 'or', conditions: readonly Condition[]): Condition {
  const parts = conditions.flatMap((each) => (each.op === op ? each.parts : [each]));
  // An empty `or` is false, which settles an `and`, and the other way round.
  const settling = parts.find((part) => 'parts' in part && part.parts.length === 0);
  return settling ?? (parts.length === 1 ? parts[0] : { op, parts });
}

export const all = (...conditions: Condition[]): Condition => joined('and', conditions);

export const any = (...conditions: Condition[]): Condition => joined('or', conditions);

export const ALWAYS = all();
export const NEVER = any();

/** A fact that is known already, as a condition. */
export const given = (fact: boolean | undefined): Condition => (fact ? ALWAYS : NEVER);

const OPPOSITE = { '<': '>=', '<=': '>', '>=': '<', '>': '<=' } as const;

export function not(condition: Condition): Condition {
  if ('parts' in condition) return (condition.op === 'and' ? any : all)(...condition.parts.map(not));
  if (condition.op === '=') return any({ ...condition, op: '<' }, { ...condition, op: '>' });
  return { ...condition, op: OPPOSITE[condition.op] };
}

/** Each name in a formula or a condition, once. */
export function namesIn(text: Formula | Condition): string[] {
  if (text.op === 'number') return [];
  if (text.op === 'name') return [text.name];
  if ('left' in text) return [...new Set([text.left, text.right].flatMap(namesIn))];
  return [...new Set(('args' in text ? text.args : text.parts).flatMap(namesIn))];
}

/** What some names stand for. */
export type Bindings = Readonly<Record<string, Formula | number | undefined>>;

const LARGEST_BINOMIAL = 100_000;

function choices(n: Rational, k: Rational): Rational | undefined {
  const isComputable = n.den === 1n && k.den === 1n && n.num <= LARGEST_BINOMIAL;
  return isComputable ? rational(binomial(Number(n.num), Number(k.num))) : undefined;
}

/** Each operator's exact result, if it has a rational one. */
const RESULTS: Readonly<Record<Operator, (...args: Rational[]) => Rational | undefined>> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.sub(b),
  '*': (a, b) => a.mul(b),
  '/': (a, b) => (b.isZero() ? undefined : a.div(b)),
  max: (...args) => Rational.max(args),
  min: (...args) => Rational.min(args),
  floor: (a) => Rational.of(a.floor()),
  ceil: (a) => Rational.of(-a.neg().floor()),
  binomial: choices,
  sqrt: (a) => (a.sign() < 0 ? undefined : Factor.sqrt(a).rational),
};

/** The value of a formula that is a plain number. */
export const numberIn = (formula: Formula): Rational | undefined =>
  formula.op === 'number' ? formula.value : undefined;

/** An operator with its arguments. It is worked out if they are numbers, and `x + 0` and `1 x` are `x`. */
export function applied(op: Operator, args: readonly Formula[]): Formula {
  const values = args.map(numberIn);
  const value = values.every((each) => each !== undefined) ? RESULTS[op](...values) : undefined;
  if (value) return constant(value);
  const neutral = op === '+' || op === '-' ? Rational.ZERO : Rational.ONE;
  if ('+-*/'.includes(op) && values[1]?.eq(neutral)) return args[0];
  return '+*'.includes(op) && values[0]?.eq(neutral) ? args[1] : { op, args };
}

/** Puts formulas in place of names. */
export function substituted(formula: Formula, bindings: Bindings): Formula {
  if (formula.op === 'number') return formula;
  if (formula.op !== 'name') {
    const args = formula.args.map((arg) => substituted(arg, bindings));
    return applied(formula.op, args);
  }
  const bound = Object.hasOwn(bindings, formula.name) ? bindings[formula.name] : undefined;
  return typeof bound === 'number' ? constant(bound) : (bound ?? formula);
}

/** The same in a condition. Its comparisons stay, even those of two numbers, so that it can be shown. */
export function substitutedIn(condition: Condition, bindings: Bindings): Condition {
  if ('parts' in condition)
    return { ...condition, parts: condition.parts.map((part) => substitutedIn(part, bindings)) };
  return { ...condition, left: substituted(condition.left, bindings), right: substituted(condition.right, bindings) };
}

/** The exact value, if the formula has one with these numbers for its names. */
export const valueAt = (formula: Formula, bindings: Bindings): Rational | undefined =>
  numberIn(substituted(formula, bindings));

const SIGNS: Readonly<Record<Relation, readonly number[]>> = {
  '<': [-1],
  '<=': [-1, 0],
  '=': [0],
  '>=': [0, 1],
  '>': [1],
};

/** Whether a condition holds with these numbers for its names. A comparison of something with no value does not. */
export function holdsAt(condition: Condition, bindings: Bindings): boolean {
  if ('parts' in condition) {
    const holds = (part: Condition): boolean => holdsAt(part, bindings);
    return condition.op === 'and' ? condition.parts.every(holds) : condition.parts.some(holds);
  }
  const [left, right] = [valueAt(condition.left, bindings), valueAt(condition.right, bindings)];
  return left !== undefined && right !== undefined && SIGNS[condition.op].includes(left.compare(right));
}

function isPlainlyWhole(formula: Formula): boolean {
  if (!('args' in formula)) return formula.op === 'name' || formula.value.den === 1n;
  if (formula.op === 'floor' || formula.op === 'ceil') return true;
  return formula.op !== '/' && formula.op !== 'sqrt' && formula.args.every(isPlainlyWhole);
}

/** That a formula's value is a whole number. */
export const isWhole = (formula: Formula): Condition =>
  isPlainlyWhole(formula) ? ALWAYS : { op: '>=', left: applied('floor', [formula]), right: formula };

/** Whether a formula is a square root, or a product or quotient with one in it. A root may stand nowhere else. */
export const hasRoot = (formula: Formula): boolean =>
  formula.op === 'sqrt' || ((formula.op === '*' || formula.op === '/') && formula.args.some(hasRoot));

/** The square of a factor, with no root left in it. */
export function squared(factor: Formula): Formula {
  if (factor.op === 'sqrt') return factor.args[0];
  return 'args' in factor && hasRoot(factor)
    ? applied(factor.op, factor.args.map(squared))
    : applied('*', [factor, factor]);
}

/** That a factor is at least 0, and its roots are real. */
export function isLength(factor: Formula): Condition {
  if ('args' in factor && hasRoot(factor)) return all(...factor.args.map(isLength));
  return { op: '>=', left: factor, right: constant(0) };
}

/** The exact value of a factor such as `sqrt(d)`, if it has one that is at least 0. */
export function factorAt(factor: Formula, bindings: Bindings): Factor | undefined {
  const square = holdsAt(isLength(factor), bindings) ? valueAt(squared(factor), bindings) : undefined;
  return square && Factor.sqrt(square);
}

export const factorFormula = (factor: Factor): Formula => applied('sqrt', [constant(factor.squared)]);
