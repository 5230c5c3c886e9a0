import { readFileSync } from 'node:fs';
import { rate, replay } from 'helly-check';
import { expect, test } from 'vitest';
import { scratch, scratchFile } from '../support/helly.js';
import { mutant } from '../support/mutant.js';

test.each([
  ['validated', { d: 1 }, '1/2', '1/4'],
  ['validated', { d: 5 }, '1/2', '1/4'],
  ['validated', { f: 2, d: 3 }, '1/2', '2/7'],
  ['coordinatewise', { d: 1 }, '1/2', '1/2'],
  ['vaidya-garg-async', { d: 1 }, '15/16', '1/2'],
  ['vaidya-garg-async', { d: 1, variant: 'witness-subsets' }, '15/16', '1/3'],
  ['vaidya-garg-simple-sync', { d: 1 }, null, '1/2'],
  ['vaidya-garg-simple-async', { d: 1 }, null, '7/10'],
  ['mendes-herlihy', { d: 1 }, '1/2', '1/2'],
  ['hybrid-approximate', { d: 1 }, 'sqrt(7/8)', '1/2'],
  ['convex-hull', { d: 1 }, '3/4', '1/3'],
  ['verified-averaging', { d: 1 }, '3/4', '1/3'],
])('the rate of %s %j is settled exactly', async (model, options, claimed, exact) => {
  const result = await rate(model, { ...options, out: scratch });
  expect(result).toMatchObject({ verdict: 'proved', claimed, lower: exact, upper: exact });
  expect(await replay(result.witness)).toMatchObject({ verdict: 'confirmed' });
});

test('a witness that claims a worse rate than it has is refuted', async () => {
  const trace = JSON.parse(readFileSync((await rate('validated', { out: scratch })).witness, 'utf8'));
  expect(await replay(scratchFile('boast.json', { ...trace, property: 'rate below 1/3' }))).toMatchObject({
    verdict: 'refuted',
  });
});

test('a claim that is too good is violated', async () => {
  const model = await mutant('validated', "contraction('1/2')", "contraction('1/5')");
  expect(await rate(model, { out: scratch })).toMatchObject({ verdict: 'violated', claimed: '1/5', lower: '1/4' });
});

test('a model that repeats nothing has no rate', async () => {
  await expect(rate('vaidya-garg-exact')).rejects.toThrow('repeats no round');
});
