import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { bound, replay } from 'helly-check';
import { describe, expect, it } from 'vitest';
import { checkCase, checkCertificate, checkCoverage } from '../../src/bounds/check/certificate.js';
import { recheck } from '../../src/bounds/recheck.js';
import { discharge } from '../../src/engines/shared/refute.js';
import { FormulaError } from '../../src/exact/formula.js';
import { IllegalRun, UsageError } from '../../src/kernel/errors.js';
import { helly, scratch, scratchFile } from '../support/helly.js';
import { isFixedSeed } from '../support/seed.js';
import { instantiate, meets, smallSizes } from './instantiate.js';
import { sample, samplePath } from './support.js';

const allSizes = (setting, options) => bound(setting, { allSizes: true, out: scratch, ...options });

/** The sizes of each sample at which the literature, or a search at that size, has an argument. */
const RULED_OUT = {
  allAsync: ({ n, f }) => n <= 4 * f,
  allHybrid: ({ n, ts, ta }) => n <= Math.max(3 * ts, 3 * ta + ts),
  allSimpleAsync: ({ n, f }) => n <= 5 * f + Math.floor(f / 2),
  allCycle: ({ n, f }) => n >= 3 && f >= 2,
};

describe('the command', () => {
  it('saves one certificate, whose story has the formulas', () => {
    const { status, stdout } = helly('bound', 'async', '--all-sizes', '--when', 'n <= (d+2) f and f >= 1', '--json');
    const { certificate, story, ...result } = JSON.parse(stdout);
    expect([status, result]).toMatchObject([0, { verdict: 'impossible', when: 'n <= 4f and f >= 1' }]);
    expect(result.params).toEqual({ d: 2, signatures: false });
    expect(result.scope).toMatch(/for any n >= 2 and f such that n <= 4f and f >= 1$/);
    expect(result.notes).toEqual([expect.stringMatching(/also allows n = 1/)]);
    expect(story).toContain('  D: at most f processes');
    expect(helly('replay', certificate)).toMatchObject({ status: 0, stdout: `${story.join('\n')}\n\nconfirmed\n` });
  });

  it.each([
    ['n <= 4f + 1 and f >= 1', { n: 5, f: 1 }],
    ['n <= 4f or f = 41 and n = 165', { n: 165, f: 41 }],
    ['n <= 4f or n = 1', { n: 1, f: 0 }],
    ['n = 1 and f = 1', { n: 1, f: 1 }],
  ])('names the least size of %s that has no obstruction', async (when, unobstructed) => {
    const result = await allSizes('simple-sync', { when });
    expect(result).toMatchObject({ verdict: 'no-obstruction', unobstructed });
    expect(result.certificate).toBeUndefined();
  });

  it('keeps a size that is given, and finds the condition on the others', async () => {
    expect(await allSizes('simple-sync', { f: 7 })).toMatchObject({ verdict: 'impossible', when: 'n <= 28' });
    expect(await allSizes('cycle', { f: 2 })).toMatchObject({ when: 'n >= 3', params: { f: 2, epsilon: '2' } });
    expect(await allSizes('simple-sync', { f: 0 })).toMatchObject({ unobstructed: { n: 2, f: 0 } });
  });

  it.each([
    [{ when: 'n <= 4f', allSizes: false }, /^--when needs --all-sizes/],
    [{ when: 'n <=' }, /cannot be read: at the end/],
    [{ when: 'n <= f f' }, /is not linear/],
    [{ when: 'n / f <= 4' }, /is not linear/],
    [{ when: 'n <= d f', space: 'geodesic:cycle:5' }, /"d" is not one of/],
    [{ when: '2n = 2f + 1' }, /^No sizes meet/],
    [{ when: 'f >= 2', f: 1 }, /^No sizes meet/],
  ])('refuses %j', async (options, message) => {
    await expect(allSizes('async', options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringMatching(message),
    });
  });

  it('draws each case', async () => {
    const [html, svg] = ['cases.html', 'cases.svg'].map((name) => join(scratch, name));
    await replay(samplePath('allHybrid'), { html, svg });
    for (const path of [html, svg]) {
      expect(readFileSync(path, 'utf8')).toMatch(/Case 1: n .{1,6} 3ts.*at most ts.*Case 2: .*at most ta/s);
    }
  });
});

