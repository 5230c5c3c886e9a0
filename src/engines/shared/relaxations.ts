// The linear programs of the search in `refute.ts`: the facts of some constraints and ever more of their
// products, with each monomial as an unknown of its own.
import { gcd, Rational } from '../../exact/rational.js';
import { Simplex } from '../../exact/simplex.js';
import type { Constraints } from '../../proof/arithmetic/constraints.js';
import { CONSTANT, times, unknownsOf, type Polynomial } from '../../proof/arithmetic/polynomial.js';
import type { Summand } from '../../proof/arithmetic/refutation.js';
import { suggest } from './rough-simplex.js';

/** A fact, or a product of two, with their positions. */
interface Column {
  readonly value: Polynomial;
  readonly positions: readonly number[];
}

/** A value for each monomial. */
export type Guess = (monomial: string) => Rational;

export const isProduct = (monomial: string): boolean => unknownsOf(monomial).length > 1;

export const monomialsIn = ({ facts, choices }: Constraints): string[] => [
  ...new Set([...facts.flatMap((fact) => [...fact.keys()]), ...choices.flat().flatMap(monomialsIn)]),
];

export const monomialsOf = (columns: readonly Column[]): string[] => [
  ...new Set([CONSTANT, ...columns.flatMap(({ value }) => [...value.keys()])]),
];

/** The multipliers of a contradiction, or else a solution. */
export function solveExactly(columns: readonly Column[]): Summand[] | Guess {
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
export function solveRoughly(columns: readonly Column[], monomials: readonly string[]): Summand[] | Guess | undefined {
  const rowOf = new Map(monomials.map((monomial, row) => [monomial, row]));
  const entriesOf = ({ value }: Column): number[] => {
    const entries = monomials.map(() => 0);
    for (const [monomial, coefficient] of value) entries[rowOf.get(monomial)!] = Number(coefficient);
    return entries;
  };
  const { weights, dual } = suggest(columns.map(entriesOf)) ?? {};
  if (dual?.every((value) => Number.isFinite(value * GRID)))
    return (monomial) => Rational.of(BigInt(Math.round((dual[rowOf.get(monomial) ?? -1] ?? 0) * GRID)), BigInt(GRID));
  for (const least of weights ? LEAST_WEIGHTS : []) {
    const found = solveExactly(columns.filter((_, at) => weights![at] > least));
    if (Array.isArray(found)) return found;
  }
  return undefined;
}

/** For each stage: how many facts of a product must be *central*, or about multiplied unknowns alone, and the most products that are worth trying. */
const MOST_PRODUCTS = [
  [2, 1000],
  [1, 1000],
  [0, 400],
];

/**
 * Ever larger sets of columns. A product helps only if it has a monomial of the facts, so the first
 * products are those of facts about the unknowns that get multiplied.
 */
export function* relaxations({ facts }: Constraints): Generator<Column[]> {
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
