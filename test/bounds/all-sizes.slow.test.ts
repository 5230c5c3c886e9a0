// The conditions that the search finds by itself, against the formulas of the papers.
import { readFileSync } from 'node:fs';
import { bound } from 'helly-check';
import { expect, it } from 'vitest';
import { recheck } from '../../src/bounds/recheck.js';
import { scratch } from '../support/helly.js';
import { instantiate, meets, smallSizes } from './instantiate.js';

it.each([
  ['sync', { d: 1 }, 'n <= 3f'],
  ['sync', { d: 1, signatures: true }, 'n <= 2f'],
  ['sync', { d: 4, epsilon: '7' }, 'n <= 5f'],
  ['async', { space: 'box:3' }, 'n <= 3f'],
  ['async', { space: 'geodesic:cycle:5', signatures: true }, 'n <= 4f'],
  ['async', { space: 'product:euclidean:1+geodesic:cycle:5' }, 'n <= 4f'],
  ['validated', { d: 3 }, 'n <= 3f'],
  ['simple-sync', { space: 'monophonic:complete:4' }, 'n <= 5f'],
  ['simple-async', { d: 3 }, 'n <= 6f + floor(f / 3)'],
  ['hybrid', { d: 1, signatures: true }, 'n <= 2ts + ta'],
  ['hybrid', { d: 1 }, 'n <= 3ts'],
  ['hybrid', { d: 3, ta: 2 }, 'n <= max(4ts, 4ta + ts)'],
])('%s with %j is impossible just where %s', async (setting, options, expected) => {
  const { certificate } = await bound(setting, { ...options, allSizes: true, out: scratch });
  const general = recheck(JSON.parse(readFileSync(certificate, 'utf8')), certificate);
  const sizes = smallSizes(general, 4, 30);
  const covered = sizes.filter((each) => meets(general.when, each));
  expect(covered).toEqual(sizes.filter((each) => meets(expected, each)));
  for (const each of covered) expect(recheck(instantiate(general, each), certificate).version).toBe(1);
});

it.each([
  ['sync', { d: 1, when: 'n <= max(3, d+1) f', signatures: true }, { n: 3, f: 1 }],
  ['simple-async', { when: 'n <= 5f + floor(f / 2) + floor(f / 9)' }, { n: 50, f: 9 }],
  ['hybrid', { d: 1, when: 'n <= 2ts + ta + 1 and ta >= 1', signatures: true }, { n: 4, ts: 1, ta: 1 }],
  ['cycle', { when: 'n >= 3 and f >= 1' }, { n: 3, f: 1 }],
])('%s with %j leaves %j, where a search at that size finds nothing either', async (setting, options, sizes) => {
  const { verdict, unobstructed } = await bound(setting, { ...options, allSizes: true, out: scratch });
  expect([verdict, unobstructed]).toEqual(['no-obstruction', sizes]);
  expect((await bound(setting, { ...options, ...sizes, when: undefined })).verdict).toBe('no-obstruction');
});
