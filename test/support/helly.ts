import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { check, replay } from 'helly-check';
import { afterAll, expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/src/cli/main.js');

/** A folder that lasts as long as the test file. */
export const scratch = mkdtempSync(join(tmpdir(), 'helly-'));
// It may hold several installations of the package, which take a while to remove.
afterAll(() => rmSync(scratch, { recursive: true, force: true }), 120_000);

export function scratchFile(name, content) {
  const path = join(scratch, name);
  writeFileSync(path, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return path;
}

/** Runs the built command in the scratch folder. */
export function helly(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd: scratch, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** Runs a program that may take a minute or more, without blocking the test runner. */
export function spawned(program, args, cwd = scratch) {
  return new Promise((resolve) =>
    execFile(program, args, { cwd }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    ),
  );
}

/** Checks a model, replays each saved counterexample from its file, and gives the verdicts by property. */
export async function verdicts(model, options = {}) {
  const { results } = await check(model, { out: scratch, ...options });
  for (const { counterexample } of results.filter(({ verdict }) => verdict === 'violated')) {
    expect(await replay(counterexample, { model })).toMatchObject({ verdict: 'confirmed' });
  }
  return Object.fromEntries(results.map(({ property, verdict }) => [property, verdict]));
}
