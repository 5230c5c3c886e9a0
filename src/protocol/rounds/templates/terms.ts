// Expressions up to the order of their arguments, by hash-consing: equal expressions are one
// object. So two processes that apply a deterministic operation to the same values hold the same
// node, and it cancels in the difference of their results.
import { cached } from '../../../kernel/memo.js';
import { isArbitrary, isOrdered, leaf, type Expression, type ValueSort } from '../../../spaces/euclidean/expression.js';

/** Keeps one copy of each expression. */
export class Terms {
  private readonly nodes = new Map<string, Expression>();
  /** The kept nodes, numbered as they came. Unordered arguments are sorted by these numbers. */
  private readonly ids = new Map<Expression, number>();

  leaf(sort: ValueSort, dim: number, k: number): Expression {
    return this.kept(leaf(sort, dim, k));
  }

  /**
   * The one copy of a node whose arguments are kept already. Nodes with different labels stay
   * apart.
   */
  kept(node: Expression, label = ''): Expression {
    const { op, sort, dim, k, value = '', sets = [], args, list, count } = node;
    const whole = (list ?? count) ? JSON.stringify([list, count]) : '';
    const key = `${op} ${sort} ${dim} ${k} ${value} ${sets.join(';')} ${whole} ${label} ${args.map((arg) => this.idOf(arg))}`;
    return cached(this.nodes, key, () => {
      this.ids.set(node, this.ids.size);
      return node;
    });
  }

  /**
   * The kept copy of an expression, with a kept node from `fill` in place of each leaf.
   *
   * Two arbitrary picks from one set may differ, so the i-th pick is labelled as the i-th of
   * `owner` and merges with no other. With no owner, picks merge like any other node.
   */
  instantiate(root: Expression, fill: (slot: Expression) => Expression, owner: string | undefined): Expression {
    const copies = new Map<Expression, Expression>();
    let picks = 0;
    const copyAnew = (node: Expression): Expression => {
      if (node.op === 'leaf') return fill(node);
      const args = node.args.map(copy);
      if (!isOrdered(node)) args.sort((a, b) => this.idOf(a) - this.idOf(b));
      const isOwnedPick = owner !== undefined && isArbitrary(node);
      return this.kept({ ...node, args }, isOwnedPick ? `${owner} ${picks++}` : '');
    };
    const copy = (node: Expression): Expression => cached(copies, node, () => copyAnew(node));
    return copy(root);
  }

  private idOf(node: Expression): number {
    return this.ids.get(node)!;
  }
}
