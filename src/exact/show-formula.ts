// Prints formulas and conditions as a paper would, in the form that `parse-formula.ts` reads.
import type { Condition, Formula } from './formula.js';

/** How tightly the outermost operator binds. */
const [SUM, QUOTIENT, PRODUCT, ATOM] = [0, 1, 2, 3];

function tightness(formula: Formula): number {
  if (formula.op === 'number') {
    if (formula.value.sign() < 0) return SUM;
    return formula.value.den === 1n ? ATOM : QUOTIENT;
  }
  if (formula.op === '+' || formula.op === '-') return SUM;
  if (formula.op === '/') return QUOTIENT;
  return formula.op === '*' ? PRODUCT : ATOM;
}

const operand = (formula: Formula, least: number): string =>
  tightness(formula) < least ? `(${showFormula(formula)})` : showFormula(formula);

/** `2f`, `(d + 2) f` and `f * 2`. */
function product(left: string, right: string): string {
  if (/^\d/.test(right)) return `${left} * ${right}`;
  return /^\d+$/.test(left) && /^\p{L}{1,2}$/u.test(right) ? `${left}${right}` : `${left} ${right}`;
}

export function showFormula(formula: Formula): string {
  if (formula.op === 'number') return `${formula.value}`;
  if (formula.op === 'name') return formula.name;
  const { op, args } = formula;
  if (op === '+' || op === '-') return `${showFormula(args[0])} ${op} ${operand(args[1], QUOTIENT)}`;
  if (op === '/') return `${operand(args[0], PRODUCT)} / ${operand(args[1], ATOM)}`;
  if (op === '*') return product(operand(args[0], PRODUCT), operand(args[1], PRODUCT));
  return `${op}(${args.map(showFormula).join(', ')})`;
}

/** An `or` within an `and` is put in brackets, which the parser does not read. No parsed condition has one. */
export function showCondition(condition: Condition): string {
  if (!('parts' in condition)) return `${showFormula(condition.left)} ${condition.op} ${showFormula(condition.right)}`;
  const { op, parts } = condition;
  if (parts.length === 0) return `${op === 'and'}`;
  const shown = parts.map((part) => (part.op === 'or' ? `(${showCondition(part)})` : showCondition(part)));
  return [...new Set(shown)].join(` ${op} `);
}
