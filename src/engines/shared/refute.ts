// The search for the refutation of an arithmetic obligation. Nothing here is trusted, since
// `proof/arithmetic/refutation.ts` checks what it finds.
//
// With each monomial as an unknown of its own, the facts are a linear program. Either that has no
// solution, and the simplex method gives the multipliers of a contradiction, or its solution is a
// guess. The search then cuts the guess off in the cheapest way that it can: by the cases of a choice
// that the guess breaks, by products of two facts, or by splitting the range of an integer. A guess
// that turns out to be a real solution ends the search, as a counterexample.
import { Rational, rational } from '../../exact/rational.js';
import { together, type Constraints } from '../../proof/arithmetic/constraints.js';
import { integer, minus, plus, unknown, unknownsOf, type Polynomial } from '../../proof/arithmetic/polynomial.js';
import { denialOf, sidesOf, type Obligation, type Refutation } from '../../proof/arithmetic/refutation.js';
import {
  isProduct,
  monomialsIn,
  monomialsOf,
  relaxations,
  solveExactly,
  solveRoughly,
  type Guess,
} from './relaxations.js';

/** With neither field, the search gave up. */
export interface Outcome {
  readonly refutation?: Refutation;
  /** Values for the names, at which the facts hold and the goal does not. A name that is absent may be 0. */
  readonly counterexample?: Readonly<Record<string, number>>;
}

/** The work that one search may do, as the sum of the sizes of its linear programs. */
export const USUAL_EFFORT = 6_000_000;

/** What each linear program counts for, besides its size. */
const LEAST_WORK = 500;

const MOST_INTEGER_SPLITS = 24;

/** Whether an unknown stands for a quotient, an extreme or a binomial, and not for a name. */
const isDefined = (name: string): boolean => name.startsWith('#');

/** Such an unknown is split on this many more times than a name is. */
const HEAD_START = 2.5;

const valueOf = (p: Polynomial, guess: Guess): Rational =>
  Rational.sum([...p].map(([monomial, coefficient]) => guess(monomial).mul(rational(coefficient))));

const meets = ({ facts, choices }: Constraints, guess: Guess): boolean =>
  facts.every((fact) => valueOf(fact, guess).sign() >= 0) &&
  choices.every((alternatives) => alternatives.some((each) => meets(each, guess)));

/** The guess's own unknowns rounded down, and each product of them worked out. */
const rounded =
  (guess: Guess): Guess =>
  (monomial) =>
    rational(unknownsOf(monomial).reduce((product, name) => product * guess(name).floor(), 1n));

export const writtenSplit = (p: Polynomial): Record<string, string> =>
  Object.fromEntries([...p].map(([monomial, coefficient]) => [monomial, `${coefficient}`]));

/** The splits on the way to a case: the positions of the choices, and the unknowns whose ranges were split. */
interface Path {
  readonly decided: readonly number[];
  readonly splitOn: readonly string[];
}

class Search {
  /** The difference that served last, which is likely to serve in the next case too. */
  private usefulPairs: string[][] = [];

  constructor(private workLeft: number) {}

  refute(constraints: Constraints, path: Path = { decided: [], splitOn: [] }): Outcome {
    const empty = constraints.choices.findIndex((alternatives) => alternatives.length === 0);
    if (empty >= 0) return { refutation: { choice: empty, cases: [] } };
    const open = constraints.choices.filter((_, at) => !path.decided.includes(at));
    let guess: Guess | undefined;
    for (const columns of relaxations(constraints)) {
      const monomials = monomialsOf(columns);
      this.workLeft -= LEAST_WORK + monomials.length * columns.length;
      if (this.workLeft < 0) return {};
      // The first program is small, and gives an exact guess to fall back on.
      const found: ReturnType<typeof solveRoughly> = guess ? solveRoughly(columns, monomials) : solveExactly(columns);
      if (!found) continue;
      if (Array.isArray(found)) return { refutation: { sum: found } };
      guess = found;
      if (meets(constraints, rounded(found))) return { counterexample: this.valuesAt(constraints, rounded(found)) };
      const broken = open.filter((alternatives) => !alternatives.some((each) => meets(each, found)));
      if (broken.length > 0) return this.byChoice(constraints, broken, path);
    }
    // The guess has products wrong, so what it makes of a choice about their unknowns means nothing.
    const multiplied = monomialsIn(constraints).filter(isProduct).flatMap(unknownsOf);
    const isAboutProducts = (alternative: Constraints): boolean =>
      monomialsIn(alternative)
        .flatMap(unknownsOf)
        .some((name) => multiplied.includes(name));
    const doubtful = open.filter((alternatives) => alternatives.some(isAboutProducts));
    if (doubtful.length > 0) return this.byChoice(constraints, doubtful, path);
    return path.splitOn.length < MOST_INTEGER_SPLITS
      ? (this.byDifference(constraints, path) ?? this.byIntegers(constraints, guess!, path))
      : {};
  }

