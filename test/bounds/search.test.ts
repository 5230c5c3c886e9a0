import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bound } from 'helly-check';
import { expect, it } from 'vitest';
import { z3Pid } from '../../src/smt/z3-process.js';
import { ROOT, scratch, scratchFile } from '../support/helly.js';
import { expectBoundary, verdictOf } from './support.js';

const out = scratch;

it.each([
  ['sync', 6, { f: 2, d: 1 }],
  ['async', 5, { f: 1, space: `semilattice:${ROOT}test/spaces/samples/versions.txt` }],
  ['hybrid', 8, { ts: 3, ta: 2, d: 1, signatures: true }],
  ['hybrid', 4, { f: 1, space: 'product:box:2+monophonic:complete:3' }],
  ['validated', 6, { f: 2, d: 5, signatures: true }],
  ['simple-sync', 8, { f: 2, d: 2 }],
  ['simple-sync', 4, { f: 1, space: 'geodesic:cycle:6' }],
  ['simple-async', 10, { f: 2, d: 1 }],
  ['simple-async', 11, { f: 2, d: 2 }],
])('%s is impossible up to n=%i with %j', (setting, n, options) => expectBoundary(setting, n, options));

it('needs two processes, a fault and two disjoint convex sets', async () => {
  expect(await verdictOf('async', { n: 2, f: 3, d: 4 })).toBe('impossible');
  expect(await verdictOf('async', { n: 1 })).toBe('no-obstruction');
  expect(await verdictOf('async', { n: 2, f: 0 })).toBe('no-obstruction');
  expect(await verdictOf('async', { n: 2, space: 'geodesic:edges:a-a' })).toBe('no-obstruction');
});

it('stalls a round within sets where no single point is convex', async () => {
  const space = `family:${scratchFile('pairs.txt', '{a, b}\n{c, d}')}`;
  await expectBoundary('simple-sync', 3, { space });
  const { story } = await bound('simple-sync', { n: 3, space, out });
  expect(story.join(' ').replace(/\s+/g, ' ')).toContain('A stays within {a, b}');
});

it('takes the largest n that it rules out by default', async () => {
  expect(await bound('async', { f: 2, out })).toMatchObject({ verdict: 'impossible', params: { n: 8, f: 2, d: 2 } });
});

it('spreads the inputs further than a given epsilon', async () => {
  expect(await verdictOf('sync', { n: 3, epsilon: '1000.5' })).toBe('impossible');
});

it.each([0, 1, 2, 5])('reduces 2-set agreement at distance 2k, and not 2k+1, on a cycle of 6k+3 (k=%i)', async (k) => {
  const space = `geodesic:cycle:${6 * k + 3}`;
  expect(await bound('cycle', { space, out })).toMatchObject({
    verdict: 'impossible',
    params: { epsilon: `${2 * k}` },
  });
  expect(await verdictOf('cycle', { space, n: 7, epsilon: `${2 * k}` })).toBe('impossible');
  expect(await verdictOf('cycle', { space, epsilon: `${2 * k + 1}` })).toBe('no-obstruction');
});

it.each([{ f: 1 }, { n: 2 }, { space: 'geodesic:path:9' }])('finds no reduction with %j', async (options) => {
  expect(await verdictOf('cycle', options)).toBe('no-obstruction');
});

it('dumps the query that exhausts the search', async () => {
  const dumpSmt = join(scratch, 'queries');
  expect(await bound('async', { n: 5, dumpSmt })).toMatchObject({
    verdict: 'no-obstruction',
    model: 'vaidya-garg-async',
  });
  const [file, ...others] = readdirSync(dumpSmt);
  expect(others).toEqual([]);
  expect(readFileSync(join(dumpSmt, file), 'utf8')).toContain(':status unsat');
});

it.each(['async', 'cycle'])('%s is inconclusive when the budget ends', async (setting) => {
  const late = await bound(setting, { timeout: 1e-6 });
  expect(late).toMatchObject({ verdict: 'inconclusive', scope: expect.stringContaining('--timeout') });
  expect(await bound(setting, { signal: AbortSignal.abort() })).toMatchObject({ scope: 'interrupted' });
});

it('can be interrupted in the search for the Helly number', async () => {
  const controller = new AbortController();
  const options = { space: 'geodesic:random:300,3,1', signal: controller.signal, onProgress: () => controller.abort() };
  expect(await bound('async', options)).toMatchObject({ verdict: 'inconclusive', scope: 'interrupted' });
});

it('is inconclusive when the solver dies', async () => {
  await bound('async', { n: 5 });
  const solver = z3Pid();
  process.kill(solver, 'SIGSTOP');
  const killWhileWaiting = () => z3Pid() === solver && process.kill(solver, 'SIGKILL');
  const { verdict, scope } = await bound('async', { n: 5, onProgress: killWhileWaiting });
  expect([verdict, scope]).toEqual(['inconclusive', 'the solver crashed; try again']);
});
