// Polynomials with integer coefficients, in unknowns that stand for integers.

/** The coefficient of each monomial, none of them 0. A monomial is its unknowns in order, joined by `*`. */
export type Polynomial = ReadonlyMap<string, bigint>;

/** The monomial with no unknowns. */
export const CONSTANT = '';

export const unknownsOf = (monomial: string): string[] => (monomial === CONSTANT ? [] : monomial.split('*'));

/** Adds up terms. */
export function polynomial(terms: Iterable<readonly [string, bigint]>): Polynomial {
  const coefficients = new Map<string, bigint>();
  for (const [monomial, coefficient] of terms) {
    const total = (coefficients.get(monomial) ?? 0n) + coefficient;
    if (total === 0n) coefficients.delete(monomial);
    else coefficients.set(monomial, total);
  }
  return coefficients;
}

export const integer = (value: bigint): Polynomial => polynomial([[CONSTANT, value]]);

export const unknown = (name: string): Polynomial => polynomial([[name, 1n]]);

export const plus = (...summands: Polynomial[]): Polynomial => polynomial(summands.flatMap((each) => [...each]));

export const times = (p: Polynomial, q: Polynomial): Polynomial =>
  polynomial(
    [...p].flatMap(([a, x]) => [...q].map(([b, y]) => [[a, b].flatMap(unknownsOf).sort().join('*'), x * y] as const)),
  );

export const minus = (p: Polynomial, q: Polynomial): Polynomial => plus(p, times(integer(-1n), q));

/** The value of a polynomial with no unknowns. */
export const integerIn = (p: Polynomial): bigint | undefined =>
  p.size > Number(p.has(CONSTANT)) ? undefined : (p.get(CONSTANT) ?? 0n);
