import { join } from 'node:path';
import { asynchronousRound, contraction, rate, replay } from 'helly-check';
import { expect, test } from 'vitest';
import { ROOT, scratch } from '../support/helly.js';
import { trimmedMean, WRONG_AT_41 } from './support.js';

const general = { allSizes: true, out: scratch };

test.each([
  ['f / (n - 2f)', '1/2', join(ROOT, 'examples/trimmed-mean.ts')],
  ['2f / (n - 3f)', '2/3', trimmedMean({ contract: asynchronousRound, resilience: 'n > 5f' })],
  ['f / n', '1/4', 'validated'],
  ['1/2', '1/2', 'mendes-herlihy'],
  ['sqrt(7/8)', '1/2', 'hybrid-approximate'],
  ['1 - 1 / binomial(n, n - f)', '1/2', 'vaidya-garg-async'],
])('the rate %s is found for all sizes, and a run reaches %s', async (upper, lower, model) => {
  const result = await rate(model, general);
  expect(result).toMatchObject({ verdict: 'proved', upper, lower, evidence: 'checked' });
  expect(await replay(result.witness, { model })).toMatchObject({ verdict: 'confirmed' });
});

test('a claim that holds only for one fault is violated with two', async () => {
  const result = await rate(trimmedMean({ claims: [contraction('1/2')] }), { ...general, when: 'n > 3f' });
  expect(result).toMatchObject({ verdict: 'violated', lower: '2/3', witnessParams: { n: 7, f: 2 } });
});

test.each([
  [WRONG_AT_41, 'f=41'],
  ['read', 'it reads f'],
])('trimming %s gives no bound for all sizes', async (trim, reason) => {
  const result = await rate(trimmedMean({ trim }), { ...general, when: 'n > 3f' });
  expect(result).toMatchObject({ verdict: 'inconclusive', upper: null, reason: expect.stringContaining(reason) });
});

test('a bound that rests on a contract outside its resilience is no bound', async () => {
  expect(await rate('validated', { ...general, when: 'n > 2f' })).toMatchObject({ upper: null });
});

test('the rate among 101 processes is settled exactly', async () => {
  const result = await rate('mendes-herlihy', { n: 101, f: 20, out: scratch });
  expect(result).toMatchObject({ upper: '1/2', lower: '1/2', evidence: 'checked' });
});
