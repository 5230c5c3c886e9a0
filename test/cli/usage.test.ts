import { existsSync, lstatSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bound, check, claims, graph, init, rate, replay, space, sweep, worker } from 'helly-check';
import { expect, test } from 'vitest';
import { integer, seconds } from '../../src/cli/flags.js';
import { writeFile } from '../../src/files/save.js';
import { helly, scratch, scratchFile } from '../support/helly.js';

const refusal = (words) => ({ name: 'UsageError', message: expect.stringContaining(words) });

test.each([
  ['check bracha --faulty 0 --faulty 2', '--faulty is given twice, as "0" and "2"; give it once.'],
  ['bound async --out --json', '--out needs a value.'],
  ['sweep bracha --inputs=', '--inputs needs a value.'],
])('helly %s is refused', (command, sentence) => {
  expect(helly(...command.split(' '))).toEqual({ status: 2, stdout: '', stderr: `helly: ${sentence}\n` });
});

test('a flag takes a number in any exact form', () => {
  expect(['1e6', '4.0', '8/2'].map(integer('n'))).toEqual([1_000_000, 4, 4]);
  expect(['1/2', '0.5', '1e2'].map(seconds)).toEqual([0.5, 0.5, 100]);
  expect(() => integer('n')('1e20')).toThrow('--n may have at most 15 digits.');
  for (const text of ['0', '-1', 'soon', '1/0']) expect(() => seconds(text)).toThrow('positive number');
});

const COMMANDS = {
  check: (options) => check('bracha', options),
  rate: (options) => rate('validated', options),
  bound: (options) => bound('async', options),
  sweep: (options) => sweep('bracha', options),
  claims,
  space: (options) => space('box:1', options),
  graph: (options) => graph('cycle:4', options),
  replay: (options) => replay('run.json', options),
  init: (options) => init(join(scratch, 'mine.ts'), options),
  worker,
};

test.each(Object.keys(COMMANDS))('the function %s refuses an option that is misspelt', async (name) => {
  await expect(COMMANDS[name]({ max_states: 5 })).rejects.toMatchObject(refusal('"max_states"; write maxStates'));
});

test.each([
  [null, 'must be an object, not null'],
  [{ N: 5 }, 'no option "N"; write n'],
  [{ n: '5' }, 'not "5"'],
  [{ faulty: 0 }, 'faulty must be a list of numbers, not 0'],
  [{ undirected: 'false' }, 'true or false, not "false"'],
  [{ out: 5 }, 'out must be a path'],
])('check refuses the options %j', async (options, words) => {
  await expect(check('bracha', options)).rejects.toMatchObject(refusal(words));
});

test.each(['check', 'rate', 'bound', 'sweep', 'claims'])('%s refuses a bad folder before it works', async (name) => {
  const out = join(scratchFile('plain', ''), 'below');
  await expect(COMMANDS[name]({ out, timeout: 0.001 })).rejects.toMatchObject(
    refusal(`${out}: a file stands where a folder is needed`),
  );
});

test('a check that saves nothing makes no folder', async () => {
  const out = join(scratch, 'unused', 'below');
  await check('two-phase-commit', { n: 2, out });
  expect(existsSync(join(scratch, 'unused'))).toBe(false);
});

test('a file is written through a link, which stays', () => {
  const [real, link] = [scratchFile('real.svg', 'old'), join(scratch, 'link.svg')];
  symlinkSync(real, link);
  writeFile(link, 'new');
  expect([lstatSync(link).isSymbolicLink(), readFileSync(real, 'utf8')]).toEqual([true, 'new']);
});
