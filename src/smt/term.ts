// Formulas and numeric terms, as plain data. Numbers are exact.
import { rational, type Rational, type RationalLike } from '../exact/rational.js';

export type SmtSort = 'Real' | 'Int' | 'Bool';

export interface Variable {
  readonly op: 'var';
  readonly sort: SmtSort;
  readonly name: string;
}

/** A formula or a number. Variables of one name and sort are the same variable. */
export type Term =
  | Variable
  | { readonly op: 'const'; readonly value: Rational | boolean }
  | { readonly op: 'apply'; readonly symbol: string; readonly args: readonly Term[] }
  | {
      readonly op: 'cardinality';
      readonly bound: 'at-most' | 'at-least';
      readonly limit: number;
      readonly args: readonly Term[];
    };

/** A number may stand wherever a numeric term can. */
export type Numeric = Term | Exclude<RationalLike, string>;

export const real = (name: string): Variable => ({ op: 'var', sort: 'Real', name });
export const int = (name: string): Variable => ({ op: 'var', sort: 'Int', name });
export const bool = (name: string): Variable => ({ op: 'var', sort: 'Bool', name });

export const TRUE: Term = { op: 'const', value: true };
export const FALSE: Term = { op: 'const', value: false };

export const number = (value: Numeric): Term =>
  typeof value === 'object' && 'op' in value ? value : { op: 'const', value: rational(value) };

const apply = (symbol: string, args: readonly Numeric[]): Term => ({ op: 'apply', symbol, args: args.map(number) });

/**
 * An operator of any number of arguments. SMT-LIB wants at least two, so fewer are written without
 * it.
 */
const fold =
  (symbol: string, neutral: Term) =>
  (args: readonly Numeric[]): Term => {
    if (args.length === 0) return neutral;
    return args.length === 1 ? number(args[0]) : apply(symbol, args);
  };

const binary =
  (symbol: string) =>
  (a: Numeric, b: Numeric): Term =>
    apply(symbol, [a, b]);

export const and: (args: readonly Term[]) => Term = fold('and', TRUE);
export const or: (args: readonly Term[]) => Term = fold('or', FALSE);
export const not = (a: Term): Term => apply('not', [a]);
export const implies = binary('=>');
export const ite = (condition: Term, then: Numeric, otherwise: Numeric): Term =>
  apply('ite', [condition, then, otherwise]);

export const sum = fold('+', number(0));
export const minus = binary('-');
export const times = binary('*');
export const eq = binary('=');
export const le = binary('<=');
export const lt = binary('<');
export const ge = binary('>=');
export const gt = binary('>');

/** At most `limit` of the formulas hold. */
export function atMost(limit: number, formulas: readonly Term[]): Term {
  if (limit < 0) return FALSE;
  return limit >= formulas.length ? TRUE : { op: 'cardinality', bound: 'at-most', limit, args: formulas };
}

/** At least `limit` of the formulas hold. */
export function atLeast(limit: number, formulas: readonly Term[]): Term {
  if (limit > formulas.length) return FALSE;
  return limit <= 0 ? TRUE : { op: 'cardinality', bound: 'at-least', limit, args: formulas };
}
