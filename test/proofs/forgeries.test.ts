// Each forgery is refuted, with the step and the reason.
import { describe, expect, test } from 'vitest';
import { mutant } from '../support/mutant.js';
import { mended, replayed, sample, stepBy } from './forging.js';

async function reasonFor(proof, model) {
  const { verdict, reason, story } = await replayed(proof, { model });
  expect({ verdict, story }).toEqual({ verdict: 'refuted', story: undefined });
  return reason;
}

describe('for other sizes', () => {
  const atN = (n) => ({ ...sample('polytopes'), params: { n, f: 1, d: 2 } });

  test('a proof does not carry over to another n, even where the theorem holds', async () => {
    expect(await reasonFor(atN(6))).toMatch(/^step 1 \(reading\): the proof takes it that .*size: 4.* but .*size: 5/);
    expect(await replayed(await mended(atN(6)))).toMatchObject({ verdict: 'confirmed' });
  });

  test('with one process too few, a count fails', async () => {
    const proof = sample('box');
    proof.params.n = 3;
    expect(await reasonFor(await mended(proof))).toMatch(
      /^under synchrony, step \d+ \(.*\): it does not rule out that/,
    );
  });

  test('under a looser condition, a count fails', async () => {
    const proof = sample('all-sizes');
    proof.allSizes.when = 'n > (d+1) f';
    expect(await reasonFor(await mended(proof))).toMatch(/^step \d+ \(.*\): it does not rule out that/);
  });

  test('a condition that no size meets proves nothing', async () => {
    const proof = sample('subsets');
    proof.allSizes.when = 'n > 3f and n < f';
    expect(await reasonFor(await mended(proof))).toMatch(
      /^its example \(n=\d+, f=1, d=1\) does not meet its condition/,
    );
  });

  test('a size is either given or named as free', async () => {
    const proof = sample('subsets');
    proof.allSizes.free = ['f', 'd'];
    expect(await reasonFor(proof)).toBe('its parameters leave n, f and d free, and it names others');
  });

  test('a proof for one faulty process is none for any number', async () => {
    expect(await reasonFor({ ...sample('polytopes'), faults: undefined })).toMatch(/^step \d+ /);
    expect(await reasonFor({ ...sample('polytopes'), faults: 2 })).toBe('it is about 2 faults, but at most 1 may be');
  });

  test('a proof for one network is none for both', async () => {
    const proof = sample('box');
    const [sync] = proof.derivations;
    expect(await reasonFor({ ...proof, derivations: [sync] })).toBe('it has 1 derivation for 2 kinds of network');
    expect(await reasonFor({ ...proof, derivations: [sync, sync] })).toMatch(/under asynchrony, .* another network/);
  });
});

describe('for another model', () => {
  test.each([
    [
      'a weaker contract',
      'contract: witnessOverlap',
      'contract: witnessReports',
      /\(midpoints\): .*areas may not meet/,
    ],
    ['a safe area that leaves out too few', "safeArea(V, 'f')", "safeArea(V, '0')", /\(strays\): .*trusted values/],
    [
      'any point in place of the midpoint',
      "midpointAlong(space.safeArea(V, 'f'), 'axis')",
      "somePointOf(space.safeArea(V, 'f'))",
      /\(midpoints\): /,
    ],
    ['an estimate that is too small', "times: 'sqrt(d)'", "times: '1'", /\(reach\): .*further apart than the estimate/],
  ])('%s', async (_, from, to, why) => {
    const model = await mutant('mendes-herlihy', from, to);
    expect(await reasonFor(sample('all-sizes'), model)).toMatch(/^step \d+ \(/);
    expect(await reasonFor(await mended(sample('all-sizes'), model), model)).toMatch(why);
  });

  test('one that is not round-level', async () => {
    const proof = { ...sample('polytopes'), model: 'bracha', params: { n: 4, f: 1, network: 'async' } };
    expect(await reasonFor(proof)).toBe('bracha is not a round-level protocol in R^d');
  });
});

describe('with an edited derivation', () => {
  const sumIn = (refutation) => refutation.sum ?? refutation.cases.map(sumIn).find(Boolean);

  test.each([
    ['a dropped premise', 'loop', (step) => step.premises.pop(), /names \d+ premises, and the rule has \d+/],
    ['another premise', 'loop', (step) => step.premises.reverse(), /no earlier step that it names gives the premise/],
    ['itself as a premise', 'each axis', (step) => (step.premises = [step.step]), /no earlier step/],
    ['a dropped side condition', 'counted halts', (step) => step.refutations.pop(), /refutations for \d+ side cond/],
    ['a dropped case', 'midpoints', (step) => step.refutations[0].cases.pop(), /one case for each alternative/],
    ['a changed multiplier', 'helly', (step) => (sumIn(step.refutations[0])[0][0] += '0'), /do not sum the facts/],
    ['a negative multiplier', 'helly', (step) => (sumIn(step.refutations[0])[0][0] = '-1'), /-1 is not positive/],
    ['a better factor', 'midpoints', (step) => (step.claim.factor = '1/3'), /does not rule out/],
    ['a rule of every object', 'helly', (step) => (step.rule = 'constructor'), /no such rule/],
    ['all sizes on the word of Z3', 'helly', (step) => (step.rule = 'solver'), /only at a fixed size/],
    ['a theorem on the word of Z3', 'rule alone', (step) => (step.rule = 'solver'), /no such rule/],
  ])('%s', async (_, rule, edit, why) => {
    const proof = sample('all-sizes');
    const step = stepBy(proof, rule);
    edit(step);
    const reason = await reasonFor(proof);
    expect(reason).toContain(`step ${step.step} (${step.rule}): `);
    expect(reason).toMatch(why);
  });

  test('a dropped step', async () => {
    const proof = sample('subsets');
    proof.derivations[0].steps.splice(2, 1);
    expect(await reasonFor(proof)).toBe('step 4 stands where step 3 should');
  });

  test('a property that no step concludes', async () => {
    expect(await reasonFor({ ...sample('subsets'), properties: ['validity'] })).toBe('no step concludes validity');
  });

  test('an assumption without its condition', async () => {
    const proof = sample('all-sizes');
    const [conclusion] = proof.derivations[0].conclusions;
    conclusion.foundations.pop();
    expect(await reasonFor(proof)).toMatch(new RegExp(`^step ${conclusion.step} .*side conditions`));
  });

  test('a lemma that is swapped for the word of Z3 is not confirmed', async () => {
    const proof = sample('polytopes');
    const { step } = Object.assign(stepBy(proof, 'strays'), { rule: 'solver', refutations: [] });
    expect(await replayed(proof)).toMatchObject({
      verdict: 'inconclusive',
      reason: `1 step rests on Z3's word and cannot be rechecked (step ${step}); all others follow`,
    });
  });
});
