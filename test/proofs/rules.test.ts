import { expect, test } from 'vitest';
import { isFixedSeed, SEED } from '../support/seed.js';
import { attackLemmas, EXERCISED } from './lemmas.js';

test('what each rule gives of a round is true of its runs', async () => {
  const exercised = await attackLemmas(SEED, { rounds: 42, runs: 4 });
  if (isFixedSeed) expect(EXERCISED.filter((rule) => !exercised.has(rule))).toEqual([]);
});
