// A fixed size is one case of the general proof.
import { agreement, combinations, contraction, locally, repeat, round, roundsModel } from 'helly-check';
import { asynchronousRound, byzantineBroadcast, validity, witnessOverlap } from 'helly-check';
import { describe, expect, test } from 'vitest';
import lazy from '../support/lazy.js';
import { CHECKED, looping, LOOSENED, ON_A_LINE, resultsOf } from './support.js';

async function expectChecked(model, options) {
  const { 'common-core': _, ...results } = await resultsOf(model, options);
  for (const result of Object.values(results)) expect(result).toMatchObject(CHECKED);
  return results;
}

test.each(LOOSENED)('%s %o is checked with twenty faults', (model, options) =>
  expectChecked(model, { ...options, f: 20, ...(model === 'verified-averaging' && { property: 'agreement' }) }),
);

test('subsets of a size below 0 are none, so a process is stuck', async () => {
  const { termination } = await resultsOf('vaidya-garg-simple-async', { n: 2, f: 1, property: 'termination' });
  expect(termination.verdict).toBe('violated');
});

test('a lone process agrees with itself, with no solver', () =>
  expectChecked('hull-optimization', { n: 1, f: 0, property: 'agreement' }));

test('a box is checked', () => expectChecked('convex-consensus', { space: 'box:3' }));

test('a lemma that the counting rules do not reach is counted as resting on the solver', async () => {
  const { validity, agreement } = await resultsOf(lazy, { d: 2 });
  expect(validity).toMatchObject(CHECKED);
  expect(agreement).toMatchObject({ verdict: 'proved', evidence: 'solver', solverSteps: 1 });
});

test.each([
  ['bracha', { property: 'agreement', network: 'async' }, 'search'],
  ['trimmed-mean', { property: 'validity' }, 'solver'],
])('%s says what its proof rests on', async (model, options, evidence) => {
  expect(Object.values(await resultsOf(model, options))).toMatchObject([{ verdict: 'proved', evidence }]);
});

describe('a model that computes with numbers is checked', () => {
  test('if it lists subsets', () =>
    expectChecked(
      looping(
        witnessOverlap,
        (space, { n, f }) =>
          (V) =>
            space.mean([...combinations(V, n - f)].map((C) => space.somePointOf(space.safeArea(C, f)))),
      ),
      { n: 5 },
    ));

  test('if it slices and filters', async () => {
    const select =
      (space, { f }) =>
      (V) =>
        space.mean(
          space
            .sorted(V)
            .slice(f, V.length - f)
            .filter((_, at) => at % (2 * f) === 0),
        );
    const model = looping(asynchronousRound, select, { ...ON_A_LINE, more: [contraction('1/2')] });
    expect((await expectChecked(model, { n: 31, f: 4 })).contraction.scope).toContain('at most 1/3 of');
  });
});

const modelOf = (phases, properties, faults) =>
  roundsModel({ name: 'mine', protocol: (_, space) => ({ phases: phases(space), properties, faults }) });

describe('flooding the minimum under crashes', () => {
  const contract = { name: 'lock step', guarantees: () => ({ size: 'n - f', allHonest: true }), assumes: () => [] };
  const flooding = (times, least = (space, V) => space.rank(V, 0)) =>
    modelOf((space) => [repeat(round({ contract, update: (V) => least(space, V) }), { times })], [agreement], 'crash');

  test('agrees after two rounds with one crash', () =>
    expectChecked(
      flooding(2, (space, V) => space.sorted(V)[0]),
      { d: 1 },
    ));

  test('agrees after f + 1 rounds, for all sizes', () =>
    expectChecked(flooding('f + 1'), { d: 1, allSizes: true, when: 'n > f' }));

  test('does not after f rounds', async () => {
    expect((await resultsOf(flooding('f'), { d: 1 })).agreement.verdict).toBe('violated');
    expect((await resultsOf(flooding('f'), { d: 1, f: 2, n: 4 })).agreement.verdict).not.toBe('proved');
  });
});

test('the mean without the furthest pairs is checked on a line, and leaves the hull in the plane', async () => {
  const model = looping(witnessOverlap, (space) => (V) => space.mean(space.withoutFurthestPairs(V, 'f')));
  await expectChecked(model, { d: 1 });
  expect((await resultsOf(model, { d: 2, property: 'validity' })).validity.verdict).toBe('violated');
});

describe('a safe area and then a local midpoint', () => {
  const steps = (contract, space) => [
    round({ contract, update: (V) => space.safeArea(V, 'f') }),
    locally((area) => space.midpointAlong(area, 0)),
  ];

  test('halves the range in a loop', () =>
    expectChecked(
      modelOf((space) => [repeat(steps(witnessOverlap, space))], [validity, agreement, contraction('1/2')]),
      { d: 1 },
    ));

  test('agrees at once on equal views', () =>
    expectChecked(
      modelOf((space) => steps(byzantineBroadcast, space), [validity, agreement]),
      { d: 2 },
    ));

  test('does not agree at once on views that differ', async () => {
    const model = modelOf((space) => steps(witnessOverlap, space), [agreement]);
    expect((await resultsOf(model, { d: 1 })).agreement.verdict).toBe('violated');
  });
});

test('a mean of each coordinate is valid, and a median of each is not', async () => {
  const of = (rule) =>
    looping(asynchronousRound, (space) => (V) => space.byCoordinate(V, (xs, line) => line[rule](xs)), {
      faults: 'crash',
    });
  await expectChecked(of('mean'), { d: 3 });
  expect((await resultsOf(of('median'), { d: 3, property: 'validity' })).validity.verdict).toBe('violated');
});

test('many rounds that are written out do not multiply the work of a failed proof', async () => {
  const step = (space) => round({ contract: witnessOverlap, update: (V) => space.barycenter(space.safeArea(V, 'f')) });
  const model = modelOf((space) => Array.from({ length: 14 }, () => step(space)), [validity, agreement]);
  const results = await resultsOf(model, { d: 1, maxStates: 100_000 });
  expect(results.validity).toMatchObject(CHECKED);
  expect(results.agreement.scope).toMatch(/best bound found|breaks it/);
});
