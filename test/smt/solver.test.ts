import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { check } from 'helly-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { combinations, range } from '../../src/exact/combinatorics.js';
import { Budget } from '../../src/kernel/budget.js';
import { OutOfBudget } from '../../src/kernel/errors.js';
import { toSmtLib } from '../../src/smt/smtlib.js';
import { solve } from '../../src/smt/solver.js';
import { and, bool, eq, gt, not, or, real, times } from '../../src/smt/term.js';
import { runZ3, stopZ3, z3Pid } from '../../src/smt/z3-process.js';
import lazy from '../support/lazy.js';
import { scratch } from '../support/helly.js';

const x = real('x');
const easy = { label: 'easy', assertions: [eq(times(-3, x), 2)] };
const sits = (pigeon, hole) => bool(`${pigeon} in ${hole}`);
/** Fifteen pigeons in fourteen holes, which takes a solver far longer than any test. */
const hard = {
  label: 'pigeons',
  assertions: [
    ...range(15).map((pigeon) => or(range(14).map((hole) => sits(pigeon, hole)))),
    ...range(14).flatMap((hole) =>
      [...combinations(range(15), 2)].map(([a, b]) => not(and([sits(a, hole), sits(b, hole)]))),
    ),
  ],
};

async function warmPid() {
  await solve(easy, new Budget());
  return z3Pid();
}

const isGone = (pid) => vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), { timeout: 10_000 });

test('values come back exact', async () => {
  expect(`${(await solve(easy, new Budget())).number(x)}`).toBe('-2/3');
});

test('a name cannot change the query', async () => {
  const sly = real('y Real)) (assert false) (declare-const |z');
  expect((await solve({ label: 'sly', assertions: [gt(sly, 0)] }, new Budget())).status).toBe('sat');
});

test('an error from the solver is never read as an answer', async () => {
  const illTyped = { op: 'apply', symbol: 'no-such-function', args: [x] };
  expect((await solve({ label: 'bad', assertions: [illTyped] }, new Budget())).status).toBe('unknown');
});

test('a query past its deadline is unknown, its process is gone, and the next query works', async () => {
  const pid = await warmPid();
  expect(await solve({ ...hard, seconds: 0.2 }, new Budget())).toMatchObject({ status: 'unknown' });
  await isGone(pid);
  expect(await warmPid()).not.toBe(pid);
});

test("a command's timeout stops the solver", async () => {
  const pid = await warmPid();
  await expect(solve(hard, new Budget({ timeout: 0.2 }))).rejects.toThrow(OutOfBudget);
  await isGone(pid);
});

test('the solver ends with its parent, even in the middle of a query', async () => {
  const z3 = fork(new URL('../../dist/src/smt/worker.js', import.meta.url), { execArgv: [] });
  onTestFinished(() => z3.kill('SIGKILL'));
  await once(z3, 'message');
  z3.send(toSmtLib(hard.assertions).text);
  await setTimeout(200);
  z3.disconnect();
  await isGone(z3.pid);
});

test("Z3's own timers, which some of its tactics set, go off while it works", async () => {
  const script = toSmtLib(hard.assertions).text.replace('(check-sat)', '(check-sat-using (try-for smt 100))');
  expect(await runZ3(script, new Budget(), 60)).toBe('unknown');
});

test('a crash is unknown', async () => {
  const pid = await warmPid();
  const answer = solve(hard, new Budget());
  await setTimeout(50);
  process.kill(pid, 'SIGKILL');
  expect(await answer).toEqual({ status: 'unknown', reason: 'the solver crashed' });
});

test('a check whose solver keeps crashing is inconclusive', async () => {
  stopZ3();
  const killer = setInterval(stopZ3, 5);
  const { results } = await check(lazy, { property: 'agreement', out: scratch }).finally(() => clearInterval(killer));
  expect(results).toMatchObject([{ verdict: 'inconclusive', scope: expect.stringContaining('the solver crashed') }]);
});

test('--dump-smt writes each query with its answer', async () => {
  const dumpSmt = join(scratch, 'queries');
  const { stats } = await check('vaidya-garg-exact', { dumpSmt });
  const files = readdirSync(dumpSmt);
  expect(files).toHaveLength(stats.solverQueries);
  expect(readFileSync(join(dumpSmt, files[0]), 'utf8')).toMatch(/\n\(set-info :status unsat\)\n[^]*\(check-sat\)\n$/);
});
