// The search for the refutation of an arithmetic obligation. Nothing here is trusted, since
// `proof/arithmetic/refutation.ts` checks what it finds.
//
// With each monomial as an unknown of its own, the facts are a linear program. Either that has no
// solution, and the simplex method gives the multipliers of a contradiction, or its solution is a
// guess. The search then cuts the guess off in the cheapest way that it can: by the cases of a choice
// that the guess breaks, by products of two facts, or by splitting the range of an integer. A guess
// that turns out to be a real solution ends the search, as a counterexample.
import { gcd, Rational, rational } from '../../exact/rational.js';
import { Simplex } from '../../exact/simplex.js';
import { together, type Constraints } from '../../proof/arithmetic/constraints.js';
import {
  CONSTANT,
  integer,
  minus,
  plus,
  times,
  unknown,
  unknownsOf,
  type Polynomial,
} from '../../proof/arithmetic/polynomial.js';
import {
  denialOf,
  sidesOf,
  type Obligation,
  type Refutation,
  type Summand,
} from '../../proof/arithmetic/refutation.js';
import { suggest } from './rough-simplex.js';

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

/** A fact, or a product of two, with their positions. */
interface Column {
  readonly value: Polynomial;
  readonly positions: readonly number[];
}

/** A value for each monomial. */
type Guess = (monomial: string) => Rational;

const valueOf = (p: Polynomial, guess: Guess): Rational =>
  Rational.sum([...p].map(([monomial, coefficient]) => guess(monomial).mul(rational(coefficient))));

const meets = ({ facts, choices }: Constraints, guess: Guess): boolean =>
  facts.every((fact) => valueOf(fact, guess).sign() >= 0) &&
  choices.every((alternatives) => alternatives.some((each) => meets(each, guess)));

const isProduct = (monomial: string): boolean => unknownsOf(monomial).length > 1;

const monomialsIn = ({ facts, choices }: Constraints): string[] => [
  ...new Set([...facts.flatMap((fact) => [...fact.keys()]), ...choices.flat().flatMap(monomialsIn)]),
];

/** The guess's own unknowns rounded down, and each product of them worked out. */
const rounded =
  (guess: Guess): Guess =>
  (monomial) =>
    rational(unknownsOf(monomial).reduce((product, name) => product * guess(name).floor(), 1n));

const monomialsOf = (columns: readonly Column[]): string[] => [
  ...new Set([CONSTANT, ...columns.flatMap(({ value }) => [...value.keys()])]),
];

/** The multipliers of a contradiction, or else a solution. */
function solveExactly(columns: readonly Column[]): Summand[] | Guess {
  const monomials = monomialsOf(columns);
  const simplex = new Simplex(
    columns.map(({ value }) => monomials.map((monomial) => value.get(monomial) ?? 0n)),
    monomials.map((monomial) => (monomial === CONSTANT ? -1n : 0n)),
  );
  const dual = simplex.refute();
  if (dual) {
    const values = new Map(monomials.map((monomial, row) => [monomial, Rational.of(dual[row], dual[0])]));
    return (monomial) => values.get(monomial) ?? Rational.ZERO;
  }
  const multipliers = simplex.solution;
  const divisor = multipliers.reduce(gcd, 0n);
  return columns.flatMap(({ positions }, at) =>
    multipliers[at] === 0n ? [] : [[`${multipliers[at] / divisor}`, ...positions] as const],
  );
}

/** A rough solution is rounded to multiples of 1 over this, which many small numbers divide. */
const GRID = 720_720;

/** A weight below the first of these is likely to be noise. */
const LEAST_WEIGHTS = [1e-5, 0];

/** The same for a large program. A contradiction is still exact, but a solution is rough, and there may be neither. */
function solveRoughly(columns: readonly Column[], monomials: readonly string[]): Summand[] | Guess | undefined {
  const rowOf = new Map(monomials.map((monomial, row) => [monomial, row]));
  const entriesOf = ({ value }: Column): number[] => {
    const entries = monomials.map(() => 0);
    for (const [monomial, coefficient] of value) entries[rowOf.get(monomial)!] = Number(coefficient);
    return entries;
  };
  const { weights, dual } = suggest(columns.map(entriesOf)) ?? {};
  if (dual)
    return (monomial) => Rational.of(BigInt(Math.round((dual[rowOf.get(monomial) ?? -1] ?? 0) * GRID)), BigInt(GRID));
  for (const least of weights ? LEAST_WEIGHTS : []) {
    const found = solveExactly(columns.filter((_, at) => weights![at] > least));
    if (Array.isArray(found)) return found;
  }
  return undefined;
}

/** For each stage: how many facts of a product must be central, and the most products that are worth trying. */
const MOST_PRODUCTS = [
  [2, 1000],
  [1, 1000],
  [0, 400],
];

/**
 * Ever larger sets of columns. A product helps only if it has a monomial of the facts, so the first
 * products are those of facts about the unknowns that get multiplied.
 */
function* relaxations({ facts }: Constraints): Generator<Column[]> {
  const distinct = new Map(facts.map((value, at) => [`${[...value].sort()}`, { value, positions: [at] }]));
  const plain = [...distinct.values()];
  yield plain;
  const products = monomialsIn({ facts, choices: [] }).filter(isProduct);
  const multiplied = new Set(products.flatMap(unknownsOf));
  if (multiplied.size === 0) return;
  const linear = plain.filter(({ value }) => products.every((monomial) => !value.has(monomial)));
  const isCentral = ({ value }: Column): boolean =>
    [...value.keys()].every((name) => name === CONSTANT || multiplied.has(name));
  const pairs = linear.flatMap((a, at) => linear.slice(at).map((b) => [a, b]));
  for (const [central, most] of MOST_PRODUCTS) {
    const chosen = pairs.filter((pair) => pair.filter(isCentral).length >= central);
    const productOf = ([a, b]: Column[]): Column => ({
      value: times(a.value, b.value),
      positions: [...a.positions, ...b.positions],
    });
    if (chosen.length <= most) yield [...plain, ...chosen.map(productOf)];
  }
}

const written = (p: Polynomial): Record<string, string> =>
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
    const quotients = [...new Set(products.flat())].filter((name) => name.startsWith('#'));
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
      return { refutation: { split: written(split), cases: [refutation, rest] } };
    }
    return undefined;
  }

  /** Splits on an unknown that is a fraction, or part of a product that the guess has wrong. */
  private byIntegers(constraints: Constraints, guess: Guess, path: Path): Outcome {
    const wrong = monomialsIn(constraints).filter((monomial) => !guess(monomial).eq(rounded(guess)(monomial)));
    // Quotients and extremes are often bounded where the sizes are not, so they come first.
    const lateness = (name: string): number =>
      path.splitOn.filter((each) => each === name).length + (name.startsWith('#') ? 0 : 2.5);
    if (wrong.length === 0) return {};
    const name = wrong.flatMap(unknownsOf).reduce((a, b) => (lateness(b) < lateness(a) ? b : a));
    const below = guess(name).floor();
    // If the guess is at the top of the unknown's range, the split must go just under it.
    const isCapped = constraints.facts.some((fact) => minus(fact, minus(integer(below), unknown(name))).size === 0);
    const split = minus(integer(isCapped ? below - 1n : below), unknown(name));
    return this.inEachCase(constraints, sidesOf(split), { ...path, splitOn: [...path.splitOn, name] }, (cases) => ({
      split: written(split),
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
