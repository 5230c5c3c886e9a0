import { byzantineBroadcast, convexModel, round, synchronousRound, termination, validity } from 'helly-check';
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
});
