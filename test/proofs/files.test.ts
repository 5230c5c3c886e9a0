// Saved proofs: the samples of version 1, what a check saves, and files that are damaged or oversized.
import { check, ModelError, replay, UsageError } from 'helly-check';
import { contraction, repeat, round, roundsModel, validity, witnessOverlap } from 'helly-check/authoring';
import { describe, expect, test } from 'vitest';
import { RULES } from '../../src/proof/check.js';
import { scratch } from '../support/helly.js';
import { replayed, sample, samplePath, saved, stepBy } from './forging.js';
import { SAMPLES } from './samples/samples.js';

describe('the samples of version 1', () => {
  test.each(Object.entries(SAMPLES))('%s is still rechecked', async (name, [file]) => {
    const model = file.endsWith('.ts') ? (await import(file)).default : undefined;
    const { verdict, reason } = await replay(samplePath(name), { model });
    expect(sample(name)).toMatchObject({ format: 'helly-proof', version: 1 });
    expect(verdict, reason).toBe(name === 'cautious' ? 'inconclusive' : 'confirmed');
  });

  test('use every rule', () => {
    const steps = Object.keys(SAMPLES).flatMap((name) => sample(name).derivations.flatMap((each) => each.steps));
    expect(new Set(steps.map(({ rule }) => rule))).toEqual(new Set(Object.values(RULES).flatMap(Object.keys)));
  });

  test("one of a user's model needs that model", async () => {
    await expect(replay(samplePath('pipeline'))).rejects.toThrow(/is a proof of "pipeline", which is not built in/);
  });
});

describe('saving', () => {
  const halving = (onUpdate) =>
    roundsModel({
      name: 'halving',
      summary: 'a model that computes with the number f and the length of its view',
      defaults: () => ({ n: 4, d: 1 }),
      protocol: ({ f }, space) => ({
        phases: [
          repeat(
            round({
              contract: witnessOverlap,
              update: (view) => (onUpdate(), space.midpointAlong(space.safeArea(view, view.length > f ? f : 0), 0)),
            }),
          ),
        ],
        properties: [validity, contraction('1/2')],
      }),
    });

  test('a model that computes with numbers has a proof, and is watched for state as in a check', async () => {
    const proof = await saved(halving(() => {}));
    expect(await replayed(proof, { model: halving(() => {}) })).toMatchObject({ verdict: 'confirmed' });
    let calls = 0;
    const replaying = replayed(proof, { model: halving(() => calls++) });
    await expect(replaying).rejects.toThrow(ModelError);
    await expect(replaying).rejects.toThrow(/keeps state between calls, in calls/);
  });

  test('a proof that replay would refuse is not saved, and a note says why', async () => {
    const options = { allSizes: true, when: 'n > 3f and f f f f f f f >= 0', property: 'validity', d: 1 };
    const { results, notes } = await check('coordinatewise', { ...options, saveProof: true, out: scratch });
    expect(results).toMatchObject([{ verdict: 'proved' }]);
    expect(results[0].proof).toBeUndefined();
    expect(notes.join()).toMatch(/--save-proof had no effect: .*its degree is above 6/);
  });
});

describe('a damaged or oversized proof is refused', () => {
  const nested = (depth) => (depth === 0 ? { sum: [] } : { choice: 0, cases: [nested(depth - 1)] });
  const setting = (fields) => (proof) => Object.assign(proof, fields);
  const inStep = (fields) => (proof) => Object.assign(stepBy(proof, 'midpoints'), fields);
  const withFactor = (factor) => (proof) => (stepBy(proof, 'midpoints').claim.factor = factor);
  const withCondition = (when) => (proof) => (proof.allSizes.when = when);

  test.each([
    ['a later version', setting({ version: 2 }), /at version \(this release of Helly does not know that version/],
    ['no properties', setting({ properties: [] }), /a proof needs a property/],
    ['an unknown field', inStep({ trusted: true }), /at derivations\.0\.steps\.\d+ \(unrecognized key/],
    ['no parameters', setting({ params: undefined }), /The field params of .* is damaged/],
    ['a huge n', setting({ params: { n: 1e15 } }), /The field params of .* is damaged at n/],
    ['a huge ε', setting({ params: { epsilon: '1e-9999' } }), /in epsilon \(it may need over 2,000 digits/],
    ['a parameter of another model', setting({ params: { source: 0 } }), /takes no --source/],
    ['all sizes with fixed faults', setting({ faults: 0 }), /cannot fix the number of faulty processes/],
    ['a long list', inStep({ premises: Array(10_000).fill(1) }), /premises \(array must contain at most/],
    ['a huge list', inStep({ reads: Array(600_000).fill(0) }), /larger than the limit of 500,000 entries/],
    ['deep nesting', inStep({ refutations: [nested(100)] }), /nests deeper than the limit/],
    ['a huge multiplier', inStep({ refutations: [{ sum: [['9'.repeat(1e5), 0]] }] }), /at most 200 digits/],
    ['a multiplier in floating point', inStep({ refutations: [{ sum: [[0.5, 0]] }] }), /expected string/],
    ['a long product of facts', inStep({ refutations: [{ sum: [['1', ...Array(99).fill(0)]] }] }), /at most 4 facts/],
    ['a factor that is no formula', withFactor('1/'), /in step \d+ \(at the end of "1\/"/],
    ['a negative factor', withFactor('-1/2'), /may not be below 0/],
    ['a huge factor', withFactor('1e9999'), /2,000 digits/],
    ['a long factor', withFactor('1'.repeat(50_000)), /at most 500 characters/],
    ['a huge binomial', withFactor('1 / binomial(100000, 50000)'), /2,000 digits/],
    ['a binomial that is huge at some size', withFactor('binomial(n n, n)'), /2,000 digits/],
    ['a binomial that hides its size', withFactor('binomial(100 / (1 / 1000), 50000)'), /2,000 digits/],
    ['a long product', withFactor('(n+f+d+1)'.repeat(50)), /degree is above 6/],
    ['a long sum of quotients', withFactor(Array(40).fill('1/(n+f+d)').join('+')), /degree is above 6/],
    ['a huge condition', withCondition('n > binomial(100000, 50000)'), /in its condition \(it may need over/],
    [
      'a condition that is huge at its example',
      (proof) => Object.assign(proof.allSizes, { when: 'n > binomial(n, f)', example: { n: 1e5, f: 5e4, d: 1 } }),
      /in its condition \(it may need over/,
    ],
    ['a condition that does not parse', withCondition('n >'), /in its condition \(at the end/],
  ])('%s', async (_, damage, why) => {
    const proof = sample('all-sizes');
    damage(proof);
    const replaying = replayed(proof);
    await expect(replaying).rejects.toThrow(UsageError);
    await expect(replaying).rejects.toThrow(why);
  });

  test('a long factor to a high power', async () => {
    const proof = sample('pipeline');
    proof.params.rounds = 10_000;
    stepBy(proof, 'fixed length').choices.factors.fill(`1/${'7'.repeat(900)}`);
    await expect(replayed(proof)).rejects.toThrow(/its factors may need over 100,000 digits/);
  });
});
