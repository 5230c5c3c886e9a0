// R^d, as a model computes in it. An operation of `Space` computes nothing: it builds an
// expression. A run evaluates that exactly, and a proof describes it to Z3. So one piece of model
// code serves for both.
//
//   space.ts, expression.ts        the operations that a model calls, and the expressions that they build
//   opaque.ts, identity.ts         calling a model on opaque values, and catching it comparing them
//   list.ts, opaque-list.ts        lists of unknown length, on which one call stands for every size
//   operations.ts                  what each operation means, exactly and for a proof
//   trimming.ts, tverberg.ts,      the operations that need more room
//   subsets.ts
//   evaluate.ts, safe-areas.ts     the exact value of an expression
//   direction.ts, projections.ts   an expression as facts of linear arithmetic
//   values.ts                      reading, showing and measuring concrete values
import { range } from '../../exact/combinatorics.js';
import { all, isWhole, named, namesIn, type Bindings } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { rational, type Rational, type RationalLike } from '../../exact/rational.js';
import type { Vector } from '../../exact/vector.js';
import { countOf, formulaOf, sizesOf, type Count } from '../../guard/counts.js';
import { freeSizesOf, refuse } from '../../guard/free-sizes.js';
import { ModelError } from '../../guard/model-error.js';
import type { Params } from '../../kernel/params.js';
import { counted } from '../../kernel/words.js';
import { Stuck } from '../choice.js';
import type { Evaluator } from './evaluate.js';
import {
  expressionOf,
  handleOf,
  type Expression,
  type OperationName,
  type Point,
  type Region,
  type ValueSort,
} from './expression.js';
import type { List } from './list.js';
import { amountIn, asFormula, demand, fits, listOf, opaqueList, opaqueListIn, type Amount } from './opaque-list.js';
import { combinations, filledIn } from './subsets.js';

/** Set while an update runs. */
let current: Evaluator | undefined;

/** Runs a model's code with the evaluator that `Space.coordinates` will use. */
export function withEvaluator<T>(evaluate: Evaluator, run: () => T): T {
  const outer = current;
  current = evaluate;
  try {
    return run();
  } finally {
    current = outer;
  }
}

const MOST_FIXED_POINTS = 8;
let fixed: Point[] = [];

/**
 * The latest points that protocols made outside their updates. An update might compare its values
 * with them.
 */
export const fixedPoints = (): readonly Point[] => fixed;

/** What the name `axis` stands for, while an update of a phase with `along: 'each'` runs. */
let currentAxis: Amount | undefined;

export function alongAxis<T>(axis: Amount, run: () => T): T {
  const outer = currentAxis;
  currentAxis = axis;
  try {
    return run();
  } finally {
    currentAxis = outer;
  }
}

/** The `dim` of values where d is free. */
export const ANY_DIMENSION = 0;

/** The space that a model gets at these parameters. */
export const spaceAt = (params: Params): Space =>
  new Space(freeSizesOf(params).d ? ANY_DIMENSION : params.d, sizesOf(params));

/**
 * R^d, as a model sees it. A list of values is a multiset: no result depends on its order. A count
 * may be a formula, in which `size` is the length of the list that is given with it.
 */
export class Space {
  readonly #dim: number;
  readonly #sizes: Bindings;

  constructor(d: number, sizes: Bindings = {}) {
    this.#dim = d;
    this.#sizes = sizes;
  }

