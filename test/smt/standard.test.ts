import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { idleInWork } from '../../src/api/idle-flags.js';
import { rational } from '../../src/exact/rational.js';
import { Budget } from '../../src/kernel/budget.js';
import { dumpSettled } from '../../src/smt/dump.js';
import { solve } from '../../src/smt/solver.js';
import { toStandardSmtLib } from '../../src/smt/standard.js';
import { atLeast, atMost, bool, gt, int, ite, minus, or, real, sum, times } from '../../src/smt/term.js';
import { runZ3, stopZ3, z3Pid } from '../../src/smt/z3-process.js';
import { scratch } from '../support/helly.js';
import { knownQueries } from './support.js';

const [p, q, i, x] = [bool('p'), bool('q'), int('i'), real('x')];
const THIRD = rational('-1/3');

test.each([
  ['QF_UF', '(or p.0 q.1)', or([p, q])],
  ['QF_LIA', '(<= (+ (ite p.0 1 0) (ite q.1 1 0)) 1)', atMost(1, [p, q])],
  ['QF_LIA', '(<= (ite p.0 1 0) 0)', atMost(0, [p])],
  ['QF_LIA', '(> (+ (* (- 2) i.0) (- 6)) 0)', gt(times(minus(1, 3), sum([i, 3])), 0)],
  ['QF_NIA', '(> (* 2 (* i.0 i.0)) 0)', gt(times(2, times(i, i)), 0)],
  ['QF_LRA', '(>= (+ (ite p.0 1.0 0.0) (ite (> x.1 0.0) 1.0 0.0)) 2.0)', atLeast(2, [p, gt(x, 0)])],
  ['QF_LRA', '(> (ite p.0 0.0 (* (/ (- 1) 3) x.1)) 1.0)', gt(times(THIRD, ite(p, 0, x)), 1)],
  ['QF_NRA', '(> (* x.0 x.0) 0.0)', gt(times(x, x), 0)],
  ['QF_LIRA', '(> (to_real i.0) (/ (- 1.0) 3.0))', gt(i, THIRD)],
  ['QF_NIRA', '(> (* (to_real i.0) x.1) 0.0)', gt(times(i, x), 0)],
])('a query in %s is printed as %s', (logic, text, assertion) => {
  const lines = toStandardSmtLib([assertion], 'sat').split('\n');
  expect(lines).toContain(`(set-logic ${logic})`);
  expect(lines).toContain(`(assert ${text})`);
});

test("the standard form and Z3's dialect both have the answer that exact arithmetic gives", async () => {
  const agree = async ({ assertions, status }) => {
    const reply = await runZ3(toStandardSmtLib(assertions, 'unknown'), new Budget(), 60);
    expect(reply.split('\n')[0]).toBe(status);
    expect((await solve({ label: 'random', assertions }, new Budget())).status).toBe(status);
  };
  await fc.assert(fc.asyncProperty(knownQueries, agree), { numRuns: 40 });
});

test("a query that was settled without Z3 is saved in one sequence with Z3's, and does not count as one", async () => {
  const dumpSmt = join(scratch, 'settled');
  const budget = new Budget({ dumpSmt });
  const query = { label: 'a square', assertions: [gt(0, times(i, i))] };
  expect(idleInWork(budget).dumpSmt).toBeTruthy();
  stopZ3();
  dumpSettled(query, 'unsat', budget);
  expect(z3Pid()).toBeUndefined();
  expect(idleInWork(budget).dumpSmt).toBe(false);
  await solve(query, budget);
  dumpSettled(query, 'unsat', budget);
  expect(budget.solverQueries).toBe(1);
  const files = readdirSync(dumpSmt);
  expect(files).toEqual(['00001-a-square.smt2', '00002-a-square.smt2', '00003-a-square.smt2']);
  expect(new Set(files.map((file) => readFileSync(join(dumpSmt, file), 'utf8'))).size).toBe(1);
});