it.each(Object.keys(RULED_OUT))('%s gives a certificate for each small size that it covers', (name) => {
  const general = sample(name);
  const sizes = smallSizes(general, 5, 30);
  const covered = sizes.filter((each) => meets(general.when, each));
  expect(covered).toEqual(sizes.filter(RULED_OUT[name]));
  for (const each of covered) expect(recheck(instantiate(general, each), name).version).toBe(1);
});

function edited(name, edit) {
  const certificate = sample(name);
  edit(certificate, certificate.cases[0]);
  return scratchFile('edited.json', certificate);
}

const firstSum = (refutation) => refutation.sum ?? firstSum(refutation.cases[0]);
const setWhen = (when) => (c, first) => (c.when = first.when = when);

it.each([
  ['a wider claim', 'allAsync', (c) => (c.when = 'n <= 4f + 1'), /choice of a case, it is not shown that n <= 4f/],
  ['a wider case', 'allAsync', setWhen('n <= 4f + 1'), /in case 1, it is not shown/],
  ['a larger group', 'allAsync', (_, first) => (first.groups[3] = 'f + 1'), /scenario 1, .* f \+ 1 <= f/],
  ['a smaller group', 'allAsync', (_, first) => (first.groups[3] = 'f - 1'), /it is not shown/],
  ['a group of negative size', 'allAsync', (_, first) => (first.groups[3] = '0 - 1'), /it is not shown|too little/],
  ['an empty side', 'allAsync', (_, first) => (first.groups[0] = '0'), /it is not shown|too little room/],
  ['a changed multiplier', 'allAsync', (c) => (firstSum(c.coverage)[0][0] = '7'), /do not sum the facts/],
  ['a negative multiplier', 'allAsync', (c) => (firstSum(c.coverage)[0][0] = '-1'), /not positive/],
  ['no refutations', 'allAsync', (_, first) => (first.refutations = []), /refutation is missing/],
  ['no coverage', 'allAsync', (c) => delete c.coverage, /refutation is missing/],
  ['a case dropped', 'allHybrid', (c) => c.cases.pop(), /in the choice of a case/],
  ['a proviso dropped', 'allHybrid', (c) => (c.cases[1].when = 'n <= ts + 3ta'), /in case 2, it is not shown/],
  ['a quotient rounded up', 'allSimpleAsync', setWhen('n <= 5f + ceil(f / 2)'), /it is not shown/],
  ['one side twice', 'allAsync', (_, first) => first.forced.unshift(first.forced[0]), /no two honest groups/],
  ['a single crash', 'allCycle', setWhen('n >= 3 and f >= 1'), /it is not shown that f >= 2/],
  ['a limit of another setting', 'allAsync', (c) => (c.params.ta = 0), /only the fault limit f/],
])('refutes %s', async (_, name, edit, reason) => {
  expect(await replay(edited(name, edit))).toEqual({ verdict: 'refuted', reason: expect.stringMatching(reason) });
});

/** Gives a forgery the best refutations that can be found for it, as a forger would. */
function withRefutations(certificate) {
  const collected = (check) => {
    const found = [];
    check((obligation) => found[found.push(discharge(obligation).refutation) - 1]);
    return found;
  };
  for (const each of certificate.cases)
    each.refutations = collected((refuter) => checkCase(certificate, each, refuter));
  [certificate.coverage] = collected((refuter) => checkCoverage(certificate, refuter));
  return certificate;
}

it('refutes fixed sizes from which anything would follow', () => {
  const certificate = sample('allHybrid');
  certificate.params = { ...certificate.params, ts: 0, ta: 1 };
  certificate.cases = [{ ...certificate.cases[0], when: 'n >= 0', groups: ['n', 'n', 'n'] }];
  certificate.when = 'n >= 0';
  expect(() => checkCertificate(withRefutations(certificate))).toThrow(/ta above ts/);
});

it('refutes a faulty group of negative size, which would pay for larger ones', () => {
  const certificate = { ...sample('allAsync'), when: 'n <= 7f' };
  const [first] = certificate.cases;
  Object.assign(first, { when: 'n <= 7f', groups: ['2f', '2f', '2f', '2f', '0 - f'] });
  for (const { hears } of first.views) hears.push(null);
  for (const { faulty, inputs, views } of first.scenarios) {
    faulty.push(inputs.length);
    for (const entries of [inputs, views]) entries.push(null);
  }
  expect(() => withRefutations(certificate)).toThrow(/not shown that 0 - f >= 0/);
});

