import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { check } from 'helly-check';
import { expect, test } from 'vitest';
import { CLI, helly, ROOT, scratch, scratchFile } from '../support/helly.js';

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

const STARTER = readFileSync(join(ROOT, 'examples/starters/system.ts'), 'utf8');
const modelWith = (line) => scratchFile('mine.ts', STARTER + line);

test.each(['check', 'sweep'])('under %s --json, what a model logs goes to standard error', (command) => {
  const { stdout, stderr } = helly(command, modelWith("console.log('loading');"), '--json');
  expect([JSON.parse(stdout).verdict, stderr]).toEqual(['proved', expect.stringMatching(/^(loading\n)+$/)]);
});

test('an error that nothing catches is a fault with a line, and never a violation', () => {
  expect(helly('check', modelWith("Promise.reject(new Error('late'));"))).toMatchObject({
    status: 4,
    stderr: expect.stringMatching(/^helly: .*mine\.ts:\d+: The model threw: late\.\n$/),
  });
});

test('a timer in a model does not keep the command alive', () => {
  const args = [CLI, 'check', modelWith('setInterval(() => {}, 1000);')];
  expect(spawnSync(process.execPath, args, { timeout: 100_000 }).status).toBe(0);
});

test('Ctrl-C ends a model that loops for ever, whose line is named', async () => {
  const model = scratchFile('loop.ts', STARTER.replace('if (inside[process])', 'while (!locked);\n$&'));
  const child = spawn(process.execPath, [CLI, 'check', model], { timeout: 100_000 });
  expect(`${await once(child.stderr, 'data')}`).toMatch(/loop\.ts:\d+: The model has run for 5 s/);
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[1]).toBe('SIGINT');
});

test('a Ctrl-C that a launcher repeats is one Ctrl-C', async () => {
  const child = spawn(process.execPath, [CLI, 'claims', '--workers', '1'], { timeout: 100_000 });
  await once(child.stdout, 'data');
  child.stdout.resume();
  const echoes = setInterval(() => child.kill('SIGINT'), 1);
  setTimeout(() => clearInterval(echoes), 10);
  expect(await once(child, 'exit')).toEqual([3, null]);
});

test('an instance that is too large to set up is bad usage, and no fault of Helly', async () => {
  await expect(check('trimmed-mean-domain', { n: 60, f: 10 })).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(/^There are too many ways .*\.$/),
  });
});
