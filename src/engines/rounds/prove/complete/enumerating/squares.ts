// Steps that depend on Euclidean distance, such as the midpoint of a diameter, are not settled
// along one direction. Here the unknowns are squared distances, scaled so that the trusted values
// have a diameter of at most 1. The squared length of a weighted sum whose weights add up to 0 is
// linear in those unknowns, so the query stays in linear arithmetic, and it does not mention the
// dimension.
import { combinations } from '../../../../../exact/combinatorics.js';
import type { Rational } from '../../../../../exact/rational.js';
import { ge, le, number, real, sum, times, type Term } from '../../../../../smt/term.js';
import { leaf, type Expression } from '../../../../../spaces/euclidean/expression.js';
import { GAP } from '../../../symbolic/lemmas.js';

export interface Configuration {
  /** The difference of the two results. The weights add up to 0. */
  readonly weights: ReadonlyMap<Expression, Rational>;
  /** The points that are known to lie in the hull of the trusted values. */
  readonly confined: ReadonlySet<Expression>;
  /** Pairs of regions with a common point. */
  readonly meeting: readonly (readonly Expression[])[];
}

export interface Squares {
  /** True of any points in any dimension, with `GAP` the squared length of the difference. */
  readonly facts: Term[];
  /** The points, with one more for each pair of regions that meet. */
  readonly points: readonly Expression[];
  squared(a: Expression, b: Expression): Term;
}

type WeightedPoint = readonly [point: Expression, weight: Rational | number];

const areEndsOfOneDiameter = (a: Expression, b: Expression): boolean =>
  a.op === 'end' && b.op === 'end' && a.args[0] === b.args[0];

export function squaredDistances({ weights, confined, meeting }: Configuration): Squares {
  // A point lies in the regions that are its arguments. A common point is given both of its own.
  const common = meeting.map((regions, k) => ({ ...leaf('point', regions[0].dim, k), args: regions }));
  const points = [...weights.keys(), ...common];
  const squared = (a: Expression, b: Expression): Term =>
    real(`squared ${[points.indexOf(a), points.indexOf(b)].sort()}`);
  // For weights that add up to 0, |Σ w·x|² = -Σ w·w'·|x - x'|² over the pairs.
  const ofPair = ([[a, v], [b, w]]: readonly WeightedPoint[]): Term =>
    times(times(-1, times(number(v), number(w))), squared(a, b));
  const squaredLength = (terms: readonly WeightedPoint[]): Term => sum([...combinations(terms, 2)].map(ofPair));
  // |a + b - 2c|² >= 0, which is the triangle inequality in a form that is linear in the squares.
  const triangle = (a: Expression, b: Expression, c: Expression): Term => {
    const terms: WeightedPoint[] = [
      [a, 1],
      [b, 1],
      [c, -2],
    ];
    return ge(squaredLength(terms), 0);
  };

  const facts = [le(GAP, squaredLength([...weights]))];
  for (const [a, b] of combinations(points, 2)) {
    facts.push(ge(squared(a, b), 0));
    if (confined.has(a) && confined.has(b)) facts.push(le(squared(a, b), 1));
    for (const c of points) if (c !== a && c !== b) facts.push(triangle(a, b, c));
    if (areEndsOfOneDiameter(a, b)) {
      const [region] = a.args;
      const members = points.filter(({ args }) => args.includes(region));
      for (const [x, y] of combinations(members, 2)) facts.push(le(squared(x, y), squared(a, b)));
    }
  }
  return { facts, points, squared };
}
