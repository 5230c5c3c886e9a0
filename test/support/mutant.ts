import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './helly.js';

/** A file of `models/` with one piece of its source replaced. The piece must occur exactly once. */
export async function mutant(model, from, to) {
  const path = join(ROOT, 'models', `${model}.ts`);
  const pieces = readFileSync(path, 'utf8').split(from);
  expect(pieces.length - 1, `occurrences of ${from}`).toBe(1);
  // vitest compiles only files that are inside the project.
  const copy = join(ROOT, 'test/.mutants', `${randomUUID()}.ts`);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(
    copy,
    pieces.join(to).replace(/from '(\.[^']*)\.js'/g, (_, relative) => `from '${join(dirname(path), relative)}.ts'`),
  );
  try {
    return (await import(copy)).default;
  } finally {
    rmSync(copy);
  }
}
