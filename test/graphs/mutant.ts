import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT, scratchFile } from '../support/helly.js';

let serial = 0;

/** A built-in model with one piece of one line replaced. */
export async function mutant(name, before, after) {
  const source = readFileSync(join(ROOT, 'models', `${name}.ts`), 'utf8');
  expect(source.split(before)).toHaveLength(2);
  const text = source
    .replace(before, after)
    .replace(/from '(\.\.?\/.*)\.js'/g, (_, path) => `from '${join(ROOT, 'models', path)}.ts'`);
  return (await import(scratchFile(`mutant-${serial++}.ts`, text))).default;
}
