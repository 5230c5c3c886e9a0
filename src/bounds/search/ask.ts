import type { Budget } from '../../kernel/budget.js';
import { OutOfBudget } from '../../kernel/errors.js';
import { solve, type Assignment } from '../../smt/solver.js';
import type { Term } from '../../smt/term.js';

/** A solution, or `undefined` only if the solver shows that there is none. */
export async function ask(label: string, assertions: readonly Term[], budget: Budget): Promise<Assignment | undefined> {
  const answer = await solve({ label, assertions }, budget);
  if (answer.status === 'unknown') throw new OutOfBudget(`${answer.reason}; try again`);
  return answer.status === 'sat' ? answer : undefined;
}

/** The largest number from `least` to `most` that passes a test, which every smaller one then passes too. */
export async function largest(
  least: number,
  most: number,
  passes: (count: number) => Promise<boolean>,
): Promise<number | undefined> {
  let [low, high] = [least - 1, most + 1];
  // Small answers are the usual ones, so the steps double until one overshoots.
  for (let step = 2; high - low > 1; step *= 2) {
    const middle = Math.min(low + step, Math.floor((low + high) / 2));
    if (await passes(middle)) low = middle;
    else high = middle;
  }
  return low < least ? undefined : low;
}
