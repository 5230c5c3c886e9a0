// `check --all-sizes` and formulas as a user meets them: each use gives a right result, and each slip one sentence.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, init, ModelError, replay, UsageError } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { helly, scratch, scratchFile } from '../support/helly.js';

const EXACT = 'vaidya-garg-exact';
const allSizes = (model, options = {}) => check(model, { allSizes: true, out: scratch, ...options });

const { file: starter } = await init(join(scratch, 'mine.ts'));
let copies = 0;

/** A copy of the starter with one piece changed. */
function edited(from, to) {
  const text = readFileSync(starter, 'utf8');
  expect(text).toContain(from);
  return scratchFile(`edit-${++copies}.ts`, text.replace(from, to));
}
const leavingOut = (count) => edited("safeArea(values, 'f')", `safeArea(values, ${count})`);

async function expectRefusal(attempt, kind, sentence) {
  const error = await attempt.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(kind);
  expect(error.message).toMatch(sentence);
}

test('the starter is proved for all sizes, with a proof that replays on it and on no edit of it', async () => {
  const { results, ...result } = await allSizes(starter, { saveProof: true });
  expect(result).toMatchObject({ verdict: 'proved', allSizes: { free: ['n', 'f', 'd'], when: 'n > (d+2) f' } });
  expect(results.map(({ evidence }) => evidence)).toEqual(['checked', 'checked', 'checked']);
  expect((await replay(results[0].proof, { model: starter })).verdict).toBe('confirmed');
  expect((await replay(results[0].proof, { model: leavingOut(0) })).verdict).toBe('refuted');
});

describe('a size that is given', () => {
  test.each([
    [{ f: 2 }, { f: 2 }, ['n', 'd'], /^for every n > .*R\^d, .* up to 2 Byz/],
    [{ d: 3 }, { d: 3 }, ['n', 'f'], /^for every n > .*R\^3, .* up to f Byz/],
    [{ space: 'euclidean:3' }, { d: 3 }, ['n', 'f'], /R\^3/],
    [{ when: 'd = 2 and n > 3f' }, { d: 2 }, ['n', 'f'], /^for all sizes with d = 2 and n > 3f, .*R\^2/],
    [{ when: 'd = 100 and n > 101 f' }, {}, ['n', 'f', 'd'], /^for all sizes with d = 100 and /],
    [{ n: 7 }, { n: 7 }, ['f', 'd'], /^for n = 7 and all other sizes with n > /],
  ])('as in %j stays fixed, and the scope says so', async (given, params, free, covers) => {
    const result = await allSizes(EXACT, { ...given, property: 'termination' });
    expect([result.verdict, result.params, result.allSizes.free]).toEqual(['proved', params, free]);
    expect(result.results[0].covers).toMatch(covers);
  });
});

test.each([
  [{ when: 'n >' }, /^The condition cannot be read: at the end of "n >", a number or a name is missing\.$/],
  [{ when: 'n > 3t' }, /at character 6 of "n > 3t", "t" is not one of n, f, d, ts, ta, ω\.$/],
  [{ when: 'n' }, /a comparison such as > or <= is missing/],
  [{ when: 'n > 3f and n < 3f' }, /^No sizes were found that meet the condition "n > 3f and n < 3f"\.$/],
  [{ when: 'd = 0 and n > 3f' }, /^No sizes were found/],
  [{ n: 6, f: 2 }, /^No sizes were found that meet the condition ".*" at n=6, f=2\.$/],
  [{ when: 'n > 3f', allSizes: false }, /^--when needs --all-sizes\.$/],
  [{ faulty: [0] }, /--faulty, which is about one instance/],
  [{ rounds: 2 }, /--rounds, which is about one instance/],
  [{ engine: 'explore' }, /works on one instance/],
  [{ space: 'box:2' }, /takes no --space/],
])('%j is refused', (options, sentence) => expectRefusal(allSizes(EXACT, options), UsageError, sentence));

test.each([
  ['', /states no resilience; give one, such as --when/],
  ["resilience: 'n > 3t',", /is not a condition on n, f, d, ts and ta, but "n > 3t"; give one/],
])('a model with the line "%s" needs --when', (line, sentence) =>
  expectRefusal(allSizes(edited("resilience: 'n > (d+2) f',", line)), UsageError, sentence),
);

test.each([
  ["'f +'", /\.ts:18: At the end of "f \+", a number or a name is missing\./],
  ["'t'", /\.ts:18: At character 1 of "t", "t" is not one of n, f, d, ts, ta, size\./],
  ["'n/2f'", /brackets must show how far the divisor goes/],
  ["'f/2'", /must be a whole number, but "f\/2" is 1\/2 here\. That is at n=4, f=1, d=1\.$/],
  ["'2f / (f + 1)'", /is 4\/3 here\. That is at n=7, f=2, d=1\.$/],
])('the count %s is a mistake in the model', (count, sentence) =>
  expectRefusal(allSizes(leavingOut(count), { property: 'validity' }), ModelError, sentence),
);

test('a model that looks at a length is told what to write, and is not proved', async () => {
  const model = leavingOut('Math.floor((values.length - 1) / 2)');
  const { results } = await allSizes(model, { d: 1, when: 'n > 3f and f <= 1', property: 'validity' });
  expect(results).toMatchObject([
    { verdict: 'inconclusive', scope: expect.stringMatching(/reads the length of a list \(.*:18\); write `size`/) },
  ]);
});

test('`mapSubsets` is not taken for a comparison of values, and one within its rule still is', async () => {
  expect((await check(leavingOut(0), { d: 1, property: 'validity', out: scratch })).verdict).toBe('violated');
  await expectRefusal(check(leavingOut('values[0] === values[1] ? 0 : 1'), { d: 1 }), ModelError, /by identity/);
});

test('a kind of model with no general method is inconclusive, and says where it holds', async () => {
  const { results } = await allSizes('two-phase-commit', { when: 'n > 1', property: 'agreement' });
  expect(results).toMatchObject([
    { verdict: 'inconclusive', scope: expect.stringMatching(/no method for all sizes .*proved at n=2/) },
  ]);
});

test('the command exits 1 on a condition that is too weak, and lists each assumption once', () => {
  const { status, stdout } = helly('check', EXACT, '--all-sizes', '--when', 'n > 3f');
  expect(stdout).toMatch(/validity +proved[^]*termination +violated +at n=4, f=1, d=3/);
  expect([status, stdout.match(/^ {2}- /gm).length]).toEqual([1, 1]);
});
