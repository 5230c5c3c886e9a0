import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, replay } from 'helly-check';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { saveNew } from '../../src/files/save.js';
import { CLI, ROOT, helly, ROOT, scratch, scratchFile } from '../support/helly.js';

test('a proof exits 0, and says what it covers and assumes', () => {
  const { status, stdout } = helly(...'check vaidya-garg-async --n 5 --f 1 --d 2'.split(' '));
  expect(status).toBe(0);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(
    /validity proved .* for all inputs in R\^2.* `helly check witness --n 5 --f 1`/,
  );
});

test('a violation exits 1, and its JSON names a trace that replay confirms', () => {
  const { status, stdout } = helly(...'check coordinatewise --n 5 --f 1 --d 2 --property validity --json'.split(' '));
  const json = JSON.parse(stdout);
  expect(status).toBe(1);
  expect(json).toMatchObject({
    model: 'coordinatewise',
    params: { n: 5, f: 1, d: 2 },
    results: [{ property: 'validity', verdict: 'violated' }],
  });
  expect(Object.keys(json.stats)).toEqual(['states', 'transitions', 'solverQueries', 'seconds']);
  const replayed = helly('replay', json.results[0].counterexample);
  expect(replayed).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Process \d is faulty[^]*outside the hull[^]*confirmed/),
  });
});

test('list names every model with its properties', () => {
  const { models } = JSON.parse(helly('list', '--json').stdout);
  expect(models.find(({ name }) => name === 'vaidya-garg-exact')).toMatchObject({
    properties: ['validity', 'agreement', 'termination'],
    defaults: { n: 4, f: 1, d: 2 },
  });
  expect(models.filter(({ summary, source }) => !summary || !source)).toEqual([]);
});

test.each([
  ['check no-such-model', 'no model "no-such-model"'],
  ['check', "argument 'model'"],
  ['chekc bracha', "command 'chekc'"],
  ['check bracha --frobnicate', '--frobnicate'],
  ['check bracha --n 4.5', 'whole number'],
  ['check bracha --n 0', '--n must be'],
  ['check bracha --n 100000', '--n must be'],
  ['check bracha --n 2 --f 2', 'none would be honest'],
  ['check bracha --d 2', 'takes no --d'],
  ['check bracha --property speed', 'no property "speed"'],
  ['check bracha --faulty 0,1', 'at most 1'],
  ['check bracha --faulty 9', '--faulty must be'],
  ['check bracha --engine magic', '--engine must be'],
  ['check bracha --timeout 0', '--timeout must be'],
  ['check validated --variant other', '--variant must be'],
  ['check validated --epsilon 1/0', '--epsilon must be'],
  ['check hybrid-approximate --ts 1 --ta 2', 'may not exceed'],
  ['replay missing.json', 'no file missing.json'],
])('helly %s exits 2 with one sentence', (command, words) => {
  const { status, stdout, stderr } = helly(...command.split(' '));
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^helly: [^\n]*\.\n$/);
  expect(stderr).toContain(words);
});

test('Ctrl-C gives inconclusive, with the figures so far', async () => {
  const dump = join(scratch, 'started');
  const child = spawn(
    process.execPath,
    [CLI, 'check', join(ROOT, 'test/support/lazy.ts'), ...'--f 8 --d 3 --json --dump-smt'.split(' '), dump],
    { cwd: scratch },
  );
  let stdout = '';
  child.stdout.on('data', (chunk) => (stdout += chunk));
  await vi.waitFor(() => readdirSync(dump), { timeout: 100_000, interval: 20 });
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(3);
  const { results, stats } = JSON.parse(stdout);
  expect(results).toContainEqual(expect.objectContaining({ verdict: 'inconclusive', scope: 'interrupted' }));
  expect(stats.states).toBeGreaterThan(0);
});

describe('an edited trace', () => {
  let trace;
  beforeAll(async () => {
    const { results } = await check('coordinatewise', { n: 5, d: 2, faulty: [4], property: 'validity', out: scratch });
    trace = JSON.parse(readFileSync(results[0].counterexample, 'utf8'));
  });
  const hearing = (t, change) => ({ steps: [{ ...t.steps[0], heard: change(t.steps[0].heard) }] });

  test.each([
    ['more faults', () => ({ faulty: [3, 4] }), 'at most 1 may be'],
    ['a forged value', (t) => hearing(t, (heard) => heard.map((x) => x && ['7', '7'])), 'did not send'],
    ['a short view', (t) => hearing(t, (heard) => heard.map(() => null)), 'fewer than 4 values'],
    ['a repeated turn', (t) => ({ steps: [t.steps[0], t.steps[0]] }), 'has no turn'],
    ['no steps', () => ({ steps: [] }), 'validity holds'],
    ['another property', () => ({ property: 'box-validity' }), 'box-validity holds'],
    ['a false output', (t) => ({ outputs: t.outputs.map((x) => x && ['9', '9']) }), 'not (9, 9)'],
    ['a missing input', (t) => ({ inputs: t.inputs.with(0, null) }), 'input of process 0'],
    ['a run that stops short of agreement', () => ({ property: 'agreement' }), 'not fair'],
    ['a false loop', () => ({ property: 'agreement', loop: 0 }), 'does not loop'],
  ])('with %s is refuted, with the reason', async (_, edit, reason) => {
    expect(await replay(scratchFile('edited.json', { ...trace, ...edit(trace) }))).toEqual({
      verdict: 'refuted',
      reason: expect.stringContaining(reason),
    });
  });

  test.each([
    ['cut short', (t) => JSON.stringify(t).slice(0, 80), /JSON/],
    ['from the future', (t) => ({ ...t, version: 99 }), /version/],
    ['without steps', (t) => ({ ...t, steps: undefined }), /damaged at steps/],
    ['of a file', (t) => ({ ...t, model: './evil.ts' }), /not built in/],
  ])('that is %s is bad input', async (_, edit, message) => {
    await expect(replay(scratchFile('damaged.json', edit(trace)))).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringMatching(message),
    });
  });
});

test('saving never overwrites a different file, and reuses an equal one', () => {
  const folder = join(scratch, 'saved');
  expect(['a', 'b', 'a'].map((text) => saveNew(folder, 'run', text))).toEqual(
    ['run.json', 'run-2.json', 'run.json'].map((name) => join(folder, name)),
  );
  expect(readdirSync(folder).sort()).toEqual(['run-2.json', 'run.json']);
});

test('every file of models/ is built in, under its own name', () => {
  const files = readdirSync(join(ROOT, 'models')).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
  expect(JSON.parse(helly('list', '--json').stdout).models.map(({ name }) => name)).toEqual(files.sort());
});
