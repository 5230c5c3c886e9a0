import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, ModelError, replay } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { mutant } from '../support/mutant.js';
import { ROOT, scratchFile, verdicts } from '../support/helly.js';
import { HALTING, ruled, sound, violation } from './support.js';

const PROVED = { 'no-early-stop': 'proved', halting: 'proved' };

/** A built-in model's halting rule with one piece of one line replaced. */
async function mutatedRule(name, before, after) {
  const halting = await mutant(`halting/${name}`, before, after);
  return {
    name,
    takes: name.startsWith('hybrid') ? ['n', 'ts', 'ta', 'network'] : ['n', 'f'],
    parts: (params) => [halting(params)],
  };
}

describe.each(['mendes-herlihy', 'validated', 'hybrid-approximate'])('%s', (model) => {
  test.each([1, 2, 20])('halts, and not early, at f = %i', async (f) => {
    expect(await verdicts(model, { f, property: HALTING })).toEqual(PROVED);
  });

  test('is not proved where reliable broadcast cannot be had', async () => {
    expect(await verdicts(model, { n: 3, f: 1, property: 'no-early-stop' })).toEqual({
      'no-early-stop': 'inconclusive',
    });
  });
});

test.each([
  ['mendes-herlihy', "needs: 'f + 1'", "needs: 'f'", 'no-early-stop', /after 0 rounds/],
  ['mendes-herlihy', "quorum: 'n - f'", "quorum: 'n'", 'halting', /waits in round 1 for 4 values/],
  ['validated', "needs: 'f + 1'", "needs: 'f'", 'no-early-stop', /R = 2, asks for 1/],
  ['validated', "hears: 'n - f'", "hears: 'n'", 'halting', /runs round after round/],
  ['hybrid-approximate', "needs: 'ts + 1'", "needs: 'ts'", 'no-early-stop', /after 0 rounds/],
])('%s with "%s" as "%s" breaks %s', async (name, before, after, property, reason) => {
  const { story } = await violation(await mutatedRule(name, before, after), { n: 4, f: 1, property });
  expect(story.at(-1)).toMatch(reason);
});

test("as printed, Mendes and Herlihy's halts come too late to count, and the run loops", async () => {
  const { trace } = await violation('mendes-herlihy', { variant: 'as-printed', d: 1, property: 'halting' });
  expect(trace.loop).toBeGreaterThan(0);
});

test('that nobody stops early is not proved if nobody stops', async () => {
  const model = ruled((params) => ({ ...sound(params), needs: params.n + 1 }));
  const [{ verdict, scope }] = (await check(model, { property: 'no-early-stop' })).results;
  expect([verdict, scope]).toEqual(['inconclusive', expect.stringContaining('vacuous')]);
});

test('a doubt that no run is sought for is inconclusive', async () => {
  expect(await verdicts('mendes-herlihy', { f: 30, variant: 'as-printed', property: 'halting' })).toEqual({
    halting: 'inconclusive',
  });
});

test.each([{ accepts: '<' }, { needs: 0 }, { quorum: 2.5 }, { tests: 'never' }])('%o is refused', async (change) => {
  await expect(check(ruled((params) => ({ ...sound(params), ...change })))).rejects.toThrow(ModelError);
});

describe('a saved run', () => {
  const saved = (name) => JSON.parse(readFileSync(join(ROOT, 'counterexamples', `${name}.json`), 'utf8'));
  const waiting = saved('mendes-herlihy-whole-rounds-n4-f1-d1-halting');
  const timed = saved('hybrid-approximate-as-printed-n5-ts1-ta1-d2-sync-halting');
  const firstHalt = timed.steps.findIndex(({ kind }) => kind === 'receive');

  test.each([
    [
      'of the repaired rule',
      { ...waiting, params: { ...waiting.params, variant: undefined } },
      /not possible|not fair/,
    ],
    ['that ends too soon', { ...waiting, steps: waiting.steps.slice(0, -1) }, /not fair/],
    ['with an honest liar', { ...waiting, steps: [{ kind: 'lie', process: 0, round: 1 }] }, /cannot lie/],
    ['with no such process', { ...waiting, steps: [{ kind: 'stop', process: 9 }] }, /cannot stop/],
    ['with a malformed step', { ...waiting, steps: [{ kind: 'estimate', process: 0, round: '1' }] }, /not a step/],
    ['with a list for a kind', { ...waiting, steps: [{ kind: ['estimate'], process: 0, round: 1 }] }, /not a step/],
    ['with a halt that takes too long', { ...timed, steps: timed.steps.toSpliced(firstHalt, 1) }, /cannot finish/],
  ])('%s is refuted', async (_, trace, reason) => {
    expect(await replay(scratchFile('run.json', trace))).toEqual({
      verdict: 'refuted',
      reason: expect.stringMatching(reason),
    });
  });
});
