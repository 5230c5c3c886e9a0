// Wrong round-level models that a derivation could be found for, if a rule overlooked something. They are put to the
// prover alone, since a check would also find most of them violated at a small size, and so hide a wrong proof.
import {
  agreement,
  asynchronousRound,
  byzantineBroadcast,
  contraction,
  haltingRule,
  locally,
  nearValidity,
  reliableBroadcast,
  repeat,
  round,
  synchronousRound,
  termination,
  validity,
  witnessOverlap,
} from 'helly-check';
import { describe, expect, test } from 'vitest';
import { infer } from '../../src/proof/check.js';
import { contractOf, forAllSizes, isDerivable, modelOf, subjectAt } from '../proofs/support.js';
import { verdicts } from '../support/helly.js';

const safePoint = (s) => (view) => s.barycenter(s.safeArea(view, 'f'));
const midpoint = (s, axis) => (view) => s.midpointAlong(s.safeArea(view, 'f'), axis);
const plainMean = (s) => (view) => s.mean(view);
const ONCE_EACH = { times: 1, along: 'each' };

/** Whether the model's first property is derived for all sizes, with d free unless it is given. */
const isProvedForAll = (protocol, when, { d = undefined, also = undefined } = {}) =>
  isDerivable(forAllSizes(modelOf(protocol, { also }), when, d && { d }));

describe('a phase that runs once for each coordinate follows itself', () => {
  test('so what a Byzantine process gets past its verification counts', async () => {
    const protocol = (tolerated) => (s) => ({
      phases: [
        round({ contract: witnessOverlap, update: safePoint(s) }),
        repeat(
          [
            round({ contract: witnessOverlap, verified: true, update: plainMean(s) }),
            round({ contract: witnessOverlap, update: safePoint(s), tolerated: tolerated(s) }),
          ],
          ONCE_EACH,
        ),
      ],
      properties: [validity],
    });
    expect(await isProvedForAll(protocol(safePoint), 'n > (d+2) f')).toBe(true);
    expect(await isProvedForAll(protocol(plainMean), 'n > (d+2) f')).toBe(false);
  });

  test('so it may not stray from the hull as a first round may', async () => {
    const protocol = (phaseOf) => (s) => ({
      phases: [phaseOf(round({ contract: reliableBroadcast, update: (V) => s.mean(s.withoutFurthestPairs(V, 'f')) }))],
      properties: [nearValidity],
    });
    const [once, forEach] = [(phase) => phase, (phase) => repeat(phase, ONCE_EACH)];
    expect(await isProvedForAll(protocol(once), 'n > 3f')).toBe(true);
    expect(await isProvedForAll(protocol(forEach), 'n > 3f')).toBe(false);
  });

  test('so a process that is stuck in it leaves a default in its next copy', async () => {
    const protocol = (s) => ({
      phases: [repeat(round({ contract: synchronousRound, update: safePoint(s) }), ONCE_EACH)],
      properties: [validity],
    });
    expect(await isProvedForAll(protocol, 'n > (d+1) f')).toBe(true);
    expect(await isProvedForAll(protocol, 'n > 3f')).toBe(false);
  });

  test('so it must give the sort of value that it takes', async () => {
    const protocol = (s) => {
      const update = (view, { own }) => (own.sort === 'point' ? s.safeArea(view, 'f') : s.minkowskiAverage(view));
      return { phases: [repeat(round({ contract: witnessOverlap, update }), ONCE_EACH)], properties: [validity] };
    };
    expect(await isProvedForAll(protocol, 'n > (d+2) f')).toBe(false);
  });

  test('so its estimate is about its next copy', async () => {
    const protocol = (estimate) => (s) => ({
      phases: [repeat(round({ contract: witnessOverlap, update: midpoint(s, 'axis'), estimate }), { along: 'each' })],
      properties: [agreement],
    });
    const tooHopeful = { spread: 'coordinates', rate: '1/1000', atLeast: 1 };
    expect(await isProvedForAll(protocol(undefined), 'n > (d+2) f')).toBe(true);
    expect(await isProvedForAll(protocol(tooHopeful), 'n > (d+2) f')).toBe(false);
  });
});

