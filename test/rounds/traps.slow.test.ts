// Small models on the edge of what a lemma covers. Each must get its true verdict, or be refused.
import {
  agreement,
  asynchronousRound,
  byzantineBroadcast,
  check,
  contraction,
  estimate,
  haltingRule,
  locally,
  rate,
  reliableBroadcast,
  repeat,
  round,
  roundsModel,
  stableVector,
  weakOptimality,
  witnessOverlap,
} from 'helly-check';
import { describe, expect, test } from 'vitest';
import { scratch, verdicts } from '../support/helly.js';

const modelOf = (protocol, also?) => roundsModel({ name: 'trap', protocol: (_, space) => protocol(space), also });
const contractOf = (guarantees) => ({ name: 'a test contract', assumes: () => [], guarantees: () => guarantees });
const midpoint = (s) => (view) => s.barycenter(s.safeArea(view, 1));
const halving = (s) => repeat(round({ contract: witnessOverlap, update: midpoint(s) }));

describe('agreement along each axis', () => {
  const corner = (s, view, at) => s.byCoordinate(view, (xs, line) => line.sorted(xs).at(at));

  test.each([{}, { rounds: 1, epsilon: '1/10' }])('is not agreement of polytopes, with %j', async (options) => {
    const model = modelOf((s) => ({
      faults: 'crash',
      phases: [
        round({
          contract: contractOf({ size: 3, identical: true, own: true }),
          update: (view, { own }) => s.hull([own, corner(s, view, 0), corner(s, view, -1)]),
        }),
      ],
      properties: [agreement],
    }));
    expect(await verdicts(model, options)).toEqual({ agreement: 'violated' });
  });

  test('is agreement of points, and so of their hulls', async () => {
    const model = modelOf((s) => ({
      faults: 'crash',
      phases: [
        repeat(
          round({ contract: witnessOverlap, update: (view) => s.byCoordinate(view, (xs, line) => midpoint(line)(xs)) }),
        ),
        round({ contract: asynchronousRound, update: (view) => s.hull(view) }),
      ],
      properties: [agreement],
    }));
    expect(await verdicts(model)).toEqual({ agreement: 'proved' });
  });
});

describe('with --rounds and --epsilon', () => {
  const claiming = (goal) => modelOf((s) => ({ phases: [halving(s)], properties: [goal] }));
  const once = { d: 1, rounds: 1, epsilon: '1/2', out: scratch };

  test('a single round is still held to the claimed contraction', async () => {
    expect(await verdicts(claiming(contraction('1/3')), once)).toEqual({ contraction: 'violated' });
    expect(await verdicts(claiming(contraction('1/2')), once)).toEqual({ contraction: 'proved' });
    expect(await verdicts(claiming({ ...contraction('1/2'), strict: true }), once)).toEqual({
      contraction: 'violated',
    });
  });

  test('agreement is not claimed for all inputs', async () => {
    const resultOf = async (options) => (await check(claiming(agreement), { ...once, ...options })).results[0];
    expect(await resultOf({})).toMatchObject({ verdict: 'proved', covers: expect.stringContaining('unit cube') });
    expect(await resultOf({ inputs: [['0'], ['1'], ['1'], ['0']] })).toMatchObject({
      verdict: 'bounded',
      scope: expect.stringContaining('for these inputs'),
    });
  });
});

test('a verified round is refused where a Byzantine process could send two values that pass', async () => {
  const averaging = (contract) =>
    modelOf((s) => ({
      phases: [repeat(round({ contract, verified: true, update: (view) => s.mean(view) }))],
      properties: [contraction('1/3')],
    }));
  await expect(verdicts(averaging(asynchronousRound))).rejects.toThrow('needs a consistent contract');
  expect(await verdicts(averaging(reliableBroadcast))).toEqual({ contraction: 'proved' });
});

test.each([
  [1, 'violated'],
  [2, 'bounded'],
])('under synchrony a process that is missed has crashed, so flooding for %i rounds is %s', async (times, verdict) => {
  const contract = contractOf({ size: 2, allHonest: true, own: true });
  const model = modelOf((s) => ({
    faults: 'crash',
    phases: [repeat(round({ contract, update: (view) => s.sorted(view)[0] }), { times })],
    properties: [agreement],
  }));
  expect(await verdicts(model, { n: 3, d: 1, engine: 'explore' })).toEqual({ agreement: verdict });
});

test('agreement is vacuous if no two views fit together', async () => {
  const contract = contractOf({ size: 1, maxSize: 1, own: true, identical: true });
  const model = modelOf(() => ({ phases: [round({ contract, update: ([only]) => only })], properties: [agreement] }));
  expect(await verdicts(model)).toEqual({ agreement: 'inconclusive' });
});

test('a model that is always stuck has no rate', async () => {
  const model = modelOf((s) => ({
    phases: [repeat(round({ contract: witnessOverlap, update: () => s.mean([]) }))],
    properties: [],
  }));
  expect(await rate(model, { out: scratch })).toMatchObject({ verdict: 'inconclusive', upper: null });
});

test.each([
  ['its number', (s) => locally((h, turn) => s.minimiser(h, ([x]) => (turn.self % 2 ? x : x.neg()), 1))],
  [
    'the size of its view',
    (s) =>
      round({
        contract: reliableBroadcast,
        update: (view, { own }) => s.minimiser(own, ([x]) => (view.length % 2 ? x : x.neg()), 1),
      }),
  ],
])("costs do not agree if a process's cost depends on %s", async (_, last) => {
  const model = modelOf((s) => ({
    faults: 'wrong-input',
    phases: [
      round({ contract: stableVector, update: (view) => s.safeArea(view, 1) }),
      repeat(round({ contract: asynchronousRound, update: (view) => s.minkowskiAverage(view) })),
      last(s),
    ],
    properties: [weakOptimality(3)],
  }));
  expect(await verdicts(model, { d: 1 })).toEqual({ 'weak-optimality': 'violated' });
});

describe('an estimate and a halting rule', () => {
  const estimating = (formula, rule = {}) =>
    modelOf(
      (s) => ({
        phases: [
          round({
            contract: byzantineBroadcast,
            update: midpoint(s),
            estimate: { spread: 'diameter', rate: '1/2', atLeast: 1, ...formula },
          }),
          halving(s),
        ],
        properties: [contraction('1/2'), estimate],
      }),
      (params) => [
        haltingRule(params, { quorum: 3, announces: 'after round R', accepts: "r' < r", needs: 2, ...rule }),
      ],
    );

  test('are proved if they fit', async () => {
    expect(new Set(Object.values(await verdicts(estimating({}), { d: 1 })))).toEqual(new Set(['proved']));
  });

  test.each([
    [{ rate: 0 }, {}, 'between 0 and 1'],
    [{ rate: 1 }, {}, 'between 0 and 1'],
    [{ rate: 2 }, {}, 'between 0 and 1'],
    [{}, { idle: 1 }, 'more `idle` rounds'],
    [{}, { test: 'after each round' }, 'no field test'],
    [{}, { starts: true }, 'must be a function'],
  ])('are refused with %j and %j', async (formula, rule, reason) => {
    await expect(verdicts(estimating(formula, rule), { d: 1 })).rejects.toThrow(reason);
  });
});
