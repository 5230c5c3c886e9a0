// One rule for each subset of some points. The rule is called once, on stand-ins, and what it returns
// is copied for each subset. So it cannot tell the subsets apart, not even by counting its calls.
import { combinations as all } from '../../exact/combinatorics.js';
import { OutOfBudget } from '../../kernel/errors.js';
import { cached } from '../../kernel/memo.js';
import type { Expression } from './expression.js';

const MOST_MEMBERS = 5_000_000;

/** Each way to pick `k` of the items. Models keep what this gives, so it stops the check before the memory is full. */
export function* combinations<T>(items: readonly T[], k: number): Generator<T[]> {
  let members = 0;
  for (const subset of all(items, k)) {
    members += k;
    if (members > MOST_MEMBERS) {
      throw new OutOfBudget(`there are too many ways to pick ${k} of ${items.length} values; try a smaller n or f`);
    }
    yield subset;
  }
}

/** The expression with these values in place of the stand-ins. What does not depend on those is shared. */
export function filledIn(root: Expression, standIns: readonly Expression[], values: readonly Expression[]): Expression {
  const copies = new Map(standIns.map((standIn, at) => [standIn, values[at]]));
  const copy = (node: Expression): Expression =>
    cached(copies, node, () => {
      const args = node.args.map(copy);
      return args.every((arg, at) => arg === node.args[at]) ? node : { ...node, args };
    });
  return copy(root);
}
