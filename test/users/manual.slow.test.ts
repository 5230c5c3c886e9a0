import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { afterEach, describe, expect, it } from 'vitest';
import { CLI, ROOT, scratch } from '../support/helly.js';
import { firstMissing, stepsOf } from './transcript.js';

// Each command blocks this thread, and vitest fails a run whose thread does not hear from it for a minute.
afterEach(() => setImmediate());

/** A folder in which Helly and vitest are installed, with the examples and the curated files at hand. */
function workplace(name) {
  const folder = join(scratch, name);
  const modules = join(folder, 'node_modules');
  mkdirSync(join(modules, '.bin'), { recursive: true });
  symlinkSync(CLI, join(modules, '.bin/helly'));
  symlinkSync(ROOT, join(modules, 'helly-check'));
  for (const path of ['vitest', '.bin/vitest']) symlinkSync(join(ROOT, 'node_modules', path), join(modules, path));
  const filter = (path) => basename(path) !== 'new';
  for (const path of ['examples', 'counterexamples']) {
    cpSync(join(ROOT, path), join(folder, path), { recursive: true, filter });
  }
  return folder;
}

it('wants the expected lines in order', () => {
  expect(firstMissing(['a  b', '...', 'c ... e'], 'a b\nx\nc\n  d e')).toBeUndefined();
  expect(firstMissing(['b', 'a'], 'a\nb')).toBe('a');
});

describe.each(['README.md', 'docs/tutorial.md', 'docs/entry-points.md', 'docs/rounds.md', 'docs/all-sizes.md'])(
  '%s',
  (page) => {
    const steps = stepsOf(readFileSync(join(ROOT, page), 'utf8'));
    const cwd = workplace(basename(page));
    const env = { ...process.env, NO_COLOR: '1', PATH: join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH };

    it('has commands', () => expect(steps.some(({ command }) => command)).toBe(true));

    for (const [at, { command, expected }] of steps.entries()) {
      if (!command) continue;
      it(command, () => {
        const since = steps.slice(0, at).findLastIndex((step) => step.command) + 1;
        for (const { file, body } of steps.slice(since, at)) {
          mkdirSync(dirname(join(cwd, file)), { recursive: true });
          writeFileSync(join(cwd, file), body);
        }
        const script = `exec 2>&1; ${command.replace(/\bnpx (?=helly|vitest)/g, '')}`;
        const { status, stdout } = spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8' });
        expect(firstMissing(expected, stdout), stdout).toBeUndefined();
        // A command may fail only where the page shows how.
        const showsFailure = expected.some((line) => line.startsWith('helly: '));
        expect(showsFailure ? [2, 4] : expected.join('').trim() ? [0, 1, 3] : [0, 1], stdout).toContain(status);
      });
    }
  },
);
