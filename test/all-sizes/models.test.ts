import { asynchronousRound, contraction, synchronousRound, witnessOverlap } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { CHECKED, looping, LOOSENED, MAIN, ON_A_LINE, resultsOf } from './support.js';

const allSizes = true;

test.each(LOOSENED)('%s %o is checked for all sizes within its resilience', async (model, options) => {
  const { 'common-core': _, ...results } = await resultsOf(model, { ...options, allSizes });
  expect(Object.keys(results)).toEqual(expect.arrayContaining(MAIN));
  for (const result of Object.values(results)) expect(result).toMatchObject(CHECKED);
});

test('each assumption says for which sizes it is checked', async () => {
  const { validity } = await resultsOf('validated', { allSizes, property: 'validity' });
  expect(validity.scope).toContain('for every n > 3f, all inputs in R^d');
  expect(validity.assumes).toMatchObject([
    { name: 'reliable broadcast', checkedFor: 'all sizes' },
    { name: 'witness overlap', checkedFor: 'some sizes' },
    { name: 'verified votes', source: expect.any(String) },
    { name: 'verification' },
  ]);
});

describe('a trimmed mean', () => {
  const trimmed = (contract, factor, trim = 'f') =>
    looping(contract, (space) => (V) => space.mean(space.withoutExtremes(V, trim)), {
      ...ON_A_LINE,
      more: [contraction(factor)],
    });

  test.each([
    ['synchronous', synchronousRound, 'f / (n - 2f)', 'n > 3f'],
    ['asynchronous', asynchronousRound, '2f / (n - 3f)', 'n > 5f'],
  ])('contracts by its formula in %s rounds, on a line only', async (_, contract, factor, when) => {
    const results = await resultsOf(trimmed(contract, factor), { allSizes, when });
    for (const result of Object.values(results)) expect(result).toMatchObject(CHECKED);
    expect(results.contraction.scope).toContain('R^1');
  });

  test('is violated at the least size that a looser condition adds', async () => {
    const options = { allSizes, when: 'n > 4f', property: 'agreement' };
    const { agreement } = await resultsOf(trimmed(asynchronousRound, 1), options);
    expect(agreement).toMatchObject({ verdict: 'violated', params: { n: 5, f: 1 } });
  });

  test('is violated if it claims a little more', async () => {
    const options = { allSizes, when: 'n > 3f', property: 'contraction' };
    const results = await resultsOf(trimmed(synchronousRound, 'f / (n - 2f + 1)'), options);
    expect(results.contraction.verdict).toBe('violated');
  });
});

test('many faults may be given, although no instance with so many could be run', async () => {
  const { validity } = await resultsOf('mendes-herlihy', { allSizes, f: 400, property: 'validity' });
  expect(validity).toMatchObject(CHECKED);
});

test('a parameter that the defaults tie to a free size is refused, unless the model takes it', async () => {
  const info = { takes: ['n', 'f', 'd'], defaults: ({ f }) => ({ rounds: f + 1 }) };
  const model = looping(witnessOverlap, (space) => (V) => space.barycenter(space.safeArea(V, 'f')), { info });
  await expect(resultsOf(model, { allSizes, when: 'n > (d+2) f' })).rejects.toThrow('work out rounds from other sizes');
});
