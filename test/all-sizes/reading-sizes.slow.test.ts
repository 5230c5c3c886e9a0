import { witnessOverlap } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { scratchFile } from '../support/helly.js';
import { looping, resultsOf } from './support.js';

const allSizes = true;

describe('a model that looks at a size', () => {
  const safely = (space, V, trim) => space.barycenter(space.safeArea(V, trim));
  const options = { allSizes, when: 'n > (d+2) f', property: 'validity' };

  test.each([
    ['reads f', (space, params) => (V) => safely(space, V, params.f === 41 ? 0 : 'f')],
    ['reads n', (space, params) => (V) => safely(space, V, { ...params }.n > 100 ? 0 : 'f')],
    ['reads the length', (space) => (V) => safely(space, V, V.length > 100 ? 0 : 'f')],
    ['goes through the values', (space) => (V) => safely(space, V, [...V].length > 100 ? 0 : 'f')],
    ['goes through the values', (space) => (V) => safely(space, V, 100 in V ? 0 : 'f')],
    ['takes one value', (space) => (V) => safely(space, V, V[100] ? 0 : 'f')],
    ['depends on the dimension', (space) => (V) => safely(space, V, space.d > 50 ? 0 : 'f')],
    [
      'reads f',
      (space, params) => (V) => {
        try {
          return safely(space, V, params.f > 40 ? 0 : 'f');
        } catch {
          return safely(space, V, 'f');
        }
      },
    ],
  ])('is not proved if it %s', async (deed, update) => {
    const { validity } = await resultsOf(looping(witnessOverlap, update), options);
    expect(validity.verdict).toBe('inconclusive');
    expect(validity.scope).toMatch(new RegExp(`${deed}.*sizes\\.slow\\.test\\.ts:\\d+`));
  });

  test('is told each line to change, and to what', async () => {
    const file = scratchFile(
      'numbers.ts',
      `import { contraction, rational, repeat, round, roundsModel, synchronousRound, validity } from 'helly-check';
      export default roundsModel({
        name: 'numbers',
        defaults: () => ({ d: 1 }),
        protocol: ({ n, f: t }, space) => ({
          phases: [
            round({ contract: synchronousRound, update: (V) => space.somePointOf(space.safeArea(V, Math.max(t, V.length - n))) }),
            repeat(round({ contract: synchronousRound, update: (V) => space.mean(space.sorted(V).slice(t, n - t)) })),
          ],
          properties: [validity, contraction(rational(t, n - 2 * t))],
        }),
      });`,
    );
    const { validity } = await resultsOf(file, { allSizes, when: 'n > 3f', property: 'validity' });
    expect(validity.scope).toMatch(/it reads n \(.*numbers\.ts:5\)/);
    expect(validity.scope).toMatch(/numbers\.ts:7, 'max\(f, size - n\)'/);
    expect(validity.scope).toMatch(/numbers\.ts:8, `space\.withoutExtremes/);
    expect(validity.scope).toMatch(/numbers\.ts:10, 'f \/ \(n - 2 \* f\)'/);
  });
});