test('an earlier loop, which processes leave in different rounds, must not drift between an estimate and its loop', async () => {
  const agreed = contractOf({ size: 'n - f', consistent: true, identical: true });
  const protocol = (update) => (s) => ({
    phases: [
      round({
        contract: witnessOverlap,
        update: midpoint(s, 0),
        estimate: { spread: 'diameter', rate: '1/2', atLeast: 1 },
      }),
      repeat(round({ contract: agreed, update: update(s) })),
      repeat(round({ contract: witnessOverlap, update: midpoint(s, 0) })),
    ],
    properties: [agreement],
  });
  const also = (params) => [
    haltingRule(params, { quorum: 'n - f', announces: 'after round R', accepts: "r' < r", needs: 'f + 1' }),
  ];
  for (const [update, isRight] of [
    [safePoint, true],
    [plainMean, false],
  ]) {
    expect(await isProvedForAll(protocol(update), 'n > 3f', { d: 1, also })).toBe(isRight);
    expect(await isDerivable(subjectAt(modelOf(protocol(update), { also }), { n: 4, f: 1, d: 1 }))).toBe(isRight);
  }
});

describe('an update that looks at a size in a roundabout way', () => {
  const fails = (code) => {
    try {
      code();
      return false;
    } catch {
      return true;
    }
  };
  /** It is right unless `isOdd` says so. */
  const unless = (isOdd) => (s, params) => {
    const update = (view, turn) => (isOdd({ s, params, view, turn }) ? s.mean(view) : safePoint(s)(view));
    return { phases: [round({ contract: reliableBroadcast, update })], properties: [validity] };
  };

  test('is proved if it does not look', async () => {
    const never = () => false;
    expect(await isProvedForAll(unless(never), 'n > (d+2) f')).toBe(true);
  });

  test.each(
    Object.entries({
      'reads f in a try': ({ params }) => fails(() => params.f),
      'spreads the parameters': ({ params }) => ({ ...params }).f === 41,
      'reads d in a try': ({ s }) => fails(() => s.d),
      'tries to sort': ({ s, view }) => fails(() => s.sorted(view)) && false,
      'tries an axis': ({ s, view }) => !fails(() => s.midpointAlong(s.hull(view), 6)) && fails(() => s.d),
      'tries a count that fails only for f = 41': ({ s, view }) =>
        fails(() => s.hull(s.withoutFurthestPairs(view, '0 / (f - 41)'))),
      'tries a count that fails only for d = 7': ({ s, view }) =>
        fails(() => s.safeArea(view, 'min(0, (d-7) (d-7) - 1)')),
      'tries a count that fails for long views': ({ s, view }) => fails(() => s.safeArea(view, 'min(0, 1000 - size)')),
      'tries a count that is not always whole': ({ s, view }) =>
        fails(() => s.safeArea(view, 'min(1, f) / max(1, f - 40)')),
      'tries large subsets': ({ s, view }) => fails(() => s.mean(s.mapSubsets(view, 2, (two) => s.mean(two)))),
      'tries the mean of the others': ({ s, turn }) => fails(() => s.mean(turn.others)),
      'reads the length in a try': ({ view }) => fails(() => view.length) && false,
      'asks for an index': ({ view }) => 40 in view,
      'lists the keys': ({ view }) => Object.keys(view).length > 40,
      'copies the view by concat': ({ view }) => [].concat(view).length > 40,
      'reads the length of a concat': ({ view, turn }) => view.concat([turn.own]).length > 40,
      'concats what only a real list takes': ({ view }) => !fails(() => view.concat([1])),
      'reads the length of a subset': ({ s, view }) => fails(() => s.mapSubsets(view, 'n - f', (some) => some[40])),
    }),
  )('is not proved if it %s', async (_, isOdd) => {
    expect(await isProvedForAll(unless(isOdd), 'n > (d+2) f')).toBe(false);
  });

  test('is not proved if it is stuck only with its own value in view', async () => {
    const protocol = (s) => {
      const update = (view, { others }) =>
        fails(() => s.mapSubsets(others, 'n - f - 1 - size', () => s.mean(view))) ? s.mean(view) : s.mean([]);
      return {
        phases: [round({ contract: contractOf({ size: 'n - f', maxSize: 'n - f' }), update })],
        properties: [validity],
      };
    };
    expect(await isProvedForAll(protocol, 'n > 3f')).toBe(false);
  });
});

test.each([
  ['trims too few only at f = 41', 'f - max(0, 1 - (f - 41) (f - 41))', validity],
  ['trims too few only at d = 7', 'f - min(f, max(0, 1 - (d - 7) (d - 7)))', validity],
  ['trims too few from long views', 'f - min(f, floor(size / 1000))', validity],
  ['trims too many along the seventh axis', 'f + max(0, 1 - (axis - 6) (axis - 6))', termination],
])('a model that %s is not proved', async (_, count, property) => {
  const protocol = (leftOut) => (s) => {
    const update = (view) => s.midpointAlong(s.safeArea(view, leftOut), 'axis');
    return { phases: [repeat(round({ contract: witnessOverlap, update }), { along: 'each' })], properties: [property] };
  };
  expect(await isProvedForAll(protocol('f'), 'n > (d+2) f')).toBe(true);
  expect(await isProvedForAll(protocol(count), 'n > (d+2) f')).toBe(false);
});

