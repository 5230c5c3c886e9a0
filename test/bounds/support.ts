import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bound, replay } from 'helly-check';
import { expect } from 'vitest';
import { ROOT, scratch } from '../support/helly.js';

export const SAMPLES = {
  helly: 'bound-async-n4-f1-d2',
  hexagon: 'bound-sync-n3-f1-d1',
  twoFaces: 'bound-hybrid-n5-ts2-ta1-d1-signatures',
  slowGroup: 'bound-hybrid-n10-ts2-ta2-d3-signatures',
  validated: 'bound-validated-n3-f1-d2',
  simpleSync: 'bound-simple-sync-n4-f1-d2',
  simpleAsync: 'bound-simple-async-n11-f2-d2',
  graph: 'bound-async-n4-f1-monophonic',
  cycle: 'bound-cycle-n3-f2-geodesic',
  allAsync: 'bound-async-all-sizes-d2',
  allHybrid: 'bound-hybrid-all-sizes-d2-signatures',
  allSimpleAsync: 'bound-simple-async-all-sizes-d2',
  allCycle: 'bound-cycle-all-sizes-geodesic',
};

export const samplePath = (name) => join(ROOT, 'counterexamples', `${SAMPLES[name]}.json`);
export const sample = (name) => JSON.parse(readFileSync(samplePath(name), 'utf8'));

/** The verdict, once the certificate, if there is one, has been rechecked from its file. */
export async function verdictOf(setting, options) {
  const { verdict, certificate } = await bound(setting, { out: scratch, ...options });
  expect(certificate !== undefined).toBe(verdict === 'impossible');
  if (certificate) expect(await replay(certificate)).toMatchObject({ verdict: 'confirmed' });
  return verdict;
}

export async function expectBoundary(setting, n, options) {
  const verdicts = [await verdictOf(setting, { ...options, n }), await verdictOf(setting, { ...options, n: n + 1 })];
  expect(verdicts, `${setting} n=${n} ${JSON.stringify(options)}`).toEqual(['impossible', 'no-obstruction']);
}
