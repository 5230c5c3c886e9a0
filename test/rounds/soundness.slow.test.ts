// Random protocols: whatever the prover proves, no random run may break.
import fc from 'fast-check';
import {
  agreement,
  boxValidity,
  check,
  combinations,
  contraction,
  nearValidity,
  optimality,
  repeat,
  round,
  roundsModel,
  termination,
  validity,
} from 'helly-check';
import { expect, test } from 'vitest';
import { resolveParams } from '../../src/api/resolve-params.js';
import { Prover } from '../../src/engines/rounds/prove/complete/prove.js';
import { search } from '../../src/engines/rounds/simulate/rounds/search.js';
import { Budget } from '../../src/kernel/budget.js';
import { Subject } from '../../src/proof/reading/subject.js';
import { scratch } from '../support/helly.js';
import { isFixedSeed } from '../support/seed.js';

const UPDATES = {
  some: (s, view, t) => s.somePointOf(s.safeArea(view, t)),
  any: (s, view, t) => s.anyPointOf(s.safeArea(view, t)),
  midpoint: (s, view, t) => s.midpointAlong(s.safeArea(view, t), 0),
  diameter: (s, view, t) => s.diameterMidpoint(s.safeArea(view, t)),
  barycenter: (s, view, t) => s.barycenter(s.safeArea(view, t)),
  subsets: (s, view, t) => s.mean([...combinations(view, view.length - 1)].map((C) => s.somePointOf(s.safeArea(C, t)))),
  eliminate: (s, view, t) => s.mean(s.withoutFurthestPairs(view, t)),
  trimmed: (s, view, t) => s.byCoordinate(view, (xs, line) => line.mean(line.sorted(xs).slice(t, xs.length - t))),
};

const protocols = fc.record({
  n: fc.integer({ min: 3, max: 6 }),
  d: fc.integer({ min: 1, max: 2 }),
  t: fc.constantFrom(0, 1, 1, 1),
  update: fc.constantFrom(...Object.keys(UPDATES)),
  withOwn: fc.boolean(),
  faults: fc.constantFrom('byzantine', 'byzantine', 'crash', 'wrong-input'),
  flags: fc.record(
    { own: fc.boolean(), consistent: fc.boolean(), overlaps: fc.boolean(), nested: fc.boolean() },
    { requiredKeys: [] },
  ),
  factor: fc.constantFrom('1/4', '1/2', '3/4'),
});

function modelOf({ t, update, withOwn, faults, flags: { overlaps, ...flags }, factor }) {
  const contract = {
    name: 'a test contract',
    assumes: () => [],
    guarantees: ({ n }) => ({ size: n - 1, overlap: overlaps ? n - 1 : undefined, ...flags }),
  };
  const step = (s) => (view, turn) =>
    withOwn ? s.mean([turn.own, UPDATES[update](s, view, t)]) : UPDATES[update](s, view, t);
  return roundsModel({
    name: 'random',
    protocol: (_, s) => ({
      faults,
      phases: [repeat(round({ contract, update: step(s) }))],
      properties: [validity, agreement, termination, contraction(factor)],
    }),
  });
}

test('no run breaks what is proved', async () => {
  const tally = { proved: 0, violated: 0, inconclusive: 0, bounded: 0 };
  await fc.assert(
    fc.asyncProperty(protocols, async (it) => {
      const model = modelOf(it);
      const params = resolveParams(model, { n: it.n, f: 1, d: it.d });
      const { results } = await check(model, { n: it.n, f: 1, d: it.d, out: scratch });
      for (const { property, verdict } of results) {
        tally[verdict]++;
        if (verdict !== 'proved') continue;
        const { run } = await search(model.parts(params)[0], { params, seed: 1, budget: new Budget() }, property, 1500);
        expect(run, property).toBeUndefined();
      }
    }),
    { numRuns: 80, endOnFailure: true },
  );
  if (isFixedSeed) expect(tally.proved).toBeGreaterThan(80);
  if (isFixedSeed) expect(tally.violated).toBeGreaterThan(40);
});

