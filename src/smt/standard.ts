// A query in standard SMT-LIB 2.6, for solvers other than Z3. Z3 is sent its own dialect, in which
// it is faster. This form is satisfiable exactly when that one is, and differs in four ways.
//
//   - All arithmetic has one sort. It is `Real` if any variable is real or any constant is a
//     fraction, and then an integer variable stands under `to_real`.
//   - A cardinality constraint compares a sum of ones and zeros with its limit.
//   - A constant factor is moved down to the variables, the only place where a linear logic allows it.
//   - The logic is read off the terms.
import { Rational } from '../exact/rational.js';
import { Declarations } from './smtlib.js';
import { ge, ite, le, sum, type Term } from './term.js';

export type Status = 'sat' | 'unsat' | 'unknown';

type Application = Extract<Term, { op: 'apply' }>;
type Cardinality = Extract<Term, { op: 'cardinality' }>;

function subterms(roots: readonly Term[]): Term[] {
  const found = new Set(roots);
  // A set's iterator also visits what is added meanwhile.
  for (const term of found) if ('args' in term) for (const arg of term.args) found.add(arg);
  return [...found];
}

const numberIn = (term: Term): Rational | undefined =>
  term.op === 'const' && typeof term.value !== 'boolean' ? term.value : undefined;

const ARITHMETIC: Readonly<Record<string, ((a: Rational, b: Rational) => Rational) | undefined>> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.sub(b),
  '*': (a, b) => a.mul(b),
};

/** The value of a sum, difference or product that has only numbers in it. */
function constantValue(term: Term): Rational | undefined {
  if (term.op !== 'apply') return numberIn(term);
  const combine = ARITHMETIC[term.symbol];
  if (!combine) return undefined;
  const values = term.args.map(constantValue);
  return values.every((value) => value !== undefined) ? values.reduce(combine) : undefined;
}

const varyingFactors = ({ args }: Application): Term[] => args.filter((arg) => !constantValue(arg));

interface Theory {
  /** The least logic that has the query. */
  readonly logic: string;
  readonly isReal: boolean;
  /** Whether it has both integers and reals. */
  readonly isMixed: boolean;
}

function theoryOf(assertions: readonly Term[]): Theory {
  const terms = subterms(assertions);
  const hasVariable = (sort: string): boolean => terms.some((term) => term.op === 'var' && term.sort === sort);
  const numbers = terms.flatMap((term) => numberIn(term) ?? []);
  const isReal = hasVariable('Real') || numbers.some(({ den }) => den !== 1n);
  const isMixed = isReal && hasVariable('Int');
  const hasArithmetic =
    isReal || hasVariable('Int') || numbers.length > 0 || terms.some(({ op }) => op === 'cardinality');
  // The standard has no logic of propositions alone.
  if (!hasArithmetic) return { logic: 'QF_UF', isReal, isMixed };
  const isLinear = !terms.some((term) => term.op === 'apply' && term.symbol === '*' && varyingFactors(term).length > 1);
  const sorts = isMixed ? 'IR' : isReal ? 'R' : 'I';
  return { logic: `QF_${isLinear ? 'L' : 'N'}${sorts}A`, isReal, isMixed };
}

function literal({ num, den }: Rational, { isReal, isMixed }: Theory): string {
  // Beside integers a bare numeral is an integer. In a logic of reals alone it is a real, and a
  // fraction must be written with two of them.
  const isDecimal = isMixed || (isReal && den === 1n);
  const digits = (n: bigint): string => (isDecimal ? `${n}.0` : `${n}`);
  const numerator = num < 0n ? `(- ${digits(-num)})` : digits(num);
  return den === 1n ? numerator : `(/ ${numerator} ${digits(den)})`;
}

function asSum({ bound, limit, args }: Cardinality): Term {
  const count = sum(args.map((formula) => ite(formula, 1, 0)));
  return bound === 'at-most' ? le(count, limit) : ge(count, limit);
}

/** Prints a query with its known answer. */
export function toStandardSmtLib(assertions: readonly Term[], status: Status): string {
  const theory = theoryOf(assertions);
  const declarations = new Declarations();
  const list = (symbol: string, args: readonly string[]): string => `(${symbol} ${args.join(' ')})`;
  const scaled = (text: string, factor: Rational): string =>
    factor.eq(Rational.ONE) ? text : list('*', [literal(factor, theory), text]);

  /** Prints a formula, or a number times `factor`. */
  function print(term: Term, factor = Rational.ONE): string {
    const value = constantValue(term);
    if (value) return literal(value.mul(factor), theory);
    if (term.op === 'const') return `${term.value}`;
    if (term.op === 'cardinality') return print(asSum(term));
    if (term.op === 'var') {
      const symbol = declarations.symbolOf(term);
      return scaled(term.sort === 'Int' && theory.isReal ? list('to_real', [symbol]) : symbol, factor);
    }
    if (term.symbol === '*') return printProduct(term, factor);
    const isCondition = (at: number): boolean => term.symbol === 'ite' && at === 0;
    const args = term.args.map((arg, at) => (isCondition(at) ? print(arg) : print(arg, factor)));
    return list(term.symbol, args);
  }

  function printProduct(product: Application, factor: Rational): string {
    const coefficient = product.args.flatMap((arg) => constantValue(arg) ?? []).reduce((a, b) => a.mul(b), factor);
    const varying = varyingFactors(product);
    if (varying.length === 1) return print(varying[0], coefficient);
    const factors = varying.map((arg) => print(arg));
    return scaled(list('*', factors), coefficient);
  }

  const body = assertions.map((assertion) => `(assert ${print(assertion)})`);
  const header = ['(set-info :smt-lib-version 2.6)', `(set-logic ${theory.logic})`, `(set-info :status ${status})`];
  return [...header, ...declarations.lines, ...body, '(check-sat)', ''].join('\n');
}
