// Proofs through the command line, and of every built-in model that has them.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CLI, helly, scratchFile } from '../support/helly.js';
import { replayed, sample, samplePath, saved } from './forging.js';
import { beside } from './samples/samples.js';

const IN_EUCLIDEAN_SPACE = [
  ...['convex-consensus', 'convex-hull', 'coordinatewise', 'hull-optimization', 'hybrid-approximate'],
  ...['mendes-herlihy', 'vaidya-garg-async', 'vaidya-garg-exact', 'vaidya-garg-simple-async'],
  ...['vaidya-garg-simple-sync', 'validated', 'verified-averaging'],
];

/** The others of these models are violated, or are not about the rounds. */
const PROVED = {
  'hull-optimization': ['validity', 'termination', 'weak-optimality'],
  'verified-averaging': ['validity', 'agreement', 'termination', 'contraction', 'optimality'],
};

test.each([
  ...IN_EUCLIDEAN_SPACE.flatMap((model) => [false, true].map((allSizes) => [model, allSizes ? { allSizes } : {}])),
  ['convex-consensus', { space: 'box:3' }],
  ['convex-consensus', { space: 'euclidean:2', allSizes: true }],
  ['hybrid-approximate', { network: 'async' }],
  ['hybrid-approximate', { ts: 2, ta: 0, faulty: [0] }],
  ['hybrid-approximate', { allSizes: true, f: 1 }],
  ['hybrid-approximate', { allSizes: true, ts: 2, network: 'sync' }],
  ['mendes-herlihy', { faulty: [2], rounds: 8, epsilon: '0.1' }],
  ['mendes-herlihy', { allSizes: true, n: 9, d: 2 }],
  ['mendes-herlihy', { allSizes: true, when: 'n > 100 (d+2) f + 70' }],
  ['validated', { variant: 'unvalidated' }],
  ['validated', { variant: 'safe-area-first', allSizes: true }],
  ['vaidya-garg-async', { n: 1000, f: 240 }],
])('the proof of %s with %j is confirmed', async (model, options) => {
  const { verdict, reason } = await replayed(await saved(model, { ...options, property: PROVED[model] }));
  expect(verdict, reason).toBe('confirmed');
});

test("workers save the proof of a user's file, and it replays with that file", () => {
  const model = beside('cautious.ts');
  const { results } = JSON.parse(helly('check', model, '--save-proof', '--workers', '2', '--json').stdout);
  const { status, stdout } = helly('replay', results[0].proof, '--model', model);
  expect(stdout).toMatch(/inconclusive: 1 step rests on Z3's word/);
  expect(status).toBe(3);
});

test('replay loads no prover and no solver', () => {
  const log = scratchFile('loaded.txt', '');
  const hooks = scratchFile(
    'hooks.mjs',
    `import { appendFileSync } from 'node:fs';
     export const load = (url, context, next) => (appendFileSync(${JSON.stringify(log)}, url + '\\n'), next(url, context));`,
  );
  const register = `import { register } from 'node:module'; register(${JSON.stringify(pathToFileURL(hooks))});`;
  const flags = ['--import', pathToFileURL(scratchFile('register.mjs', register)).href];
  const page = scratchFile('page.html', '');
  for (const name of ['all-sizes', 'fixed-size', 'box'])
    expect(spawnSync(process.execPath, [...flags, CLI, 'replay', samplePath(name), '--html', page]).status).toBe(0);
  const loaded = readFileSync(log, 'utf8').split('\n');
  expect(loaded.some((url) => url.endsWith('/proof/check.js'))).toBe(true);
  // These two hold the defaults of some options, and the syntax of terms.
  const others = loaded.filter((url) => !/\/(engines\/shared\/sampling|smt\/term)\.js$/.test(url));
  expect(others.filter((url) => /\/src\/(engines|smt)\/|z3-solver/.test(url))).toEqual([]);
});

test.each([
  ['cut short', (text) => text.slice(0, 2000), /it ends too soon/],
  ['of 60 MB', (text) => text.replace('"premises":[', `"premises":[${'1,'.repeat(30e6)}1`), /limit of 500,000 entries/],
  ['of 70 MB', (text) => text + ' '.repeat(70e6), /larger than the limit of 64 MB/],
])('a file %s exits 2 with one sentence', (_, damaged, why) => {
  const path = scratchFile('damaged.json', damaged(JSON.stringify(sample('subsets'))));
  const { status, stdout, stderr } = helly('replay', path);
  expect({ status, stdout, lines: stderr.trim().split('\n').length }).toEqual({ status: 2, stdout: '', lines: 1 });
  expect(stderr).toMatch(why);
});
