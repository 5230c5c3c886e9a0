// A second solver reads what `--dump-smt` writes, strictly by the standard, and must agree with Z3.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { bound, check, graph, rate, space } from 'helly-check';
import { describe, expect, test, vi } from 'vitest';
import { toSmtLib } from '../../src/smt/smtlib.js';
import { toStandardSmtLib } from '../../src/smt/standard.js';
import { atMost, bool } from '../../src/smt/term.js';
import { runZ3 } from '../../src/smt/z3-process.js';
import { scratch } from '../support/helly.js';
import { knownQueries } from './support.js';

vi.mock('../../src/smt/z3-process.js', { spy: true });

// In CI the tests run all the same, and fail.
const isSkipped = spawnSync('cvc5', ['--version']).error !== undefined && !process.env.CI;
if (isSkipped) console.warn('cvc5 is not installed, so the tests of the dumped queries are skipped.');

/** All that cvc5 prints for a script. It is not shown the answer. */
function cvc5(script) {
  const input = script.replace(/^\(set-info :status \w+\)$/m, '');
  const { error, stdout, stderr } = spawnSync('cvc5', ['--lang=smt2', '--strict-parsing'], { input, timeout: 120_000 });
  if (error) throw error;
  return `${stdout}${stderr}`.trim();
}

/** What Z3 is sent and the standard lacks. */
const AT_LEAST = /\(_ at-least /;
const AT_MOST = /\(_ at-most /;
const MAXIMIZE = /\(maximize /;
const FINITE_DOMAINS = /\(set-logic QF_FD\)/;
const MIXED_ITE = /\(ite .* 0 \(- [a-z]/;

/** Between them they reach every caller of `solve`. Each names a file that it writes, and the extensions that it uses. */
const COMMANDS = [
  [check, 'vaidya-garg-exact', { n: 4, d: 3 }, '', []],
  [check, 'mendes-herlihy', {}, '', []],
  [check, 'convex-hull', { d: 1 }, '', []],
  [check, 'trimmed-mean', { graph: 'hypercube:3' }, 'a-run-that-loops', [AT_LEAST]],
  [check, 'trimmed-mean', { graph: 'core:20,1' }, 'two-sides', [AT_LEAST, AT_MOST]],
  [check, 'trimmed-mean-domain', {}, 'trim-of', [MIXED_ITE]],
  [check, 'byz-iter', { n: 5, d: 2 }, 'tverberg-of', []],
  [rate, 'mendes-herlihy', { d: 1 }, '', []],
  [rate, 'hybrid-approximate', { d: 1 }, 'at-its-worst', [MAXIMIZE]],
  [bound, 'hybrid', { ts: 2, ta: 1, d: 1, signatures: true }, 'hybrid-argument', [AT_MOST]],
  [bound, 'simple-async', { f: 1, d: 1 }, 'simple-async-argument', []],
  [bound, 'async', { space: 'geodesic:cycle:5' }, 'async-argument', []],
  [graph, 'core:5,1', { solver: true }, 'partition', [FINITE_DOMAINS, AT_MOST]],
  [space, 'geodesic:cycle:5', {}, 'a-Helly-family', []],
].map(([command, target, options, label, extensions]) => ({
  name: command.name,
  command,
  target,
  options,
  label,
  extensions,
}));

describe.skipIf(isSkipped)('cvc5', () => {
  test("refuses Z3's dialect", () => {
    const { text } = toSmtLib([atMost(1, [bool('p'), bool('q')])]);
    expect(cvc5(`(set-logic QF_LIA)\n${text}`)).toContain('Parse Error');
  });

  test.each(COMMANDS)('agrees on $name $target $options', async (row) => {
    const { command, target, options, label, extensions } = row;
    const dumpSmt = join(scratch, `queries-${COMMANDS.indexOf(row)}`);
    const savesFiles = command !== graph && command !== space;
    runZ3.mockClear();
    await command(target, { ...options, dumpSmt, ...(savesFiles && { out: scratch }) });

    const sent = runZ3.mock.calls.map(([script]) => script);
    for (const extension of extensions) expect(sent).toContainEqual(expect.stringMatching(extension));
    const files = readdirSync(dumpSmt);
    expect(files).toContainEqual(expect.stringContaining(label));
    expect(files.length).toBeGreaterThanOrEqual(sent.length);
    for (const file of files) {
      const script = readFileSync(join(dumpSmt, file), 'utf8');
      expect(cvc5(script), file).toBe(/:status (sat|unsat)\)/.exec(script)?.[1]);
    }
  });

  test('has nothing to read from a check in a finite space, which says so', async () => {
    const { notes } = await check('chordal', { out: scratch, dumpSmt: join(scratch, 'finite') });
    expect(notes).toContainEqual(expect.stringContaining('--dump-smt had no effect'));
  });

  test('gives the answer of exact arithmetic to random queries in each logic of numbers', () => {
    const logics = new Set();
    const agrees = ({ assertions, status }) => {
      const script = toStandardSmtLib(assertions, status);
      logics.add(/set-logic (\w+)/.exec(script)[1]);
      expect(cvc5(script), script).toBe(status);
    };
    fc.assert(fc.property(knownQueries, agrees), { numRuns: 300 });
    expect([...logics].sort()).toEqual(['QF_LIA', 'QF_LIRA', 'QF_LRA', 'QF_NIA', 'QF_NIRA', 'QF_NRA']);
  });
});
