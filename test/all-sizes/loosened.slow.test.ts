import { witnessOverlap } from 'helly-check';
import { expect, test } from 'vitest';
import dolev from '../../examples/dolev.js';
import { CHECKED, looping, LOOSENED, MAIN, resultsOf } from './support.js';

const allSizes = true;

test.each(LOOSENED)('%s %o is violated, or says why it is not proved, for %s', async (model, options, when) => {
  const results = Object.values(await resultsOf(model, { ...options, allSizes, when, property: MAIN }));
  const isExplained = ({ verdict, scope }) => verdict === 'violated' || /implemented only for/.test(scope);
  expect(results.some(isExplained)).toBe(true);
});

test("Dolev's algorithm is checked for every n > 5f, and violated at n = 5f", async () => {
  for (const result of Object.values(await resultsOf(dolev, { allSizes }))) expect(result).toMatchObject(CHECKED);
  const { agreement } = await resultsOf(dolev, { allSizes, when: 'n > 4f', property: 'agreement' });
  expect(agreement).toMatchObject({ verdict: 'violated', params: { n: 5, f: 1 } });
});

test('a model that goes wrong only from f = 41 on is not proved, and the size is named', async () => {
  const model = looping(witnessOverlap, (space) => (V) => space.barycenter(space.safeArea(V, 'min(f, 40)')));
  const options = { allSizes, d: 1, property: 'validity' };
  const { validity } = await resultsOf(model, { ...options, when: 'n > 3f' });
  expect(validity.verdict).not.toBe('proved');
  expect(validity.scope).toContain('f=41');
  expect((await resultsOf(model, { ...options, when: 'n > 3f and f <= 40' })).validity).toMatchObject(CHECKED);
});