it('refutes a disagreement with a group that may be empty', () => {
  const certificate = sample('allHybrid');
  certificate.cases[1].when = 'n <= ts + 3ta';
  expect(() => withRefutations(certificate)).toThrow(/not shown that ta >= 1/);
});

const nested = (depth) => (depth === 0 ? { sum: [] } : { split: { n: '1' }, cases: [nested(depth - 1)] });

it.each([
  [(c) => (c.when = 'n <='), /damaged at when/],
  [(c) => (c.when = 'n <= d'), /damaged at when .*"d" is not one of n, f/],
  [(c) => (c.when = `n <= ${'f + '.repeat(200)}f`), /at most 500 characters/],
  [(_, first) => (first.when = 'n <= f f'), /damaged at cases.0.when .*not linear/],
  [(_, first) => (first.groups[0] = 'f / 2'), /need not be a whole number/],
  [(_, first) => (first.groups[0] = [0]), /damaged at cases.0.groups.0/],
  [(_, first) => (first.groups = Array.from({ length: 17 }, (_, at) => `${at}`)), /at most 16 different/],
  [(c) => (c.cases = []), /damaged at cases/],
  [(c, first) => (c.cases = Array(17).fill(first)), /damaged at cases/],
  [(c) => (c.coverage = { sum: [['1', 0, 0]] }), /no product of facts/],
  [(c) => (c.coverage = { sum: [['1'.repeat(201), 0]] }), /damaged at coverage.sum.0.0/],
  [(c) => (c.coverage = { sum: [], cases: [] }), /damaged at coverage/],
  [(c) => (c.coverage = null), /damaged at coverage/],
  [(c) => (c.coverage = nested(40)), /nests deeper/],
  [(c) => (c.version = 1), /is damaged/],
])('refuses a damaged certificate (%#)', async (edit, message) => {
  await expect(replay(edited('allAsync', edit))).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
});

it('reads floors that are nested deeply', async () => {
  const when = `n <= ${'floor('.repeat(60)}f / 2${')'.repeat(60)}`;
  expect(await replay(edited('allAsync', (c) => (c.when = when)))).toMatchObject({ verdict: 'refuted' });
});

const CHANGES = [' + 1', ' - 1', ' + f', ' - f', ' + floor(f / 3)', ' - floor(f / 2)', ' + n', ' * 0'];
const pick = (list, at) => list[at % list.length];
const changed = (c, formula, at) => {
  const change = pick(CHANGES, at);
  return formula + (c.setting === 'hybrid' ? change.replace(/\bf\b/, at % 3 ? 'ta' : 'ts') : change);
};
const changedBound = (c, when, at) => when.replace(/(?<=n <= ).*?(?= and| or|$)/, (most) => changed(c, most, at));
const EDITS = [
  (c, _, at) => (c.when = changedBound(c, c.when, at)),
  (c, each, at) => (each.when = changedBound(c, each.when, at)),
  (c, each, at) => ([c.when, each.when] = [c.when, each.when].map((when) => changedBound(c, when, at))),
  (c, each, at, group) => (each.groups[group % each.groups.length] = changed(c, pick(each.groups, group), at)),
  (_, each) => (each.when = each.when.replace(/ and .*/, '')),
  (_, each) => each.forced.push(each.forced.shift()),
  (c, each) => c.cases.length > 1 && c.cases.splice(c.cases.indexOf(each), 1),
];

it.each(['allAsync', 'allHybrid', 'allSimpleAsync'])('no edit of %s is confirmed for a false statement', (name) => {
  let confirmed = 0;
  const edits = fc.array(fc.tuple(fc.nat(EDITS.length - 1), fc.nat(1), fc.nat(23), fc.nat(6)), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(edits, (list) => {
      const forgery = sample(name);
      for (const [kind, which, ...rest] of list) EDITS[kind](forgery, pick(forgery.cases, which), ...rest);
      try {
        recheck(JSON.parse(JSON.stringify(withRefutations(forgery))), name);
      } catch (error) {
        if ([IllegalRun, UsageError, FormulaError].some((kind) => error instanceof kind)) return;
        throw error;
      }
      confirmed++;
      const covered = smallSizes(forgery, 3, 20).filter((sizes) => meets(forgery.when, sizes));
      expect(covered.filter((sizes) => !RULED_OUT[name](sizes))).toEqual([]);
      for (const sizes of covered) checkCertificate(instantiate(forgery, sizes));
    }),
    { numRuns: 100 },
  );
  if (isFixedSeed) expect(confirmed).toBeGreaterThan(0);
});
