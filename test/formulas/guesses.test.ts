// A guess is only ever a candidate for a proof. These tests are of which one is made, and how it is written.
import { rate, resilience } from 'helly-check';
import { expect, test } from 'vitest';
import { conditionOf, fitted, thresholdsOver } from '../../src/api/resilience-guess.js';
import { quotientThrough } from '../../src/engines/rounds/rate-formulas.js';
import { Factor } from '../../src/exact/factor.js';
import { holdsAt } from '../../src/exact/formula.js';
import { parseCondition } from '../../src/exact/parse-formula.js';
import { showFormula } from '../../src/exact/show-formula.js';
import { scratch } from '../support/helly.js';

/** The largest n that fails a condition. */
function tooFew(text, sizes) {
  const condition = parseCondition(text, ['n', ...Object.keys(sizes)]);
  let n = 0;
  while (!holdsAt(condition, { ...sizes, n: n + 1 })) n++;
  return n;
}

const ONE_LIMIT = [1, 2, 7].flatMap((f) => [1, 2, 3, 4].map((d) => ({ f, d })));
const TWO_LIMITS = [1, 5].flatMap((ts) => [0, 1, ts].flatMap((ta) => [1, 2, 4].map((d) => ({ ts, ta, d }))));

test.each([
  ['n > 5f', ONE_LIMIT],
  ['n > (d+2) f', ONE_LIMIT],
  ['n > max(3, d+1) f', ONE_LIMIT],
  ['n > 3f + 1', ONE_LIMIT],
  ['n >= 4f', ONE_LIMIT],
  ['2n >= 7f', ONE_LIMIT],
  ['n > max(3ts, (d+1) ts + ta)', TWO_LIMITS],
])('the condition %s is recovered from its values', (condition, points) => {
  const limits = Object.keys(points[0]).filter((size) => size !== 'd');
  const samples = points.map((sizes) => ({ sizes, tooFew: tooFew(condition, sizes) }));
  expect(conditionOf(fitted(thresholdsOver(limits, true), samples), limits)).toBe(condition);
});

test('no condition is guessed for values that no threshold gives', () => {
  const samples = [30, 3, 90].map((most, at) => ({ sizes: { f: at + 1 }, tooFew: most }));
  expect(fitted(thresholdsOver(['f'], false), samples)).toBeUndefined();
});

test.each([
  ['f / n', (n, f) => `${f}/${n}`],
  ['2f / (n - 3f)', (n, f) => `${2 * f}/${n - 3 * f}`],
  [undefined, (n, f) => `${f}/${n * n}`],
])('the quotient through some rates is %s', (formula, rateAt) => {
  const sizes = [1, 2, 3].flatMap((f) => [1, 2, 9].map((more) => ({ n: 5 * f + more, f })));
  const quotient = quotientThrough(
    sizes.map((each) => ({ sizes: each, factor: Factor.parse(rateAt(each.n, each.f)) })),
    ['f'],
  );
  expect(quotient && showFormula(quotient)).toBe(formula);
});

test('a rate at a large size is checked, and has a witness', async () => {
  const result = await rate('validated', { n: 31, f: 10, out: scratch });
  expect(result).toMatchObject({ verdict: 'proved', upper: '10/31', lower: '10/31', evidence: 'checked' });
});

test('questions that have no answer are refused', async () => {
  await expect(rate('trimmed-mean', { allSizes: true })).rejects.toThrow('examples/trimmed-mean.ts');
  await expect(rate('validated', { when: 'n > 3f' })).rejects.toThrow('--when needs --all-sizes');
  await expect(resilience('validated', { n: 4 })).rejects.toThrow('takes no option n');
  await expect(resilience('validated', { property: 'nothing' })).rejects.toThrow('has no property');
  await expect(resilience('trimmed-mean')).rejects.toThrow('graph');
});
