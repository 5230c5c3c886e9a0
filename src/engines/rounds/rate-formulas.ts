// Guesses a rate as a formula, from its values at a few sizes. A guess is a quotient of two sums such
// as `2f / (n - 3f)`. It decides nothing: `rate-bounds.ts` has to prove it.
import { Factor } from '../../exact/factor.js';
import { applied, type Formula } from '../../exact/formula.js';
import { formAt, formulaOfForm, intricacy, linearForms, ONE, type LinearForm } from '../../exact/linear-forms.js';
import { rational } from '../../exact/rational.js';

/** The least factor that was found at some sizes. */
export interface RateSample {
  readonly sizes: Readonly<Record<string, number | undefined>>;
  readonly factor: Factor;
}

const forEach = (limits: readonly string[], least: number, most: number): Record<string, [number, number]> =>
  Object.fromEntries(limits.map((limit) => [limit, [least, most]]));

const simplestFirst = (forms: readonly LinearForm[]): LinearForm[] =>
  forms.toSorted((a, b) => intricacy(a) - intricacy(b));

/**
 * The simplest quotient that gives each sample below 1 exactly. Where the factor is 1, the results are only known to
 * be no wider than before, and the quotient may be larger.
 */
export function quotientThrough(samples: readonly RateSample[], limits: readonly string[]): Formula | undefined {
  const shrinking = samples.filter(({ factor }) => factor.lt(Factor.ONE));
  if (shrinking.length === 0 || shrinking.some(({ factor }) => !factor.rational)) return undefined;
  const numerators = simplestFirst(linearForms({ n: [0, 3], ...forEach(limits, -8, 8), [ONE]: [-2, 2] }));
  const byValues = new Map(
    numerators.toReversed().map((it) => [`${shrinking.map(({ sizes }) => formAt(it, sizes))}`, it]),
  );
  const quotients = linearForms({ n: [1, 4], ...forEach(limits, -12, 4), [ONE]: [-2, 4] }).flatMap((below) => {
    const wanted = shrinking.map(({ sizes, factor }) => factor.rational!.mul(rational(formAt(below, sizes))));
    const above = byValues.get(`${wanted}`);
    const allowsFor = ({ sizes, factor }: RateSample): boolean =>
      formAt(below, sizes) > 0 && (factor.lt(Factor.ONE) || formAt(above!, sizes) >= formAt(below, sizes));
    return above && samples.every(allowsFor) ? { above, below, cost: intricacy(above) + intricacy(below) } : [];
  });
  const [simplest] = quotients.sort((a, b) => a.cost - b.cost);
  return simplest && applied('/', [formulaOfForm(simplest.above), formulaOfForm(simplest.below)]);
}
