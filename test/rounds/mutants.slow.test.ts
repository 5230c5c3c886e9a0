import { expect, test } from 'vitest';
import { verdicts } from '../support/helly.js';
import { mutant } from '../support/mutant.js';

const waitFor = (size) =>
  `contract: { ...witnessOverlap, guarantees: ({ n, f }) => ({ size: ${size}, consistent: true }) }`;

test.each([
  ['coordinatewise', 'trims f-1', "safeArea(scalars, 'f')", "safeArea(scalars, 'f - 1')", 'validity'],
  ['coordinatewise', 'drops the overlap', 'contract: witnessOverlap', waitFor('n - f'), 'agreement'],
  ['coordinatewise', 'waits for n-2f', 'contract: witnessOverlap', waitFor('n - 2 * f'), 'termination'],
  ['vaidya-garg-exact', 'trims f-1', "safeArea(S, 'f')", "safeArea(S, 'f - 1')", 'validity'],
  [
    'vaidya-garg-exact',
    'averages the whole view',
    "space.somePointOf(space.safeArea(S, 'f'))",
    'space.mean(S)',
    'validity',
  ],
  ['vaidya-garg-exact', 'picks arbitrarily', 'somePointOf', 'anyPointOf', 'agreement', { n: 5 }],
  ['vaidya-garg-async', 'trims f-1', "safeArea(C, 'f')", "safeArea(C, 'f - 1')", 'validity'],
  ['vaidya-garg-async', 'waits for n-2f', 'contract: witnessOverlap', waitFor('n - 2 * f'), 'termination'],
  ['vaidya-garg-async', 'drops the overlap', 'contract: witnessOverlap', waitFor('n - f'), 'agreement'],
  ['vaidya-garg-async', 'averages the whole view', "space.mapSubsets(B, 'n - f', pointOfΓ)", 'B', 'validity'],
  [
    'vaidya-garg-async',
    'does not verify reports',
    'verified: true',
    'verified: false',
    'validity',
    { variant: 'witness-subsets' },
  ],
  ['vaidya-garg-simple-sync', 'trims f-1', "safeArea(C, 'f')", "safeArea(C, 'f - 1')", 'validity'],
  [
    'vaidya-garg-simple-sync',
    'uses the whole view as its one subset',
    "mapSubsets(B, 'n - f'",
    "mapSubsets(B, 'n'",
    'agreement',
    { n: 5, d: 1 },
  ],
  ['vaidya-garg-simple-async', 'takes subsets of n-4f', "'n - 3f'", "'n - 4f'", 'termination'],
  ['mendes-herlihy', 'trims f-1', "safeArea(V, 'f')", "safeArea(V, 'f - 1')", 'validity'],
  ['mendes-herlihy', 'waits for n-2f', 'contract: witnessOverlap', waitFor('n - 2 * f'), 'termination'],
  ['mendes-herlihy', 'drops the overlap', 'contract: witnessOverlap', waitFor('n - f'), 'agreement', { d: 1 }],
  [
    'mendes-herlihy',
    'averages the whole view',
    "space.midpointAlong(space.safeArea(V, 'f'), 'axis')",
    'space.mean(V)',
    'validity',
  ],
  ['mendes-herlihy', 'halves the wrong coordinate', "'axis')", '0)', 'contraction'],
  ['mendes-herlihy', 'estimates too few rounds', "times: 'sqrt(d)'", "times: '1/8'", 'estimate'],
  ['validated', 'does not verify votes', 'verified: true, update: vote', 'update: vote', 'validity'],
  [
    'validated',
    'eliminates t-1 pairs',
    "withoutFurthestPairs(A, 'f')",
    "withoutFurthestPairs(A, 'f - 1')",
    'near-validity',
    { variant: 'unvalidated' },
  ],
  ['hybrid-approximate', 'trims only k', 'max(${k}, ta)', '${k}', 'validity'],
  ['hybrid-approximate', 'trims ts', 'max(${k}, ta)', 'ts', 'termination', { ts: 1, ta: 0 }],
  ['hybrid-approximate', 'takes any point', 'diameterMidpoint', 'anyPointOf', 'contraction'],
  ['convex-hull', 'trims f-1', 'safeArea(X, trim)', 'safeArea(X, `${trim} - 1`)', 'validity'],
  ['convex-hull', 'trims f+1', 'safeArea(X, trim)', 'safeArea(X, `${trim} + 1`)', 'optimality', { n: 6, d: 1 }],
  ['verified-averaging', 'does not verify', 'verified: true', 'verified: false', 'validity'],
  ['verified-averaging', 'wants every set to vouch', 'N >= f + 1', 'N >= n - f', 'common-core'],
  [
    'hull-optimization',
    'trims f+1',
    "algorithmCC(space, 'f')",
    "algorithmCC(space, 'f + 1')",
    'weak-optimality',
    { n: 6, d: 1 },
  ],
])('%s that %s is caught', async (model, _, from, to, property, options = {}) => {
  expect(await verdicts(await mutant(model, from, to), { ...options, property })).toEqual({ [property]: 'violated' });
});
