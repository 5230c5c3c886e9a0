import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, ROOT, spawned } from '../support/helly.js';

test('every claim comes out as docs/claims.md has it; `npm run claims` rewrites that page', async () => {
  const { status, stdout } = await spawned(process.execPath, [CLI, 'claims', '--markdown']);
  expect(stdout).toBe(readFileSync(join(ROOT, 'docs/claims.md'), 'utf8'));
  expect(status).toBe(0);
}, 1_800_000);
