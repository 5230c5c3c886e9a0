// From a condition on whole numbers to constraints of the form "polynomial >= 0", joined by `and`
// and `or`. Denominators are multiplied out, and each `max`, `min`, `floor`, `ceil` and `binomial`
// becomes a new unknown with the constraints that describe it. Whole numbers that meet the
// condition always give a solution of the constraints, so refuting those refutes the condition.
import { FormulaError, not, type Condition, type Formula, type Relation } from '../../exact/formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { cached } from '../../kernel/memo.js';
import { integer, integerIn, minus, plus, times, unknown, type Polynomial } from './polynomial.js';

/** Each of the facts is at least 0, and of each choice some alternative holds. */
export interface Constraints {
  readonly facts: readonly Polynomial[];
  readonly choices: readonly (readonly Constraints[])[];
}

export const together = (...parts: Constraints[]): Constraints => ({
  facts: parts.flatMap(({ facts }) => facts),
  choices: parts.flatMap(({ choices }) => choices),
});

const isFalse = ({ choices }: Constraints): boolean => choices.some((alternatives) => alternatives.length === 0);

function either(...alternatives: Constraints[]): Constraints {
  const possible = alternatives.filter((each) => !isFalse(each));
  const certain = possible.find(({ facts, choices }) => facts.length + choices.length === 0);
  return certain ?? (possible.length === 1 ? possible[0] : { facts: [], choices: [possible] });
}

const [ZERO, ONE] = [integer(0n), integer(1n)];

export function atLeast(p: Polynomial, q: Polynomial): Constraints {
  const fact = minus(p, q);
  const value = integerIn(fact);
  if (value === undefined) return { facts: [fact], choices: [] };
  return value >= 0n ? together() : either();
}

/** Both sides are integers. */
export const above = (p: Polynomial, q: Polynomial): Constraints => atLeast(p, plus(q, ONE));

const equal = (p: Polynomial, q: Polynomial): Constraints => together(atLeast(p, q), atLeast(q, p));

const COMPARISONS: Readonly<Record<Relation, typeof equal>> = {
  '<': (p, q) => above(q, p),
  '<=': (p, q) => atLeast(q, p),
  '=': equal,
  '>=': atLeast,
  '>': above,
};

/** A formula's value, provided that each of its `divisors` is positive. Then `under` is positive too. */
interface Fraction {
  readonly over: Polynomial;
  readonly under: Polynomial;
  readonly divisors: readonly Polynomial[];
}

/** Two fractions over one denominator. */
function aligned(a: Fraction, b: Fraction): Omit<Fraction, 'over'> & { left: Polynomial; right: Polynomial } {
  const divisors = [...new Set([...a.divisors, ...b.divisors])];
  if (minus(a.under, b.under).size === 0) return { left: a.over, right: b.over, under: a.under, divisors };
  return { left: times(a.over, b.under), right: times(b.over, a.under), under: times(a.under, b.under), divisors };
}

/** Nothing is claimed where a divisor is not positive, so a refutation has to rule that out. */
const provided = (divisors: readonly Polynomial[], constraints: Constraints): Constraints =>
  either(...divisors.map((divisor) => atLeast(ZERO, divisor)), constraints);

class Translation {
  readonly definitions: Constraints[] = [];
  private readonly unknowns = new Map<string, Polynomial>();

  constraints(condition: Condition): Constraints {
    if ('parts' in condition)
      return (condition.op === 'and' ? together : either)(...condition.parts.map((part) => this.constraints(part)));
    const { left, right, divisors } = aligned(this.fraction(condition.left), this.fraction(condition.right));
    return provided(divisors, COMPARISONS[condition.op](left, right));
  }

  fraction(formula: Formula): Fraction {
    if (formula.op === 'name') return { over: unknown(formula.name), under: ONE, divisors: [] };
    if (formula.op === 'number')
      return { over: integer(formula.value.num), under: integer(formula.value.den), divisors: [] };
    const { op, args } = formula;
    // A `max` or `min` of many is one of the first and the rest.
    const operands = args.length > 2 ? [args[0], { op, args: args.slice(1) }] : args;
    const [a, b = a] = operands.map((operand) => this.fraction(operand));
    const { left, right, under, divisors } = aligned(a, b);
    const defined = (definition: (z: Polynomial) => Constraints): Polynomial =>
      cached(this.unknowns, showFormula(formula), () => {
        const z = unknown(`#${this.unknowns.size}`);
        this.definitions.push(provided(divisors, definition(z)));
        return z;
      });
    const whole = (definition: (z: Polynomial) => Constraints): Fraction => ({
      over: defined(definition),
      under: ONE,
      divisors,
    });
    switch (op) {
      case '+':
      case '-':
        return { over: (op === '+' ? plus : minus)(left, right), under, divisors };
      case '*':
        return { over: times(a.over, b.over), under: times(a.under, b.under), divisors };
      case '/':
        return { over: left, under: right, divisors: [...divisors, b.over] };
      case 'max':
      case 'min': {
        const beyond = COMPARISONS[op === 'max' ? '>=' : '<='];
        const isExtreme = (z: Polynomial): Constraints =>
          together(beyond(z, left), beyond(z, right), either(beyond(left, z), beyond(right, z)));
        return { over: defined(isExtreme), under, divisors };
      }
      case 'floor':
        return whole((z) => together(atLeast(left, times(z, under)), above(times(plus(z, ONE), under), left)));
      case 'ceil':
        return whole((z) => together(atLeast(times(z, under), left), above(left, times(minus(z, ONE), under))));
      case 'binomial':
        if (integerIn(under) !== 1n) break;
        return whole((z) => either(above(ZERO, right), above(right, left), atLeast(z, ONE)));
    }
    throw new FormulaError(`${showFormula(formula)} is beyond the arithmetic of proofs`);
  }
}

/** Each name stands for an integer. Throws a `FormulaError` for a root, or a binomial of fractions. */
export function constraintsOf(condition: Condition): Constraints {
  const translation = new Translation();
  const constraints = translation.constraints(condition);
  return together(constraints, ...translation.definitions);
}

/** Whether a condition holds for a reason that needs no refutation, as `n - f <= n - f + 1` does. */
export const isEvident = (condition: Condition): boolean => isFalse(constraintsOf(not(condition)));