/** Each takes the view and its own value. A polytope is followed by a round that takes polytopes. */
const FROM_POINTS = {
  ...Object.fromEntries(Object.entries(UPDATES).filter(([name]) => name !== 'subsets')),
  mean: (s, view) => s.mean(view),
  own: (s, view, t, { own }) => own,
  others: (s, view, t, { own, others }) => s.mean([own, s.barycenter(s.safeArea(others, t))]),
  safe: (s, view, t) => s.safeArea(view, t),
  hull: (s, view, t, { own }) => s.hull([own, UPDATES.trimmed(s, view, t)]),
  box: (s, view, t, { own }) =>
    s.hull([own, ...[0, -1].map((end) => s.byCoordinate(view, (xs, line) => line.sorted(xs).at(end)))]),
};
const GIVES_POLYTOPES = ['safe', 'hull', 'box'];
const FROM_POLYTOPES = [
  { gives: true, update: (s, view) => s.minkowskiAverage(view) },
  { gives: true, update: (s, view, { own, others }) => s.minkowskiAverage([own, own, ...others]) },
  { gives: false, update: (s, view) => s.barycenter(s.minkowskiAverage(view)) },
  { gives: false, update: (s, view, { own }) => s.midpointAlong(own, 0) },
];

const steps = fc.record({
  update: fc.constantFrom(...Object.keys(FROM_POINTS)),
  ofPolytopes: fc.constantFrom(...FROM_POLYTOPES),
  t: fc.constantFrom(0, 1, 1),
  verified: fc.boolean(),
  rules: fc.constantFrom(
    ...[{}, { own: true }, { allHonest: true }, { maxSize: 3, own: true }],
    ...[{ overlap: 3 }, { core: 3, own: true }, { nested: true }, { identical: true, allHonest: true }],
  ),
  consistent: fc.boolean(),
});

const sequences = fc.record({
  d: fc.integer({ min: 1, max: 2 }),
  faults: fc.constantFrom('byzantine', 'byzantine', 'crash', 'wrong-input'),
  phases: fc.array(
    fc.record({
      steps: fc.array(steps, { minLength: 1, maxLength: 2 }),
      times: fc.constantFrom(1, 1, 2, Infinity, Infinity),
      along: fc.constantFrom(undefined, undefined, undefined, 0),
    }),
    { minLength: 1, maxLength: 2 },
  ),
  narrowed: fc.constantFrom({}, {}, { rounds: 1, epsilon: '1/2' }, { rounds: 2, epsilon: '1/3' }),
  factor: fc.constantFrom('1/3', '1/2', '3/4'),
  measure: fc.constantFrom('diameter', 'coordinates'),
});

function sequenceOf({ faults, phases: drawn, factor, measure }, s) {
  let hasPolytopes = false;
  const roundOf = ({ update, ofPolytopes, t, verified, rules, consistent }) => {
    const takes = hasPolytopes;
    hasPolytopes = takes ? ofPolytopes.gives : GIVES_POLYTOPES.includes(update);
    const guarantees = () => ({ size: 3, consistent: consistent || verified, ...rules });
    return round({
      contract: { name: 'a test contract', assumes: () => [], guarantees },
      verified,
      update: (view, turn) => (takes ? ofPolytopes.update(s, view, turn) : FROM_POINTS[update](s, view, t, turn)),
    });
  };
  const phases = drawn.map(({ steps, times, along }) => {
    const entry = hasPolytopes;
    const rounds = steps.map(roundOf);
    return repeat(rounds, { times: entry === hasPolytopes ? times : 1, along });
  });
  const claim = phases.some(({ times }) => times > 1) ? [contraction(factor, measure)] : [];
  return { faults, phases, properties: [validity, boxValidity, nearValidity, agreement, optimality(1), ...claim] };
}

test('no run breaks what is proved of several phases, polytopes, verified rounds or a fixed number of rounds', async () => {
  const proofs = new Set();
  await fc.assert(
    fc.asyncProperty(sequences, async (it) => {
      const model = roundsModel({ name: 'random', protocol: (_, s) => sequenceOf(it, s) });
      const params = resolveParams(model, { n: 4, f: 1, d: it.d, ...it.narrowed });
      const [part] = model.parts(params);
      const task = { params, seed: 1, budget: new Budget() };
      const prover = new Prover(new Subject({ params }, part.protocol), task.budget);
      for (const goal of part.protocol.properties) {
        if (typeof (await prover.prove(goal.name)).attempt !== 'number') continue;
        proofs.add(goal.name);
        expect((await search(part, task, goal.name, 500)).run, goal.name).toBeUndefined();
      }
    }),
    { numRuns: 40, endOnFailure: true },
  );
  if (isFixedSeed)
    expect([...proofs]).toEqual(expect.arrayContaining(['validity', 'near-validity', 'agreement', 'contraction']));
});
