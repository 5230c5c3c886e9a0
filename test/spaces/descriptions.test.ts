// `proved` rests on these: whatever the prover assumes of an operation is true of its exact result.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { meetingPairs } from '../../src/engines/rounds/prove/complete/enumerating/meeting.js';
import { squaredDistances } from '../../src/engines/rounds/prove/complete/enumerating/squares.js';
import { GAP, Lemmas } from '../../src/engines/rounds/symbolic/lemmas.js';
import { combinations } from '../../src/exact/combinatorics.js';
import { Rational, rational } from '../../src/exact/rational.js';
import { dot, scale, squaredDistance, unit, vector } from '../../src/exact/vector.js';
import { Budget } from '../../src/kernel/budget.js';
import { NetworkSpace } from '../../src/protocol/rounds/networks/space.js';
import { difference } from '../../src/engines/rounds/prove/complete/enumerating/gap.js';
import { solve } from '../../src/smt/solver.js';
import { eq } from '../../src/smt/term.js';
import { Stuck } from '../../src/spaces/choice.js';
import { evaluator } from '../../src/spaces/euclidean/evaluate.js';
import { handleOf, leaf, expressionOf, subexpressions } from '../../src/spaces/euclidean/expression.js';
import { OPERATIONS } from '../../src/spaces/euclidean/operations.js';
import { Projections } from '../../src/spaces/euclidean/projections.js';
import { cachedSafeArea } from '../../src/spaces/euclidean/safe-areas.js';
import { Space } from '../../src/spaces/euclidean/space.js';
import { diameter, verticesOf } from '../../src/spaces/euclidean/values.js';
import { isFixedSeed } from '../support/seed.js';

const budget = new Budget();
const satisfiable = async (assertions) => (await solve({ label: 'test', assertions }, budget)).status;
const coordinate = fc.integer({ min: -2, max: 2 });
const pointIn = (d) => fc.array(coordinate, { minLength: d, maxLength: d }).map((xs) => vector(...xs));
const handles = (points, d) => points.map((point, k) => handleOf(leaf('point', d, k, point)));

/** One use of every operation. Each gives some values to check. */
const USES = [
  (s, xs) => [s.mean(xs), s.hull(xs)],
  (s, xs, t) => [s.somePointOf(s.safeArea(xs, t)), s.anyPointOf(s.safeArea(xs, t)), s.barycenter(s.safeArea(xs, t))],
  (s, xs, t) => [s.midpointAlong(s.safeArea(xs, t), 0), s.midpointAlong(s.safeArea(xs, t), s.d - 1)],
  (s, xs, t) => [s.diameterMidpoint(s.safeArea(xs, t))],
  (s, xs) => [
    s.minkowskiAverage([s.hull(xs.slice(0, 2)), s.hull(xs.slice(2))]),
    s.minimiser(s.hull(xs), ([x]) => x.abs().neg(), 1),
  ],
  (s, xs, t) => s.withoutFurthestPairs(xs, t),
  (s, xs, t) => [s.byCoordinate(xs, (scalars, line) => line.mean(line.sorted(scalars).slice(t, t + 2)))],
  (s, xs, t) => [s.byCoordinate(xs, (scalars, line) => line.somePointOf(line.safeArea(scalars, t)))],
  (s, xs, t) => [new NetworkSpace(s.d).tverbergPoint(xs, t + 1)],
  (s, xs, t) => [
    s.byCoordinate(xs, ([own, ...r]) => new NetworkSpace(1).meanAfterTrimming(own, r, [r.slice(0, t), r.slice(1, 4)])),
  ],
];

/** A direction of length at most 1, and what the prover is told about it. */
const directions = (d, collinear) =>
  collinear
    ? fc.constant({ u: unit(d, 0), direction: { axis: 0, collinear, asRun: true } })
    : fc.oneof(
        fc.nat(d - 1).map((axis) => ({ u: unit(d, axis), direction: { axis, asRun: true } })),
        pointIn(d).map((u) => ({ u: scale(u, rational(1, 2 * d)), direction: {} })),
      );

const instances = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 0, max: 3 })).chain(([d, line]) =>
  fc.record({
    d: fc.constant(d),
    points: fc.array(
      pointIn(d).map((x) => (line === 0 ? scale(unit(d, 0), x[0]) : x)),
      { minLength: 3, maxLength: 6 },
    ),
    t: fc.integer({ min: 0, max: 2 }),
    pick: fc.nat(),
    along: directions(d, line === 0),
  }),
);

