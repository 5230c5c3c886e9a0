// Reads formulas and conditions as a paper writes them, by recursive descent.
//
//   condition   comparisons, joined by `and` and `or`; a comparison may be a chain, as `0 <= k < n` is
//   formula     terms, joined by + and -
//   term        factors, joined by * and / or by nothing, as in `(d+2) f`
//   factor      a whole number, a name, a formula in brackets, or a function such as `max(3, d+1)`
import {
  all,
  any,
  constant,
  FormulaError,
  named,
  substituted,
  substitutedIn,
  type Bindings,
  type Condition,
  type Formula,
  type Operator,
  type Relation,
} from './formula.js';

const LONGEST_TEXT = 500;

/** How many arguments each function takes. `max` and `min` may take more. */
const ARITY = new Map(Object.entries({ max: 2, min: 2, floor: 1, ceil: 1, binomial: 2, sqrt: 1 }));

const RELATIONS = ['<', '<=', '=', '>=', '>'];

const SPELLINGS = new Map(Object.entries({ '≤': '<=', '≥': '>=', '−': '-', '·': '*', '×': '*' }));

const TOKEN = /\d+|\p{L}[\p{L}\d_]*|[<>]=|\S/gu;

const isName = (token: string): boolean => /^\p{L}/u.test(token) && token !== 'and' && token !== 'or';

const opensFactor = (token: string): boolean => isName(token) || token === '(';

class Parser {
  private readonly tokens: RegExpMatchArray[];
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly names: readonly string[],
  ) {
    if (text.length > LONGEST_TEXT) throw new FormulaError(`a formula may have at most ${LONGEST_TEXT} characters`);
    this.tokens = [...text.matchAll(TOKEN)];
  }

  /** Reads the whole text by one rule of the grammar. */
  whole<T>(rule: (parser: Parser) => T): T {
    const result = rule(this);
    return this.next === '' ? result : this.fail(`"${this.next}" cannot follow`);
  }

  condition(): Condition {
    const conjunction = (): Condition => all(...this.separated('and', () => this.comparison()));
    return any(...this.separated('or', conjunction));
  }

  formula(): Formula {
    let sum: Formula = this.take('-') ? { op: '-', args: [constant(0), this.term()] } : this.term();
    for (let op; (op = this.take('+', '-'));) sum = { op: op as Operator, args: [sum, this.term()] };
    return sum;
  }

  private comparison(): Condition {
    const chain: Condition[] = [];
    let left = this.formula();
    for (let op; (op = this.take(...RELATIONS));) {
      const right = this.formula();
      chain.push({ op: op as Relation, left, right });
      left = right;
    }
    return chain.length > 0 ? all(...chain) : this.fail('a comparison such as > or <= is missing');
  }

  private term(): Formula {
    let product = this.factor();
    let isAfterDivision = false;
    while (this.next === '*' || this.next === '/' || opensFactor(this.next)) {
      // Papers mean n / (2f) by `n/2f`, and half of a sum by `1/2 (n+f)`.
      if (isAfterDivision && opensFactor(this.next)) this.fail('brackets must show how far the divisor goes');
      isAfterDivision = this.take('*', '/') === '/';
      product = { op: isAfterDivision ? '/' : '*', args: [product, this.factor()] };
    }
    return product;
  }

  private factor(): Formula {
    const token = this.next;
    if (token === '(') return this.bracketed(() => this.formula());
    if (ARITY.has(token)) return this.call(token as Operator);
    if (isName(token) && !this.names.includes(token)) this.fail(`"${token}" is not one of ${this.names.join(', ')}`);
    if (!isName(token) && !/^\d/.test(token)) this.fail('a number or a name is missing');
    this.at++;
    return isName(token) ? named(token) : constant(BigInt(token));
  }

  private call(op: Operator): Formula {
    const start = this.at++;
    const args = this.bracketed(() => this.separated(',', () => this.formula()));
    const arity = ARITY.get(op)!;
    const takesMore = op === 'max' || op === 'min';
    if (args.length === arity || (takesMore && args.length > arity)) return { op, args };
    this.at = start;
    return this.fail(`${op} takes ${arity === 1 ? 'one argument' : 'two arguments'}${takesMore ? ' or more' : ''}`);
  }

  private bracketed<T>(rule: () => T): T {
    if (!this.take('(')) this.fail('"(" is missing');
    const result = rule();
    return this.take(')') ? result : this.fail('")" is missing');
  }

  private separated<T>(separator: string, rule: () => T): T[] {
    const items = [rule()];
    while (this.take(separator)) items.push(rule());
    return items;
  }

  /** The next token, or nothing at the end of the text. */
  private get next(): string {
    const token = this.tokens[this.at]?.[0] ?? '';
    return SPELLINGS.get(token) ?? token;
  }

  /** Moves past the next token and gives it, if it is one of these. */
  private take(...wanted: string[]): string | undefined {
    const token = this.next;
    if (!wanted.includes(token)) return undefined;
    this.at++;
    return token;
  }

  private fail(problem: string): never {
    const position = this.tokens[this.at]?.index;
    const where = position === undefined ? 'at the end' : `at character ${position + 1}`;
    throw new FormulaError(`${where} of "${this.text}", ${problem}`);
  }
}

/** Throws a `FormulaError` that names the place, unless the text is a formula over these names. */
export const parseFormula = (text: string, names: readonly string[]): Formula =>
  new Parser(text, names).whole((parser) => parser.formula());

export const parseCondition = (text: string, names: readonly string[]): Condition =>
  new Parser(text, names).whole((parser) => parser.condition());

type Tag<T> = (text: TemplateStringsArray, ...parts: (Formula | number)[]) => T;

/** A tag for template literals whose holes are formulas. Each literal is parsed once. */
function tag<T>(parse: (text: string, names: string[]) => T, fill: (parsed: T, parts: Bindings) => T): Tag<T> {
  const parsed = new WeakMap<TemplateStringsArray, T>();
  return (text, ...parts) => {
    const holes = parts.map((_, at) => `hole${at}`);
    if (!parsed.has(text)) parsed.set(text, parse(String.raw(text, ...holes.map((hole) => ` ${hole} `)), holes));
    return fill(parsed.get(text)!, Object.fromEntries(holes.map((hole, at) => [hole, parts[at]])));
  };
}

/** formula`${size} - 2 ${k}` */
export const formula: Tag<Formula> = tag(parseFormula, substituted);

/** holds`${size} > (${d} + 1) ${k}` */
export const holds: Tag<Condition> = tag(parseCondition, substitutedIn);
