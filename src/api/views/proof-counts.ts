// The side conditions of a proof, for a reader: what is claimed of the counts, from which facts, and by what sums.
import { all, ALWAYS, any, constant, named, namesIn, type Condition, type Formula } from '../../exact/formula.js';
import { formula } from '../../exact/parse-formula.js';
import { showCondition, showFormula } from '../../exact/show-formula.js';
import { constraintsOf, together, type Constraints } from '../../proof/arithmetic/constraints.js';
import { integer, integerIn, plus, polynomial, times, unknownsOf } from '../../proof/arithmetic/polynomial.js';
import type { Polynomial } from '../../proof/arithmetic/polynomial.js';
import { denialOf, sidesOf, type Refutation, type Summand } from '../../proof/arithmetic/refutation.js';
import type { Case } from '../../proof/claim.js';
import { clipped } from '../../trace/views/markup.js';

/** A side condition, with the refutation that the checker accepted for it. */
export interface Settled extends Case {
  readonly refutation: Refutation;
}

const LONGEST_TEXT = 400;

const partsOf = (condition: Condition): readonly Condition[] =>
  condition.op === 'and' ? condition.parts : [condition];

/** Without comparisons that tell a reader nothing, such as `n - f <= n - f` and `1/2 >= 0`. */
function telling(condition: Condition): Condition {
  if ('parts' in condition) return (condition.op === 'and' ? all : any)(...condition.parts.map(telling));
  const [less, more] = condition.op === '>=' ? [condition.right, condition.left] : [condition.left, condition.right];
  const isSign = showFormula(less) === '0' && more.op === 'number' && more.value.sign() >= 0;
  const allowsEquality = condition.op === '<=' || condition.op === '>=';
  return allowsEquality && (isSign || showFormula(less) === showFormula(more)) ? ALWAYS : condition;
}

/** Nothing for a side condition that tells a reader nothing. */
export function goalShown({ goal }: Settled): string | undefined {
  const text = showCondition(telling(goal));
  return text === 'true' ? undefined : clipped(text, LONGEST_TEXT);
}

function showPolynomial(terms: Polynomial): string {
  const ordered = [...terms].sort(([, a], [, b]) => Number(b > 0n) - Number(a > 0n));
  const total = ordered.reduce((sum: Formula, [monomial, coefficient]) => {
    const size = constant(coefficient < 0n ? -coefficient : coefficient);
    const term = unknownsOf(monomial).reduce((product, name) => formula`${product} ${named(name)}`, size);
    return coefficient < 0n ? formula`${sum} - ${term}` : formula`${sum} + ${term}`;
  }, constant(0));
  return showFormula(total).replace(/^0 - /, '-');
}

const keyOfFact = (fact: Polynomial): string => [...fact].sort().join(' ');

function alternativesIn(
  { choices }: Constraints,
  split: Exclude<Refutation, { sum: unknown }>,
): readonly Constraints[] {
  if ('choice' in split) return choices[split.choice];
  return sidesOf(polynomial(Object.entries(split.split).map(([monomial, text]) => [monomial, BigInt(text)])));
}

function factsSummedIn(constraints: Constraints, refutation: Refutation): Polynomial[] {
  if ('sum' in refutation) return refutation.sum.flatMap(([, ...facts]) => facts.map((at) => constraints.facts[at]));
  return alternativesIn(constraints, refutation).flatMap((alternative, at) =>
    factsSummedIn(together(constraints, alternative), refutation.cases[at]),
  );
}

/** The facts that the refutation draws on. One with alternatives, or with a function such as `max`, may be idle. */
export function groundsOf(settled: Settled): string[] {
  const summed = new Set(factsSummedIn(denialOf(settled), settled.refutation).map(keyOfFact));
  const sumsFunction = [...summed].some((fact) => fact.includes('#'));
  const isUsed = (fact: Condition): boolean => {
    if (/\b(max|min|floor|ceil|binomial)\(/.test(showCondition(fact))) return sumsFunction;
    const { facts, choices } = constraintsOf(fact);
    return choices.length > 0 || facts.some((each) => summed.has(keyOfFact(each)));
  };
  const used =
    summed.size === 0 ? [] : partsOf(settled.facts).filter((fact) => namesIn(fact).length > 0 && isUsed(fact));
  return [...new Set(used.map((fact) => clipped(showCondition(fact), LONGEST_TEXT)))];
}

/** A line of a refutation, with the cases under it. */
export interface Working {
  readonly text: string;
  readonly cases: readonly Working[];
}

const MOST_LINES = 60;

function sumShown({ facts }: Constraints, sum: readonly Summand[]): string {
  const products = sum.map(([multiplier, ...positions]) => ({ multiplier, factors: positions.map((at) => facts[at]) }));
  const total = plus(...products.map(({ multiplier, factors }) => factors.reduce(times, integer(BigInt(multiplier)))));
  const shown = products.map(({ multiplier, factors }) => {
    const brackets = factors.map((fact) => `(${showPolynomial(fact)})`).join('');
    return multiplier === '1' && brackets ? brackets : `${multiplier}${brackets}`;
  });
  return `${clipped(shown.join(' + '), 2 * LONGEST_TEXT)} = ${clipped(`${integerIn(total)}`, LONGEST_TEXT)}`;
}

const caseShown = ({ facts, choices }: Constraints): string =>
  [...facts.map((fact) => `${showPolynomial(fact)} >= 0`), ...(choices.length > 0 ? ['…'] : [])].join(' and ');

/** The refutation, up to some lines. It has none if the side condition holds as it stands. */
export function workingOf(settled: Settled): Working[] {
  let lines = 0;
  const linesOf = (constraints: Constraints, refutation: Refutation): Working[] => {
    if (lines++ > MOST_LINES) return [{ text: 'The file has the rest.', cases: [] }];
    if ('sum' in refutation) return [{ text: sumShown(constraints, refutation.sum), cases: [] }];
    return alternativesIn(constraints, refutation).map((alternative, at) => ({
      text: `If ${clipped(caseShown(alternative), LONGEST_TEXT)}:`,
      cases: linesOf(together(constraints, alternative), refutation.cases[at]),
    }));
  };
  return linesOf(denialOf(settled), settled.refutation);
}