/** The descriptions of every use that is not stuck, and the true values of their variables. */
function project({ d, points, t, pick, along: { u, direction } }, shift = Rational.ZERO) {
  const projections = new Projections({ ...direction, distances: true });
  const evaluate = evaluator((options) => options[pick % options.length]);
  const xs = handles(points, d);
  const roots = USES.flatMap((use) => {
    try {
      return use(new Space(d), xs, t)
        .map((value) => expressionOf(value, d))
        .filter(evaluate);
    } catch (error) {
      if (error instanceof Stuck) return [];
      throw error;
    }
  });
  roots.forEach((root) => projections.describe(root));
  const nodes = subexpressions(roots);
  const truths = nodes.flatMap((node) => {
    const corners = node.op === 'survivors' ? evaluate(node) : verticesOf(evaluate(node));
    const positions = corners.map((x) =>
      (node.dim === d ? dot(x, u) : x[0]).add(node.op === 'mean' ? shift : Rational.ZERO),
    );
    return [eq(projections.of(node).lo, Rational.min(positions)), eq(projections.of(node).hi, Rational.max(positions))];
  });
  // (1 + s) / 2 stands in for √s: it is no smaller, and puts pairs in the same order.
  const lengths = [
    ...combinations(
      xs.map((x) => expressionOf(x, d)),
      2,
    ),
  ].map(([a, b]) =>
    eq(projections.distance(a, b), squaredDistance(a.value, b.value).add(Rational.ONE).mul(Rational.HALF)),
  );
  return { nodes, assertions: [...projections.facts, ...truths, ...lengths] };
}

describe('the description of an operation', () => {
  test('is satisfied by its exact result, for every operation', async () => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(instances, async (it) => {
        const { nodes, assertions } = project(it);
        nodes.forEach(({ op }) => seen.add(op));
        expect(await satisfiable(assertions)).toBe('sat');
      }),
      { numRuns: 120 },
    );
    if (isFixedSeed) expect(Object.keys(OPERATIONS).filter((op) => !seen.has(op))).toEqual([]);
  });

  test('is not satisfied by a wrong result', async () => {
    const [it] = fc.sample(instances, 1);
    expect(await satisfiable(project(it, rational(1, 7)).assertions)).toBe('unsat');
  });
});

const twoViews = fc.integer({ min: 1, max: 3 }).chain((d) =>
  fc.record({
    d: fc.constant(d),
    points: fc.array(pointIn(d), { minLength: 5, maxLength: 7 }),
    drops: fc.tuple(fc.nat(2), fc.nat(2)),
    trims: fc.tuple(fc.nat(1), fc.nat(2)),
  }),
);

test('safe areas that are said to meet do, even where the count allows one to be empty', async () => {
  const lemmas = new Lemmas(budget);
  const onSmallGrid = fc.record({
    points: fc.array(fc.tuple(fc.nat(2), fc.nat(1)), { minLength: 4, maxLength: 6 }),
    drops: fc.tuple(fc.nat(1), fc.nat(1)),
    trims: fc.tuple(fc.nat(2), fc.nat(2)),
  });
  let met = 0;
  await fc.assert(
    fc.asyncProperty(onSmallGrid, async ({ points, drops, trims }) => {
      const vectors = points.map((point) => point.map((x) => rational(x)));
      const viewsOf = (list) => [list.slice(drops[0]), list.slice(0, list.length - drops[1])];
      const nodes = viewsOf(handles(vectors, 2)).map((view, at) =>
        expressionOf(new Space(2).safeArea(view, trims[at]), 2),
      );
      const [a, b] = viewsOf(vectors).map((view, at) => cachedSafeArea(view, trims[at]));
      if (a.isEmpty || b.isEmpty || (await meetingPairs(lemmas, nodes)).length === 0) return;
      met++;
      expect(a.intersect(b).isEmpty).toBe(false);
    }),
    { numRuns: 300 },
  );
  if (isFixedSeed) expect(met).toBeGreaterThan(50);
});

test('safe areas that the Helly count says are non-empty, or meet, do; and diameter midpoints obey the facts on squares', async () => {
  const lemmas = new Lemmas(budget);
  let met = 0;
  await fc.assert(
    fc.asyncProperty(twoViews, async ({ d, points, drops, trims }) => {
      const [space, xs] = [new Space(d), handles(points, d)];
      const regions = [xs.slice(drops[0]), xs.slice(0, xs.length - drops[1])].map((view, at) =>
        space.safeArea(view, trims[at]),
      );
      const nodes = regions.map((region) => expressionOf(region, d));
      for (const { args, k } of nodes) if (!(await lemmas.hullsMeet(args.length, d + 1, k))) return;
      const evaluate = evaluator(([first]) => first);
      const [a, b] = nodes.map(evaluate);
      const meeting = await meetingPairs(lemmas, nodes);
      if (meeting.length === 0) return;
      met++;
      const [common] = a.intersect(b).vertices;
      expect(common).toBeDefined();

      const results = regions.map((region) => expressionOf(space.diameterMidpoint(region), d));
      const weights = difference(results[0], results[1]);
      const {
        facts,
        points: named,
        squared,
      } = squaredDistances({ weights, confined: new Set(weights.keys()), meeting });
      const size = Rational.max([diameter(points).squared, Rational.ONE]);
      const at = (node) => (node.op === 'leaf' ? common : evaluate(node));
      const truths = [...combinations(named, 2)].map(([x, y]) =>
        eq(squared(x, y), squaredDistance(at(x), at(y)).div(size)),
      );
      expect(
        await satisfiable([...facts, ...truths, eq(GAP, squaredDistance(at(results[0]), at(results[1])).div(size))]),
      ).toBe('sat');
    }),
    { numRuns: 120 },
  );
  if (isFixedSeed) expect(met).toBeGreaterThan(20);
});
