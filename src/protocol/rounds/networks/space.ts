import type { Bindings } from '../../../exact/formula.js';
import { countOf, type Count } from '../../../guard/counts.js';
import { ModelError } from '../../../guard/model-error.js';
import { OutOfBudget } from '../../../kernel/errors.js';
import { counted } from '../../../kernel/words.js';
import { Stuck } from '../../../spaces/choice.js';
import { expressionOf, handleOf, type Expression, type Point } from '../../../spaces/euclidean/expression.js';
import { Space } from '../../../spaces/euclidean/space.js';

/** Every two sets are compared, with no pause. */
const MOST_SETS = 5000;

/** The sets that no other holds, in a standard order, so that nodes in like positions share their lemmas. */
function maximalSets(sets: readonly (readonly number[])[]): number[][] {
  const sorted = sets.map((set) => [...new Set(set)].sort((a, b) => a - b));
  const distinct = [...new Map(sorted.map((set) => [`${set}`, set])).values()];
  if (distinct.length > MOST_SETS)
    throw new OutOfBudget(`a node has more than ${MOST_SETS} sets to trim by; try a smaller f or fault domain`);
  return distinct
    .filter((set) => !distinct.some((other) => other.length > set.length && set.every((at) => other.includes(at))))
    .sort();
}

/** R^d, with the further operations that iterative algorithms on graphs use. */
export class NetworkSpace extends Space {
  readonly #sizes: Bindings;

  constructor(d: number, sizes: Bindings = {}) {
    super(d, sizes);
    this.#sizes = sizes;
  }

  /**
   * Sorts `own` and `others`, with ties in any order. From each end it cuts the longest run that lies within one of
   * `sets`, which are lists of `others`. The result is the mean of what is left. Only for d = 1.
   */
  meanAfterTrimming(own: Point, others: readonly Point[], sets: readonly (readonly Point[])[]): Point {
    if (this.d > 1) throw new ModelError(`Points in ${this.d} dimensions have no order to trim them by.`);
    const args = this.#expressions([...others, own]);
    const positions = sets.map((set) => this.#expressions(set).map((each) => args.slice(0, -1).indexOf(each)));
    if (positions.flat().includes(-1))
      throw new ModelError('A set to trim holds a point that is not among the others.');
    return handleOf({ op: 'trim', sort: 'point', dim: 1, args, k: 0, sets: maximalSets(positions) });
  }

  /**
   * Any point common to the hulls of some split into `count` parts. It takes the (d+1)(count-1)+1 points of Tverberg's
   * theorem.
   */
  tverbergPoint(points: readonly Point[], count: Count): Point {
    const parts = countOf(count, { ...this.#sizes, size: points.length }, 'The number of parts');
    if (!Number.isInteger(parts) || parts < 1)
      throw new ModelError(`The number of parts must be a whole number of at least 1, not ${parts}.`);
    const needed = (this.d + 1) * (parts - 1) + 1;
    if (points.length < needed)
      throw new Stuck(`Tverberg's theorem needs ${counted(needed, 'point')} and it has ${points.length}`);
    return handleOf({ op: 'tverberg', sort: 'point', dim: this.d, args: this.#expressions(points), k: parts });
  }

  #expressions(points: readonly Point[]): Expression[] {
    return points.map((point) => expressionOf(point, this.d, 'point'));
  }
}