test.each([
  ['halves one coordinate in each phase', 0, 'each'],
  ['halves the last coordinate in each phase', 'd - 1', 'each'],
  ['has a phase for one coordinate alone', 0, 0],
])('a model that %s does not agree for every d', async (_, axis, along) => {
  const protocol = (s) => ({
    phases: [repeat(round({ contract: witnessOverlap, update: midpoint(s, axis) }), { along })],
    properties: [agreement],
  });
  expect(await isProvedForAll(protocol, 'n > (d+2) f', { d: 1 })).toBe(true);
  expect(await isProvedForAll(protocol, 'n > (d+2) f')).toBe(false);
});

test('flooding needs more rounds than crashes, and faults that only crash', async () => {
  const timed = contractOf({ size: 'n - f', allHonest: true });
  const protocol = (times, faults) => (s) => ({
    faults,
    phases: [repeat(round({ contract: timed, update: (view) => s.rank(view, 0) }), { times })],
    properties: [agreement],
  });
  expect(await isProvedForAll(protocol('f + 1', 'crash'), 'n > f + 1', { d: 1 })).toBe(true);
  expect(await isProvedForAll(protocol('min(f + 1, 41)', 'crash'), 'n > f + 1', { d: 1 })).toBe(false);
  expect(await isProvedForAll(protocol('f + 1', 'byzantine'), 'n > 3f', { d: 1 })).toBe(false);
});

test('a wrong input is not trusted, although its process obeys', async () => {
  const protocol = (faults) => (s) => ({
    faults,
    phases: [locally((own) => own), round({ contract: asynchronousRound, update: plainMean(s) })],
    properties: [validity],
  });
  expect(await isProvedForAll(protocol('crash'), 'n > 2f')).toBe(true);
  expect(await isProvedForAll(protocol('wrong-input'), 'n > 2f')).toBe(false);
});

test.each([
  [
    'its own value',
    (s) =>
      (view, { own }) =>
        s.mean(view.concat([own])),
  ],
  [
    'the others',
    (s) =>
      (_, { others }) =>
        s.mean(others),
  ],
  ['an arbitrary pick', (s) => (view) => s.mean(s.mapSubsets(view, 2, (two) => s.anyPointOf(s.hull(two))))],
])('equal views do not give equal results of %s', async (_, update) => {
  const protocol = (code) => (s) => ({
    phases: [repeat(round({ contract: byzantineBroadcast, update: code(s) }))],
    properties: [contraction(0)],
  });
  expect(await isProvedForAll(protocol(plainMean), 'n > 3f + 1')).toBe(true);
  expect(await isProvedForAll(protocol(update), 'n > 3f + 1')).toBe(false);
});

test('a round that processes may miss must give the same sort of value from the shorter views', async () => {
  const timed = contractOf({ size: 2, allHonest: true });
  const model = modelOf((s) => ({
    phases: [
      round({ contract: timed, update: (view) => s.barycenter(s.safeArea(view, 1)) }),
      round({ contract: timed, update: (view) => (view.length < 3 ? s.hull(view) : s.mean(view)) }),
      round({ contract: contractOf({ size: 2, identical: true }), update: plainMean(s) }),
    ],
    properties: [agreement],
  }));
  expect(await isDerivable(subjectAt(model, { n: 4, f: 1, d: 2 }))).toBe(false);
});

test("no step for all sizes rests on the solver's word", () => {
  const model = modelOf((s) => ({
    phases: [round({ contract: witnessOverlap, update: plainMean(s) })],
    properties: [validity],
  }));
  const claim = { kind: 'confined', first: 0, last: 0, axis: 'all', how: 'in' };
  expect(() => infer(claim, 'solver', {}, forAllSizes(model, 'n > 3f'))).toThrow('only at a fixed size');
});

test('a check for all sizes finds the run that a second copy of a phase allows', async () => {
  const model = modelOf((s) => {
    const rounds = [
      round({ contract: witnessOverlap, verified: true, update: plainMean(s) }),
      round({ contract: witnessOverlap, update: safePoint(s), tolerated: plainMean(s) }),
    ];
    return { phases: [repeat(rounds, ONCE_EACH)], properties: [validity] };
  });
  expect(await verdicts(model, { allSizes: true, when: 'n > (d+2) f' })).toEqual({ validity: 'violated' });
});
