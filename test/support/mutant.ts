import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { ROOT, scratchFile } from './helly.js';

let serial = 0;

/** A built-in model with one piece of its source replaced. The piece must occur exactly once. */
export async function mutant(model, from, to) {
  const path = join(ROOT, 'models', `${model}.ts`);
  const pieces = readFileSync(path, 'utf8').split(from);
  expect(pieces.length - 1, `occurrences of ${from}`).toBe(1);
  const source = pieces
    .join(to)
    .replace(/from '(\.[^']*)\.js'/g, (_, relative) => `from '${join(dirname(path), relative)}.ts'`);
  return (await import(scratchFile(`${model}-${serial++}.ts`, source))).default;
}
