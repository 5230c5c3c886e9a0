// That a result stays in the hull of the trusted values. A point is in a convex hull exactly if,
// along every direction, its projection lies between those of the hull's points. So it is enough to
// show that along an arbitrary direction. Projections are scaled so that those of the trusted
// values lie in [0, 1]. Every operation commutes with such a scaling, so this loses nothing.
import { combinations } from '../../../../../exact/combinatorics.js';
import { cachedAsync } from '../../../../../kernel/memo.js';
import { and, ge, le, minus, real, sum, type Term } from '../../../../../smt/term.js';
import type { Direction, Projection } from '../../../../../spaces/euclidean/direction.js';
import { isOrdered, leaf, subexpressions, type Expression } from '../../../../../spaces/euclidean/expression.js';
import { Projections } from '../../../../../spaces/euclidean/projections.js';
import type { Case } from '../../../symbolic/cases.js';
import type { Lemmas } from '../../../symbolic/lemmas.js';

/** Expressions with more nodes are not sent to the solver whole. */
export const LARGEST_EXPRESSION = 150;

/** A direction along which a spread is measured. */
export interface SpreadDirection extends Direction {
  /**
   * Only the upper end of a polytope's projection counts. That is its support function, which
   * Hausdorff distance compares.
   */
  readonly support?: boolean;
}

export const BY_SUPPORT: SpreadDirection = { support: true };

/** The projection lies in [0, 1]. */
export const inUnit = ({ lo, hi }: Projection, { support }: SpreadDirection): Term =>
  and([ge(support ? hi : lo, 0), le(hi, 1)]);

/**
 * Decides which expressions are confined: along this direction, they stay between the trusted
 * values.
 */
export class Confinement {
  /** By an operation and which of its arguments are confined: whether its result is. */
  private readonly steps = new Map<string, boolean>();

  constructor(
    private readonly lemmas: Lemmas,
    readonly direction: SpreadDirection,
  ) {}

  /**
   * Tries node by node first. That forgets how the arguments are related, so a small expression is
   * then tried whole.
   */
  async holds(node: Expression, trusts: Case['trusts']): Promise<boolean> {
    if (await this.nodewise(trusts)(node)) return true;
    return subexpressions([node]).length <= LARGEST_EXPRESSION && this.whole(node, trusts);
  }

  /**
   * A test for the nodes of one case. It takes one lemma for each kind of node, whatever its
   * arguments are made of.
   */
  nodewise(trusts: Case['trusts']): (node: Expression) => Promise<boolean> {
    const known = new Map<Expression, boolean>();
    const isConfined = async (node: Expression): Promise<boolean> => {
      if (node.args.length === 0) return node.op === 'leaf' && trusts(node);
      return cachedAsync(known, node, async () => {
        const args: boolean[] = [];
        // Most arguments are leaves, and those need no promise.
        for (const arg of node.args) args.push(arg.op === 'leaf' ? trusts(arg) : await isConfined(arg));
        return this.step(node, isOrdered(node) ? args : args.sort());
      });
    };
    return isConfined;
  }

  /** Whether an operation's result is confined, given only which of its arguments are. */
  private step(node: Expression, confined: readonly boolean[]): Promise<boolean> {
    return cachedAsync(this.steps, `${node.op} ${node.dim} ${node.k} ${node.sets?.join(';')} ${confined}`, () => {
      const args = node.args.map(({ sort, dim }, k) => leaf(sort, dim, k));
      return this.whole({ ...node, args }, ({ k }) => confined[k]);
    });
  }

  private whole(node: Expression, trusts: Case['trusts']): Promise<boolean> {
    const { direction } = this;
    const projections = new Projections(direction);
    const result = projections.describe(node);
    const trusted = subexpressions([node]).filter((below) => below.op === 'leaf' && trusts(below));
    const given = trusted.map((value) => inUnit(projections.of(value), direction));
    const label = `${node.op} stays in the hull`;
    return this.lemmas.imply(label, [...projections.facts, ...given], inUnit(result, direction));
  }
}

/**
 * Whether a value is never further from the hull of `reference` than the diameter of `reference`.
 * With that diameter scaled to 1, its projection must be within 1 of any interval [low, high] that
 * holds theirs.
 */
export async function staysNear(lemmas: Lemmas, node: Expression, reference: readonly Expression[]): Promise<boolean> {
  if (subexpressions([node]).length > LARGEST_EXPRESSION || reference.some(({ sort }) => sort !== 'point'))
    return false;
  const projections = new Projections({ distances: true });
  const self = projections.describe(node);
  const [low, high] = [real('low'), real('high')];
  const given = [
    ...reference.map((point) => and([le(low, projections.of(point).lo), le(projections.of(point).hi, high)])),
    ...[...combinations(reference, 2)].map(([a, b]) => le(projections.distance(a, b), 1)),
  ];
  return lemmas.imply(
    'stays within a diameter of the hull',
    [...projections.facts, ...given],
    and([ge(self.lo, minus(low, 1)), le(self.hi, sum([high, 1]))]),
  );
}
