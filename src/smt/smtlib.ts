// Z3's dialect of SMT-LIB, the text in which it takes a query and gives its values.
import { Rational } from '../exact/rational.js';
import type { Term, Variable } from './term.js';

export interface Script {
  readonly text: string;
  /** The symbol of each variable, by `variableKey`. */
  readonly symbols: ReadonlyMap<string, string>;
}

export const variableKey = ({ sort, name }: Variable): string => `${sort} ${name}`;

function literal(value: Rational | boolean): string {
  if (typeof value === 'boolean') return `${value}`;
  if (value.sign() < 0) return `(- ${literal(value.neg())})`;
  return value.den === 1n ? `${value.num}` : `(/ ${value.num} ${value.den})`;
}

const LONGEST_STEM = 40;

/**
 * A name may come from a user's file, so only its plain characters reach a symbol, which starts
 * with a letter.
 */
function stemOf(name: string): string {
  const plain = name.replace(/[^A-Za-z0-9]/g, '_');
  return (/^[A-Za-z]/.test(plain) ? plain : `v${plain}`).slice(0, LONGEST_STEM);
}

/** The variables of one script, each declared when it is first met. */
export class Declarations {
  /** The symbol of each variable, by `variableKey`. */
  readonly symbols = new Map<string, string>();
  readonly lines: string[] = [];

  symbolOf(variable: Variable): string {
    return this.symbols.get(variableKey(variable)) ?? this.declare(variable);
  }

  private declare(variable: Variable): string {
    // Two names may have one stem, so a number keeps the symbols apart.
    const symbol = `${stemOf(variable.name)}.${this.symbols.size}`;
    this.symbols.set(variableKey(variable), symbol);
    this.lines.push(`(declare-const ${symbol} ${variable.sort})`);
    return symbol;
  }
}

/** Prints a query for Z3, which converts integers to reals where it must. */
export function toSmtLib(assertions: readonly Term[], maximize?: Term): Script {
  const declarations = new Declarations();
  const print = (term: Term): string => {
    if (term.op === 'const') return literal(term.value);
    if (term.op === 'var') return declarations.symbolOf(term);
    const operator = term.op === 'cardinality' ? `(_ ${term.bound} ${term.limit})` : term.symbol;
    return `(${operator} ${term.args.map(print).join(' ')})`;
  };
  const body = assertions.map((assertion) => `(assert ${print(assertion)})`);
  if (maximize) body.push(`(maximize ${print(maximize)})`);
  return { text: [...declarations.lines, ...body, '(check-sat)', ''].join('\n'), symbols: declarations.symbols };
}

type SExpression = string | SExpression[];

function parse(text: string): SExpression[] {
  // The lists that are not closed yet, innermost last.
  const open: SExpression[][] = [[]];
  for (const [token] of text.matchAll(/[()]|[^\s()]+/g)) {
    if (token === '(') open.push([]);
    else {
      const finished = token === ')' ? open.pop()! : token;
      open.at(-1)!.push(finished);
    }
  }
  return open[0];
}

/** Reads forms such as `2.0`, `(- 3)` and `(/ 1.0 3.0)`. */
function readNumber(expression: SExpression): Rational | undefined {
  if (typeof expression === 'string') return Rational.parse(expression);
  const [symbol, ...rest] = expression;
  const [a, b] = rest.map(readNumber);
  if (symbol === '-' && rest.length === 1) return a?.neg();
  return symbol === '/' && b ? a?.div(b) : undefined;
}

/** Reads the answer to `get-model`. An irrational value is `undefined`. */
export function readModel(text: string): Map<string, Rational | boolean | undefined> {
  const values = new Map<string, Rational | boolean | undefined>();
  // Each entry is `(define-fun symbol () sort value)`.
  for (const [, symbol, , sort, value] of parse(text)[0] as SExpression[][]) {
    values.set(symbol as string, sort === 'Bool' ? value === 'true' : readNumber(value));
  }
  return values;
}
