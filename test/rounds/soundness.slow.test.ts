// Random protocols: whatever the prover proves, no random run may break.
import fc from 'fast-check';
import {
  agreement,
  check,
  combinations,
  contraction,
  repeat,
  round,
  roundsModel,
  termination,
  validity,
} from 'helly-check';
import { expect, test } from 'vitest';
import { search } from '../../src/engines/sample/search.js';
import { resolveParams } from '../../src/api/params.js';
import { Budget } from '../../src/kernel/budget.js';
import { scratch } from '../support/helly.js';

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
  expect(tally.proved).toBeGreaterThan(80);
  expect(tally.violated).toBeGreaterThan(40);
});
