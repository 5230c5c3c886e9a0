import { join } from 'node:path';
import { asynchronousRound, check, contraction, replay, resilience } from 'helly-check';
import { expect, test } from 'vitest';
import { helly, ROOT, scratch } from '../support/helly.js';
import { trimmedMean, WRONG_AT_41 } from './support.js';

const out = scratch;

test.each([
  ['examples/dolev.ts', 'n > 5f', join(ROOT, 'examples/dolev.ts')],
  ['mendes-herlihy', 'n > (d+2) f', 'mendes-herlihy'],
  ['coordinatewise', 'd = 1 and n > 3f', 'coordinatewise'],
  ['a model with a wrong resilience', 'n > 5f', trimmedMean({ contract: asynchronousRound, resilience: 'n > 9f' })],
  ['a model that claims a contraction', 'n >= 4f', trimmedMean({ claims: [contraction('1/2')] })],
])('%s needs %s, and is violated just outside', async (_, condition, model) => {
  const result = await resilience(model, { out });
  expect(result).toMatchObject({ verdict: 'proved', condition, tight: true });
  expect(result.outside.length).toBeGreaterThan(0);
  for (const { counterexample } of result.outside)
    expect(await replay(counterexample, { model })).toMatchObject({ verdict: 'confirmed' });
  expect(await check(model, { allSizes: true, when: result.condition, out })).toMatchObject({ verdict: 'proved' });
});

test('where only a contract fails, the check is inconclusive, and a certificate shows tightness', async () => {
  const { condition, tight, outside, bounds } = await resilience('vaidya-garg-exact', { out });
  expect([condition, tight]).toEqual(['n > max(3, d+1) f', true]);
  expect(outside[0]).toMatchObject({ params: { n: 3, f: 1, d: 1 }, verdict: 'inconclusive' });
  expect(await replay(bounds[0].certificate)).toMatchObject({ verdict: 'confirmed' });
});

test('without a run or a certificate, a condition is not called tight', async () => {
  const result = await resilience('vaidya-garg-exact', { d: 1, property: 'validity', out });
  expect(result).toMatchObject({ condition: 'n > 3f', tight: false, bounds: [] });
  expect(result.scope).toContain('inconclusive, not violated');
});

test('a model that fails only at f = 41 gets no condition', async () => {
  const result = await resilience(trimmedMean({ trim: WRONG_AT_41, resilience: 'n > 3f' }), { out });
  expect(result).toMatchObject({ condition: null, tight: false });
  expect(result.scope).toContain('f=41');
});

test('a model that reads a size is told the line', async () => {
  const result = await resilience(trimmedMean({ trim: 'read' }), { out });
  expect(result).toMatchObject({ verdict: 'inconclusive', condition: null });
  expect(result.scope).toMatch(/it reads f \(.*support\.ts:\d+/);
});

test('a model that no number of processes helps is violated', async () => {
  expect(await resilience(trimmedMean({ trim: '0' }), { out })).toMatchObject({ verdict: 'violated', condition: null });
});

test('a budget that runs out gives no condition', async () => {
  expect(await resilience('validated', { maxStates: 3, out })).toMatchObject({
    verdict: 'inconclusive',
    condition: null,
  });
});

test('the command finds the condition of a threshold protocol', () => {
  const { status, stdout } = helly('resilience', 'bracha', '--f', '1');
  expect([status, stdout]).toEqual([0, expect.stringContaining('proved for n > 3f, tight')]);
});
