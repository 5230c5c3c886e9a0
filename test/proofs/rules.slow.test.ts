import { expect, test } from 'vitest';
import { isFixedSeed, SCALE, SEED } from '../support/seed.js';
import { attackLemmas, EXERCISED } from './lemmas.js';

test('what each rule gives of a round is true of many more runs', async () => {
  const exercised = await attackLemmas(SEED + 1, { rounds: 140 * SCALE, runs: 10 });
  if (isFixedSeed) expect(EXERCISED.filter((rule) => !exercised.has(rule))).toEqual([]);
});
