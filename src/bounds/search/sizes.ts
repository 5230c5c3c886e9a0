// Asks the solver for sizes that meet a condition. Each name in a condition is an integer unknown.
import type { Condition } from '../../exact/formula.js';
import type { Budget } from '../../kernel/budget.js';
import { OutOfBudget } from '../../kernel/errors.js';
import { constraintsOf, type Constraints } from '../../proof/arithmetic/constraints.js';
import { CONSTANT, type Polynomial } from '../../proof/arithmetic/polynomial.js';
import { and, ge, int, le, lt, number, or, sum, times, type Term } from '../../smt/term.js';
import type { SizeName } from '../scope.js';
import { countIn } from './argument.js';
import { ask, largest } from './ask.js';

export type Sizes = { readonly [Name in SizeName]?: number };

const LARGEST = 10 ** 15;

const linear = (polynomial: Polynomial): Term =>
  sum([...polynomial].map(([name, factor]) => (name === CONSTANT ? number(factor) : times(factor, int(name)))));

const termOf = ({ facts, choices }: Constraints): Term =>
  and([...facts.map((fact) => ge(linear(fact), 0)), ...choices.map((each) => or(each.map(termOf)))]);

/** A linear condition for the solver. A query may have only one, since each names its own quotients. */
export const assertionOf = (condition: Condition): Term => termOf(constraintsOf(condition));

export const isSatisfiable = async (condition: Condition, budget: Budget): Promise<boolean> =>
  (await ask('sizes that meet a condition', [assertionOf(condition)], budget)) !== undefined;

/** The solution in which the first of these sizes is least, then the second, and so on. */
export async function least(
  label: string,
  names: readonly SizeName[],
  assertions: readonly Term[],
  budget: Budget,
): Promise<Sizes | undefined> {
  const settled = [...assertions, ...names.map((name) => ge(int(name), 0))];
  if (!(await ask(label, settled, budget))) return undefined;
  const sizes: { [Name in SizeName]?: number } = {};
  for (const name of names) {
    const most = Math.min(countIn((await ask(label, settled, budget))!, int(name)), LARGEST);
    const isLowerBound = async (size: number): Promise<boolean> =>
      !(await ask(label, [...settled, lt(int(name), size)], budget));
    sizes[name] = (await largest(1, most, isLowerBound)) ?? 0;
    if (sizes[name] === LARGEST) throw new OutOfBudget('the condition is about sizes of over 15 digits');
    settled.push(le(int(name), sizes[name]));
  }
  return sizes;
}
