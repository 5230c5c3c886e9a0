import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { check } from 'helly-check';
import { expect, test } from 'vitest';
import { CLI, ROOT, scratch } from '../support/helly.js';

const piped = (input) =>
  spawnSync(process.execPath, [CLI, ...'graph - --condition ccs --json'.split(' ')], { input, encoding: 'utf8' });

test('another program can give a graph on standard input, up to the limit on size', () => {
  expect(JSON.parse(piped('a b\nb c\n').stdout).nodes).toEqual(['a', 'b', 'c']);
  expect(piped('a b\n'.repeat(2 ** 24 + 1))).toMatchObject({
    status: 2,
    stderr: 'helly: Standard input is larger than the limit of 64 MB.\n',
  });
});

test('a command stops working when nobody reads its output', async () => {
  const child = spawn(process.execPath, [CLI, 'claims', '--workers', '1'], { stdio: ['ignore', 'pipe', 'ignore'] });
  child.stdout.destroy();
  expect((await once(child, 'exit'))[0]).toBe(3);
});

test.skipIf(process.platform === 'win32')('a view goes into a named pipe, which stays', async () => {
  const pipe = join(scratch, 'pipe');
  execFileSync('mkfifo', [pipe]);
  const child = spawn(process.execPath, [CLI, 'replay', join(ROOT, 'test/views/samples/box.json'), '--svg', pipe]);
  const [figure] = await Promise.all([readFile(pipe, 'utf8'), once(child, 'exit')]);
  expect([figure.includes('<svg'), statSync(pipe).isFIFO()]).toEqual([true, true]);
});

test('an instance that is too large to set up is bad usage, and no fault of Helly', async () => {
  await expect(check('trimmed-mean-domain', { n: 60, f: 10 })).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(/^There are too many ways .*\.$/),
  });
});
