// These files are also the samples of each saved format: every later release must confirm them as they are.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replay } from 'helly-check';
import { expect, test } from 'vitest';
import { z3Pid } from '../src/smt/z3-process.js';
import { ROOT, scratchFile } from './support/helly.js';

const folder = join(ROOT, 'counterexamples');

test.each(readdirSync(folder).filter((name) => name.endsWith('.json')))(
  '%s is confirmed, without a solver',
  async (name) => {
    expect(await replay(join(folder, name))).toMatchObject({ verdict: 'confirmed' });
    expect(z3Pid()).toBeUndefined();
  },
);

test.each([
  ['core-set-as-printed.json', { inputs: ['v0', [0.5], 'v2', null] }, /an input holds the floating-point number 0.5/],
  ['validated-rate.json', { model: 'verified-averaging', property: 'contraction' }, /values of this kind/],
])('%s with %j is refuted, and not blamed on its model', async (name, edit, reason) => {
  const edited = scratchFile(name, { ...JSON.parse(readFileSync(join(folder, name), 'utf8')), ...edit });
  expect(await replay(edited)).toEqual({ verdict: 'refuted', reason: expect.stringMatching(reason) });
});
