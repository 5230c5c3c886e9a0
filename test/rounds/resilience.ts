import { check } from 'helly-check';
import { expect } from 'vitest';
import { scratch, verdicts } from '../support/helly.js';

/** Each model in R^d, and the least n that its paper claims for given f and d. */
export const AT_RESILIENCE = [
  ['vaidya-garg-exact', {}, (f, d) => Math.max(3, d + 1) * f + 1],
  ['vaidya-garg-async', {}, (f, d) => (d + 2) * f + 1],
  ['vaidya-garg-async', { variant: 'witness-subsets' }, (f, d) => (d + 2) * f + 1],
  ['vaidya-garg-simple-sync', {}, (f, d) => (d + 2) * f + 1],
  ['vaidya-garg-simple-async', {}, (f, d) => (d + 4) * f + 1],
  ['mendes-herlihy', {}, (f, d) => (d + 2) * f + 1],
  ['validated', {}, (f) => 3 * f + 1],
  ['validated', { variant: 'unvalidated' }, (f) => 3 * f + 1],
  ['validated', { variant: 'safe-area-first' }, (f, d) => (d + 2) * f + 1],
  ['hybrid-approximate', {}, (f, d) => (d + 2) * f + 1],
  ['convex-hull', {}, (f, d) => (d + 2) * f + 1],
  ['convex-hull', { variant: 'correct-inputs' }, (f) => 2 * f + 1],
  ['verified-averaging', {}, (f, d) => (d + 2) * f + 1],
];

export async function expectProved(model, options) {
  const { results } = await check(model, { ...options, out: scratch });
  expect(results.filter(({ verdict }) => verdict !== 'proved')).toEqual([]);
  expect(results.map(({ property }) => property)).toEqual(expect.arrayContaining(['agreement', 'termination']));
}

export async function expectViolatedBelow(model, options) {
  const found = await verdicts(model, { ...options, n: options.n - 1, property: ['termination', 'agreement'] });
  expect(Object.values(found)).toContain('violated');
}