  private valuesAt(constraints: Constraints, point: Guess): Record<string, number> {
    const names = monomialsIn(constraints).flatMap(unknownsOf);
    return Object.fromEntries(names.map((name) => [name, Number(point(name).num)]));
  }

  private byChoice(constraints: Constraints, broken: Constraints['choices'], path: Path): Outcome {
    const narrowest = broken.reduce((a, b) => (b.length < a.length ? b : a));
    const choice = constraints.choices.indexOf(narrowest);
    return this.inEachCase(constraints, narrowest, { ...path, decided: [...path.decided, choice] }, (cases) => ({
      choice,
      cases,
    }));
  }

  /**
   * Quotients by one divisor are unbounded, but often differ by at most 1. So this splits on a difference of two
   * quotients, if the case that it is 2 or more is refuted at once.
   */
  private byDifference(constraints: Constraints, path: Path): Outcome | undefined {
    if (path.splitOn.length > 0) return undefined;
    const products = monomialsIn(constraints).filter(isProduct).map(unknownsOf);
    const quotients = [...new Set(products.flat())].filter(isDefined);
    const partnersOf = (name: string): string[] =>
      products.flatMap((each) => (each.includes(name) ? each.filter((other) => other !== name) : []));
    const pairs = quotients
      .flatMap((a) => quotients.map((b) => [a, b]))
      .filter(([a, b]) => a !== b && partnersOf(a).some((each) => partnersOf(b).includes(each)));
    const lastLevel = { ...path, splitOn: Array<string>(MOST_INTEGER_SPLITS).fill('') };
    for (const [a, b] of [...this.usefulPairs, ...pairs]) {
      const split = minus(unknown(a), plus(unknown(b), integer(2n)));
      const [far, near] = sidesOf(split).map((side) => together(constraints, side));
      const { refutation } = this.refute(far, lastLevel);
      const rest = refutation && this.refute(near, lastLevel).refutation;
      if (!rest) continue;
      this.usefulPairs = [[a, b]];
      return { refutation: { split: writtenSplit(split), cases: [refutation, rest] } };
    }
    return undefined;
  }

  /** Splits on an unknown that is a fraction, or part of a product that the guess has wrong. */
  private byIntegers(constraints: Constraints, guess: Guess, path: Path): Outcome {
    const wrong = monomialsIn(constraints).filter((monomial) => !guess(monomial).eq(rounded(guess)(monomial)));
    // Quotients and extremes are often bounded where the sizes are not, so they come first.
    const lateness = (name: string): number =>
      path.splitOn.filter((each) => each === name).length + (isDefined(name) ? 0 : HEAD_START);
    if (wrong.length === 0) return {};
    const name = wrong.flatMap(unknownsOf).reduce((a, b) => (lateness(b) < lateness(a) ? b : a));
    const below = guess(name).floor();
    // If the guess is at the top of the unknown's range, the split must go just under it.
    const isCapped = constraints.facts.some((fact) => minus(fact, minus(integer(below), unknown(name))).size === 0);
    const split = minus(integer(isCapped ? below - 1n : below), unknown(name));
    return this.inEachCase(constraints, sidesOf(split), { ...path, splitOn: [...path.splitOn, name] }, (cases) => ({
      split: writtenSplit(split),
      cases,
    }));
  }

  private inEachCase(
    constraints: Constraints,
    alternatives: readonly Constraints[],
    path: Path,
    join: (cases: Refutation[]) => Refutation,
  ): Outcome {
    const cases: Refutation[] = [];
    for (const alternative of alternatives) {
      const outcome = this.refute(together(constraints, alternative), path);
      if (!outcome.refutation) return outcome;
      cases.push(outcome.refutation);
    }
    return { refutation: join(cases) };
  }
}

/** Looks for a refutation that discharges the obligation. Throws a `FormulaError` as `constraintsOf` does. */
export const discharge = (obligation: Obligation, effort = USUAL_EFFORT): Outcome =>
  new Search(effort).refute(denialOf(obligation));
