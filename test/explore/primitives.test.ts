import { expect, it } from 'vitest';
import bracha from '../../models/bracha.js';
import byzantineBroadcast from '../../models/byzantine-broadcast.js';
import * as broadcast from '../../properties/broadcast.js';
import { verdicts } from '../support/helly.js';
import { edited, mutant, weakened } from './mutants.js';

it.each([
  ['bracha', { n: 4, f: 1 }],
  ['stable-vector', { n: 3, f: 1 }],
])('proves %s at %o', async (model, options) => {
  expect(new Set(Object.values(await verdicts(model, options)))).toEqual(new Set(['proved']));
});

it.each([
  ['bracha', { n: 3, f: 1 }, 'agreement'],
  ['bracha', { n: 6, f: 2, network: 'async' }, 'agreement'],
  ['witness', { n: 3, f: 1 }, 'overlap'],
  ['overlap-broadcast', { n: 3, ts: 1, ta: 1, network: 'async' }, 'overlap'],
  ['stable-vector', { n: 2, f: 1 }, 'containment'],
  ['byzantine-broadcast', { n: 3, f: 1 }, 'agreement'],
])('breaks %s at %o', async (model, options, property) => {
  expect(await verdicts(model, { property, ...options })).toEqual({ [property]: 'violated' });
});

it('proves nothing over a reliable broadcast that cannot exist', async () => {
  expect(await verdicts('witness', { n: 3, f: 1, property: 'termination' })).toEqual({ termination: 'inconclusive' });
});

const ready = (upon) => edited(bracha, 'ready', { upon });
const oneRound = mutant(byzantineBroadcast, (_, params, rule) => {
  const { rounds, round } = byzantineBroadcast.protocol({ ...params, f: 0 }, rule);
  return { rounds, round };
});

it.each([
  ['bracha is ready on n - 2f echoes', weakened(bracha, 'ready'), 'totality'],
  ['bracha is ready on f readies', ready((inbox) => inbox.quorum('echo', 3) ?? inbox.quorum('ready', 1)), 'validity'],
  ['bracha never follows readies', ready((inbox) => inbox.quorum('echo', 3)), 'totality'],
  ['bracha outputs on n - 2f readies', weakened(bracha, 'output'), 'totality'],
  ['bracha waits for n echoes', ready((inbox) => inbox.quorum('echo', 4) ?? inbox.quorum('ready', 2)), 'termination'],
  ['byzantine-broadcast stops after f rounds', oneRound, 'agreement'],
])('catches that %s', async (_, model, property) => {
  expect(await verdicts(model, { property, ...(model === oneRound && { faulty: [3] }) })).toEqual({
    [property]: 'violated',
  });
});

it("shows that Bracha's bounds of 3Δ and 2Δ are tight", async () => {
  const hasty = mutant(bracha, () => ({ properties: [broadcast.terminationWithin(2), broadcast.totalityWithin(1)] }));
  expect(await verdicts(hasty, { network: 'sync' })).toEqual({
    'timely-termination': 'violated',
    'timely-totality': 'violated',
  });
});

it.each([{ maxStates: 100 }, { maxStates: 100, reduction: 'none' }, { maxMemory: 1 }])(
  'is inconclusive with %o',
  async (limit) => {
    expect(new Set(Object.values(await verdicts('bracha', limit)))).toEqual(new Set(['inconclusive']));
  },
);