  get d(): number {
    if (this.#dim !== ANY_DIMENSION) return this.#dim;
    return refuse(
      'it depends on the dimension',
      "give --d, or write formulas with d, and `along: 'each'` for a loop over the axes",
    );
  }

  mean(points: readonly Point[]): Point {
    if (!fits(1, 0, amountIn(points))) throw new Stuck('it has no values to average');
    return handleOf(this.#over('mean', 'point', points));
  }

  /**
   * The intersection of the hulls of all the ways to leave out `t` points. A process that uses an
   * empty one is stuck.
   */
  safeArea(points: readonly Point[], t: Count): Region {
    const leftOut = this.#count(t, 'The number of points to leave out', points);
    if (!fits(leftOut, 1, amountIn(points))) throw new Stuck('its safe area leaves out all of its values');
    return handleOf(this.#over('safe', 'region', points, leftOut));
  }

  hull(points: readonly Point[]): Region {
    return this.safeArea(points, 0);
  }

  /** The equal-weight Minkowski combination. */
  minkowskiAverage(regions: readonly Region[]): Region {
    if (!fits(1, 0, amountIn(regions))) throw new Stuck('it has no polytopes to average');
    return handleOf(this.#over('average', 'region', regions));
  }

  /**
   * A deterministic choice. A proof covers every such choice; a run takes the lexicographically
   * least point.
   */
  somePointOf(region: Region): Point {
    return this.#within('some', region);
  }

  /** An arbitrary choice, which may differ each time. */
  anyPointOf(region: Region): Point {
    return this.#within('any', region);
  }

  /** The mean of the region's vertices. */
  barycenter(region: Region): Point {
    return this.#within('barycenter', region);
  }

  /**
   * A point of the region whose coordinate `axis` is the midpoint of the region's range in that
   * coordinate.
   */
  midpointAlong(region: Region, axis: Count): Point {
    const k = this.#count(axis, 'An axis');
    if (!fits(k, 1, this.#dim === ANY_DIMENSION ? named('d') : this.#dim))
      throw new ModelError(`An axis must be a whole number below ${this.#dim}, not ${k}.`);
    return this.#within('midpoint', region, k);
  }

  /** The midpoint of two points of the region that are furthest apart. */
  diameterMidpoint(region: Region): Point {
    return this.mean([this.#within('end', region, 0), this.#within('end', region, 1)]);
  }

  /**
   * Any point of the region at which the cost is least. A proof covers every cost with a bounded
   * slope; a run uses this one, which must be concave, with a slope of at most `lipschitz`.
   */
  minimiser(region: Region, cost: (x: Vector) => Rational, lipschitz: RationalLike): Point {
    const node = this.#node('minimiser', 'point', [expressionOf(region, this.#dim, 'region')]);
    return handleOf({ ...node, cost: { at: cost, lipschitz: rational(lipschitz) } });
  }

  /** What is left after removing the two points that are furthest apart, `t` times over. */
  withoutFurthestPairs(points: readonly Point[], t: Count): Point[] {
    const pairs = this.#count(t, 'The number of pairs', points);
    if (opaqueListIn(points) || typeof pairs !== 'number') {
      fits(pairs, pairs, amountIn(points));
      return this.#opaque({ of: 'survivors', list: this.#list(points), pairs: asFormula(pairs) });
    }
    const survivors = this.#node('survivors', 'region', this.#points(points), pairs);
    return range(points.length - 2 * pairs).map((k) => this.#point('survivor', [survivors], k));
  }

  /** The points in increasing order. Only for d = 1, as are the next four. */
  sorted(points: readonly Point[]): Point[] {
    this.#requireLine();
    if (opaqueListIn(points)) return this.#opaque(this.#list(points));
    const nodes = this.#points(points);
    return nodes.map((_, k) => this.#point('rank', nodes, k));
  }

  /** The points in increasing order, without the `low` least and the `high` greatest. */
  withoutExtremes(points: readonly Point[], low: Count, high: Count = low): Point[] {
    const [below, above] = [low, high].map((count) => this.#count(count, 'The number of values to eliminate', points));
    if (!fits(below, above, amountIn(points)))
      throw new Stuck(
        `it must eliminate ${counted(Number(below) + Number(above), 'value')} and receives ${points.length}`,
      );
    const sorted = this.sorted(points);
    if (!opaqueListIn(points) && typeof below === 'number' && typeof above === 'number')
      return sorted.slice(below, points.length - above);
    return this.#opaque({ of: 'trimmed', list: this.#list(points), low: asFormula(below), high: asFormula(above) });
  }

  /** The least point, and every `step`-th after it in increasing order. */
  everyNth(points: readonly Point[], step: Count): Point[] {
    const stride = this.#count(step, 'A step', points, 1);
    const sorted = this.sorted(points);
    if (!opaqueListIn(points) && typeof stride === 'number') return sorted.filter((_, at) => at % stride === 0);
    return this.#opaque({ of: 'spaced', list: this.#list(points), step: asFormula(stride) });
  }

  /** The point with `k` others before it in increasing order: the least for 0, and the greatest for `'size - 1'`. */
  rank(points: readonly Point[], k: Count): Point {
    this.#requireLine();
    if (!fits(1, 0, amountIn(points))) throw new Stuck('it has no values to choose from');
    const before = this.#count(k, 'A rank', points);
    if (!fits(before, 1, amountIn(points))) throw new Stuck(`it has no value with ${before} others before it`);
    return handleOf(this.#over('rank', 'point', points, before));
  }

  /** The middle point, or the mean of the middle two. */
  median(points: readonly Point[]): Point {
    return this.mean([this.rank(points, 'floor((size - 1) / 2)'), this.rank(points, 'floor(size / 2)')]);
  }

  /** What a rule gives for each way to pick `size` of the points. The rule is called once, and stands for all. */
  mapSubsets(points: readonly Point[], size: Count, rule: (subset: readonly Point[]) => Point): Point[] {
    const k = this.#count(size, 'The size of a subset', points, null);
    const resultOn = (subset: readonly Point[]): Expression => expressionOf(rule(subset), this.#dim, 'point');
    if (opaqueListIn(points) || typeof k !== 'number') {
      fits(0, 0, k);
      fits(k, 0, amountIn(points));
      const subset = { of: 'subset', list: this.#list(points), size: asFormula(k) } as const;
      return this.#opaque({ of: 'subsets', subset, value: resultOn(this.#opaque(subset)) });
    }
    if (k < 0 || k > points.length) return [];
    const standIns = range(k).map((): Expression => ({
      op: 'constant',
      sort: 'point',
      dim: this.#dim,
      args: [],
      k: 0,
    }));
    const result = resultOn(Object.freeze(standIns.map((node) => handleOf<Point>(node))));
    return Array.from(combinations(this.#points(points), k), (subset) =>
      handleOf(filledIn(result, standIns, subset), [result, ...subset]),
    );
  }

  /** Applies a one-dimensional rule to each coordinate separately. */
  byCoordinate(points: readonly Point[], rule: (scalars: readonly Point[], line: Space) => Point): Point {
    if (this.d === 1) return rule(points, this);
    const line = new Space(1, this.#sizes);
    const scalarsAlong = (axis: number): Point[] =>
      opaqueListIn(points)
        ? line.#opaque({ of: 'coordinate', list: this.#list(points), axis })
        : this.#points(points).map((node) => line.#point('coordinate', [node], axis));
    const coordinates = range(this.d).map((axis) => rule(scalarsAlong(axis), line));
    return this.#point('assemble', line.#points(coordinates));
  }

  /** A fixed point. The prover knows nothing about it. */
  point(coordinates: readonly RationalLike[]): Point {
    if (coordinates.length !== this.d)
      throw new ModelError(`A point needs ${this.d} coordinates, not ${coordinates.length}.`);
    const point = handleOf<Point>({
      op: 'constant',
      sort: 'point',
      dim: this.d,
      args: [],
      k: 0,
      value: coordinates.map((x) => rational(x)),
    });
    if (!current) fixed = [...fixed, point].slice(-MOST_FIXED_POINTS);
    return point;
  }

  /**
   * The numbers in a point. The prover cannot follow code that reads them, so its verdict is at
   * best `bounded`.
   */
  coordinates(point: Point): Vector {
    if (!current) throw new ModelError('`space.coordinates` works only inside an update.');
    return current(expressionOf(point, this.#dim, 'point')) as Vector;
  }

  #requireLine(): void {
    if (this.d > 1)
      throw new ModelError(`Points in ${this.d} dimensions have no order; use \`space.byCoordinate\`, or d = 1.`);
  }

  /** A whole number of at least `least`, or a formula of which that is demanded. `what` opens a sentence. */
  #count(count: Count, what: string, list?: readonly unknown[], least: number | null = 0): Amount {
    if (typeof count !== 'string') {
      if (Number.isInteger(count) && count >= (least ?? count)) return count;
      throw new ModelError(
        `${what} must be a whole number${least === null ? '' : ` of at least ${least}`}, not ${count}.`,
      );
    }
    const names = {
      ...this.#sizes,
      ...(list && { size: amountIn(list) }),
      ...(currentAxis !== undefined && { axis: currentAxis }),
    };
    const read = formulaOf(count, names);
    if (namesIn(read).length === 0) return this.#count(countOf(count, names, what), what, list, least);
    demand(all(isWhole(read), holds`${read} >= ${least ?? read}`));
    return read;
  }

  #points(points: readonly Point[]): Expression[] {
    return Array.from(points, (point) => expressionOf(point, this.#dim, 'point'));
  }

  #list(points: readonly Point[]): List<Expression> {
    return listOf(points, 'point', this.#dim);
  }

  #opaque(list: List<Expression>): Point[] {
    return opaqueList({ list, sort: 'point', dim: this.#dim });
  }

  #node(op: OperationName, sort: ValueSort, args: readonly Expression[], k: Amount = 0): Expression {
    if (typeof k === 'number') return { op, sort, dim: this.#dim, args, k };
    return { op, sort, dim: this.#dim, args, k: NaN, count: k };
  }

  /** An operation on a list, which may be an opaque one. Only an average is of regions. */
  #over(op: OperationName, sort: ValueSort, values: readonly unknown[], k: Amount = 0): Expression {
    const list = listOf(values, op === 'average' ? 'region' : 'point', this.#dim);
    return list.of === 'values' ? this.#node(op, sort, list.values, k) : { ...this.#node(op, sort, [], k), list };
  }

  #point(op: OperationName, args: readonly Expression[], k: Amount = 0): Point {
    return handleOf(this.#node(op, 'point', args, k));
  }

  /** A point that an operation takes from a region. */
  #within(op: OperationName, region: Region, k: Amount = 0): Point {
    return this.#point(op, [expressionOf(region, this.#dim, 'region')], k);
  }
}
