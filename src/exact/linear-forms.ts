// Sums with small whole coefficients, such as `n - 2f`. They are the stock from which a formula is
// guessed, given its values at a few sizes.
import { product, range } from './combinatorics.js';
import { applied, constant, named, type Formula } from './formula.js';

/** The coefficient of each term. A term is a name, a product of names such as `d f`, or `ONE`. */
export type LinearForm = Readonly<Record<string, number>>;

export const ONE = '';

/** The terms that a form may have, each with its least and its greatest coefficient. */
export type Coefficients = Readonly<Record<string, readonly [least: number, most: number]>>;

export function linearForms(coefficients: Coefficients): LinearForm[] {
  const terms = Object.keys(coefficients);
  const choices = Object.values(coefficients).map(([least, most]) => range(most - least + 1).map((k) => least + k));
  return [...product(choices)].map((chosen) => Object.fromEntries(terms.map((term, at) => [term, chosen[at]])));
}

const names = new Map<string, string[]>([[ONE, []]]);

const namesOf = (term: string): string[] => names.get(term) ?? names.set(term, term.split(' ')).get(term)!;

export function formAt(form: LinearForm, values: Readonly<Record<string, number | undefined>>): number {
  let sum = 0;
  for (const term in form) sum += namesOf(term).reduce((sofar, name) => sofar * values[name]!, form[term]);
  return sum;
}

/** Less for a form that is more likely to be meant: one with few terms, small coefficients and no constant. */
export const intricacy = (form: LinearForm): number =>
  Object.entries(form).reduce(
    (sum, [term, times]) => sum + (times === 0 ? 0 : Math.abs(times) + (term === ONE ? 8 : 2)),
    0,
  );

/** The terms that are added come before those that are taken away. */
export function formulaOfForm(form: LinearForm): Formula {
  const terms = Object.entries(form).filter(([, times]) => times !== 0);
  return [...terms.filter(([, times]) => times > 0), ...terms.filter(([, times]) => times < 0)].reduce(
    (sum, [term, times]) => {
      const size = namesOf(term).reduce((sofar, name) => applied('*', [sofar, named(name)]), constant(Math.abs(times)));
      return applied(times > 0 ? '+' : '-', [sum, size]);
    },
    constant(0),
  );
}
