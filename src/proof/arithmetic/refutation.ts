// A refutation shows that some constraints have no solution in integers. It splits into cases until
// in each the facts, and products of facts, add up to a negative number. For example, with the facts
// n - 4f - 1, f and 3f - n, the sum of all three is -1, though each is at least 0.
import { all, not, type Condition } from '../../exact/formula.js';
import { above, atLeast, constraintsOf, together, type Constraints } from './constraints.js';
import { integer, integerIn, plus, polynomial, times, type Polynomial } from './polynomial.js';

/** A positive whole multiplier, as text, and the positions of the facts whose product it multiplies. */
export type Summand = readonly [multiplier: string, ...facts: number[]];

export type Refutation =
  | { readonly sum: readonly Summand[] }
  /** A case for each alternative of the choice at this position. */
  | { readonly choice: number; readonly cases: readonly Refutation[] }
  /** Any polynomial, by its coefficients. In the first case it is at least 0, and in the second below 0. */
  | { readonly split: Readonly<Record<string, string>>; readonly cases: readonly Refutation[] };

/** That whole numbers which meet the `facts` also meet the `goal`. */
export interface Obligation {
  readonly facts: Condition;
  readonly goal: Condition;
}

/** What a refutation has to refute, in order to discharge an obligation. */
export const denialOf = ({ facts, goal }: Obligation): Constraints => constraintsOf(all(facts, not(goal)));

export const sidesOf = (split: Polynomial): Constraints[] => [atLeast(split, integer(0n)), above(integer(0n), split)];

const MOST_TERMS = 20_000;

function flawInSum({ facts }: Constraints, sum: readonly Summand[]): string | undefined {
  const products: Polynomial[] = [];
  let terms = 0;
  for (const [multiplier, ...positions] of sum) {
    if (BigInt(multiplier) <= 0n) return `the multiplier ${multiplier} is not positive`;
    const factors = positions.map((at) => facts[at]);
    if (factors.some((fact) => fact === undefined)) return 'a sum names a fact that is not there';
    terms += factors.reduce((product, { size }) => product * size, 1);
    if (terms > MOST_TERMS) return 'a sum has too many terms';
    products.push(factors.reduce(times, integer(BigInt(multiplier))));
  }
  const isNegative = (integerIn(plus(...products)) ?? 0n) < 0n;
  return isNegative ? undefined : 'the multipliers do not sum the facts to a contradiction';
}

/** Why this does not refute the constraints, if it does not. */
export function flawIn(constraints: Constraints, refutation: Refutation): string | undefined {
  if ('sum' in refutation) return flawInSum(constraints, refutation.sum);
  const alternatives =
    'choice' in refutation
      ? constraints.choices[refutation.choice]
      : sidesOf(polynomial(Object.entries(refutation.split).map(([monomial, text]) => [monomial, BigInt(text)])));
  if (!alternatives) return 'a split names a choice that is not there';
  if (alternatives.length !== refutation.cases.length) return 'a split does not have one case for each alternative';
  for (const [at, alternative] of alternatives.entries()) {
    const flaw = flawIn(together(constraints, alternative), refutation.cases[at]);
    if (flaw) return flaw;
  }
  return undefined;
}
