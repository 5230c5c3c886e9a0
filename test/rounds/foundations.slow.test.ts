// What a proof rests on must be there at the instance that is checked, and the verdict must list it.
import {
  byzantineBroadcast,
  check,
  convexModel,
  reliableBroadcast,
  round,
  roundsModel,
  stableVector,
  synchronousRound,
  termination,
  validity,
} from 'helly-check';
import { describe, expect, test } from 'vitest';
import { verdicts } from '../support/helly.js';

describe.each(['euclidean:1', 'geodesic:path:2'])('in %s', (space) => {
  test.each([synchronousRound, byzantineBroadcast])('$name gives a proof only under synchrony', async (contract) => {
    const model = convexModel({
      name: 'lock-step',
      takes: ['n', 'ts', 'ta', 'network', 'd', 'space'],
      protocol: ({ f }, s) => ({
        phases: [round({ contract, update: (view) => s.somePointOf(s.safeArea(view, f)) })],
        properties: [validity, termination],
      }),
    });
    const under = async (options) => Object.values(await verdicts(model, { space, n: 4, ts: 1, ta: 1, ...options }));
    expect(await under({ network: 'sync' })).toEqual(['proved', 'proved']);
    expect(await under({ network: 'async' })).toEqual(['inconclusive', 'inconclusive']);
    expect(await under({ network: 'async', ts: 0, ta: 0 })).toEqual(['proved', 'proved']);
  });

  const picking = (contract, rest) =>
    convexModel({
      name: 'mine',
      protocol: ({ f }, s) => ({
        phases: [round({ contract, update: (view) => s.somePointOf(s.safeArea(view, f)) })],
        properties: [validity],
        ...rest,
      }),
    });

  test('the stable vector gives no proof against a Byzantine process', async () => {
    expect((await check(picking(stableVector), { space, n: 4, f: 1 })).results).toMatchObject([
      { verdict: 'inconclusive', scope: expect.stringContaining('only for crash faults') },
    ]);
    expect(await verdicts(picking(stableVector), { space, n: 3, f: 0 })).toEqual({ validity: 'proved' });
  });

  test.each([
    ['A contract has no field unmeet', { ...reliableBroadcast, unmeet: () => 'never' }, {}],
    ['A protocol has no field agree', reliableBroadcast, { agree: () => true }],
  ])('%s', async (message, contract, rest) => {
    await expect(check(picking(contract, rest), { space })).rejects.toThrow(message);
  });
});

test.each([
  ['byzantine', ['reliable broadcast', 'verification']],
  ['crash', ['reliable broadcast']],
])('under %s faults, a verified round assumes %j', async (faults, names) => {
  const model = roundsModel({
    name: 'mine',
    protocol: (_, s) => ({
      faults,
      phases: [round({ contract: reliableBroadcast, verified: true, update: (view) => s.mean(view) })],
      properties: [validity],
    }),
  });
  const [{ verdict, assumes }] = (await check(model, { n: 4, f: 1 })).results;
  expect([verdict, assumes.map(({ name }) => name)]).toEqual(['proved', names]);
});
