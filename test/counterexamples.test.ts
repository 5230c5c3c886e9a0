// These files are also the samples of each saved format: every later release must confirm them as they are.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { replay } from 'helly-check';
import { expect, test } from 'vitest';
import { z3Pid } from '../src/smt/z3-process.js';
import { ROOT } from './support/helly.js';

const folder = join(ROOT, 'counterexamples');

test.each(readdirSync(folder).filter((name) => name.endsWith('.json')))(
  '%s is confirmed, without a solver',
  async (name) => {
    expect(await replay(join(folder, name))).toMatchObject({ verdict: 'confirmed' });
    expect(z3Pid()).toBeUndefined();
  },
);
