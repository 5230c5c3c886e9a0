import { expect, test } from 'vitest';
import { verdicts } from '../support/helly.js';
import { mutant } from '../support/mutant.js';

const waitFor = (size) =>
  `contract: { ...witnessOverlap, guarantees: ({ n, f }) => ({ size: ${size}, consistent: true }) }`;

test.each([
  ['coordinatewise', 'trims f-1', 'safeArea(scalars, f)', 'safeArea(scalars, f - 1)', 'validity'],
  ['coordinatewise', 'drops the overlap', 'contract: witnessOverlap', waitFor('n - f'), 'agreement'],
  ['coordinatewise', 'waits for n-2f', 'contract: witnessOverlap', waitFor('n - 2 * f'), 'termination'],
  ['vaidya-garg-exact', 'trims f-1', 'safeArea(S, f)', 'safeArea(S, f - 1)', 'validity'],
  [
    'vaidya-garg-exact',
    'averages the whole view',
    'space.somePointOf(space.safeArea(S, f))',
    'space.mean(S)',
    'validity',
  ],
  ['vaidya-garg-exact', 'picks arbitrarily', 'somePointOf', 'anyPointOf', 'agreement', { n: 5 }],
  ['vaidya-garg-async', 'trims f-1', 'safeArea(C, f)', 'safeArea(C, f - 1)', 'validity'],
  ['vaidya-garg-async', 'waits for n-2f', 'contract: witnessOverlap', waitFor('n - 2 * f'), 'termination'],
  ['vaidya-garg-async', 'drops the overlap', 'contract: witnessOverlap', waitFor('n - f'), 'agreement'],
  ['vaidya-garg-async', 'averages the whole view', '[...combinations(B, n - f)].map(pointOfΓ)', 'B', 'validity'],
  [
    'vaidya-garg-async',
    'does not verify reports',
    'verified: true',
    'verified: false',
    'validity',
    { variant: 'witness-subsets' },
  ],
  ['vaidya-garg-simple-sync', 'trims f-1', 'safeArea(C, f)', 'safeArea(C, f - 1)', 'validity'],
  [
    'vaidya-garg-simple-sync',
    'uses the whole view as its one subset',
    'combinations(B, n - f)',
    'combinations(B, n)',
    'agreement',
    { n: 5, d: 1 },
  ],
  ['vaidya-garg-simple-async', 'takes subsets of n-4f', ': n - 3 * f', ': n - 4 * f', 'termination'],
  ['mendes-herlihy', 'trims f-1', 'safeArea(V, t)', 'safeArea(V, t - 1)', 'validity'],
  ['mendes-herlihy', 'waits for n-2f', 'contract: witnessOverlap', waitFor('n - 2 * f'), 'termination'],
  ['mendes-herlihy', 'drops the overlap', 'contract: witnessOverlap', waitFor('n - f'), 'agreement', { d: 1 }],
  [
    'mendes-herlihy',
    'averages the whole view',
    'space.midpointAlong(space.safeArea(V, t), d)',
    'space.mean(V)',
    'validity',
  ],
  [
    'mendes-herlihy',
    'halves the wrong coordinate',
    'space.safeArea(V, t), d)',
    'space.safeArea(V, t), 0)',
    'contraction',
  ],
  ['mendes-herlihy', 'estimates too few rounds', 'times: sqrt(m)', "times: '1/8'", 'estimate'],
  ['validated', 'does not verify votes', 'verified: true, update: vote', 'update: vote', 'validity'],
  [
    'validated',
    'eliminates t-1 pairs',
    'withoutFurthestPairs(A, t)',
    'withoutFurthestPairs(A, t - 1)',
    'near-validity',
    { variant: 'unvalidated' },
  ],
  ['hybrid-approximate', 'trims only k', 'Math.max(k, ta)', 'k', 'validity'],
  ['hybrid-approximate', 'trims ts', 'Math.max(k, ta)', 'ts', 'termination', { ts: 1, ta: 0 }],
  ['hybrid-approximate', 'takes any point', 'diameterMidpoint', 'anyPointOf', 'contraction'],
  ['convex-hull', 'trims f-1', 'safeArea(X, trim)', 'safeArea(X, trim - 1)', 'validity'],
  ['convex-hull', 'trims f+1', 'safeArea(X, trim)', 'safeArea(X, trim + 1)', 'optimality', { n: 6, d: 1 }],
  ['verified-averaging', 'does not verify', 'verified: true', 'verified: false', 'validity'],
  ['verified-averaging', 'wants every set to vouch', 'N >= f + 1', 'N >= n - f', 'common-core'],
  [
    'hull-optimization',
    'trims f+1',
    'algorithmCC(space, f)',
    'algorithmCC(space, f + 1)',
    'weak-optimality',
    { n: 6, d: 1 },
  ],
])('%s that %s is caught', async (model, _, from, to, property, options = {}) => {
  expect(await verdicts(await mutant(model, from, to), { ...options, property })).toEqual({ [property]: 'violated' });
});
