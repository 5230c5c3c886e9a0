// `--save-proof` and `replay` on threshold protocols.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { always, check, replay, sometimes } from 'helly-check';
import { describe, expect, it } from 'vitest';
import toueg from '../../examples/srikanth-toueg.js';
import bracha from '../../models/bracha.js';
import { edited, mutant } from '../explore/mutants.js';
import { ROOT, scratch, scratchFile } from '../support/helly.js';

const SAMPLE = join(ROOT, 'test/thresholds/samples/srikanth-toueg.json');

/** Replays the sample after an edit. */
function replayed(edit, model = toueg) {
  const file = JSON.parse(readFileSync(SAMPLE, 'utf8'));
  edit(file, file.thresholds[0]);
  return replay(scratchFile('edited.json', file), { model });
}

const refuted = (reason) => ({ verdict: 'refuted', reason: expect.stringMatching(reason) });

const firstSum = (refutation) => refutation.sum ?? firstSum(refutation.cases[0]);

async function saved(model, options = {}) {
  const { results } = await check(model, { allSizes: true, saveProof: true, out: scratch, ...options });
  expect(results.map(({ proof }) => proof)).toEqual(results.map(() => expect.stringContaining('all-sizes-proof')));
  return results[0].proof;
}

describe('the sample', () => {
  it('is confirmed, with its story and its page', async () => {
    const html = join(scratch, 'proof.html');
    const { verdict, story } = await replay(SAMPLE, { model: toueg, html });
    expect(verdict).toBe('confirmed');
    for (const text of [story.join(' '), readFileSync(html, 'utf8')]) {
      expect(text).toMatch(/has correctness, unforgeability and relay for every n (>|&gt;) 3f/);
      expect(text).toContain('On echo from n - f, the rule');
      expect(text).toContain('the listed values stand for all');
    }
  });

  it.each([
    ['another condition', (file) => (file.allSizes.when = 'n >= 3f'), /does not show .* where n >= 3f, since in case/],
    ['a condition that nothing meets', (file) => (file.allSizes.when = 'n < f'), /does not meet its condition/],
    [
      'a changed multiplier',
      (_, { theorems }) => (firstSum(theorems[2].discharges[0].refutation)[0][0] += '1'),
      /does not show relay .* the multipliers do not sum/,
    ],
    ['a case left out', (_, { theorems }) => theorems[0].discharges.pop(), /one refutation for each case/],
    ['a theorem left out', (_, { theorems }) => theorems.pop(), /no theorem is about relay/],
    ['a theorem too many', (file) => file.properties.pop(), /theorems are not its properties/],
    ['a property that the model lacks', (file) => file.properties.push('secrecy'), /has no property secrecy/],
    ['another network', (_, proof) => (proof.network = 'sync'), /each kind of network/],
    ['no proof', (file) => (file.thresholds = []), /each kind of network/],
    ['no proof about the senders', (_, proof) => (proof.senders = []), /each listed sender exists/],
    ['one size', (file) => delete file.allSizes, /is for all sizes/],
  ])('is refuted with %s', async (_, edit, reason) => {
    expect(await replayed(edit)).toMatchObject(refuted(reason));
  });

  it('is damaged if a field has the wrong shape', async () => {
    const edit = (_, { theorems }) => (theorems[0].discharges[0].supported = ['echo']);
    await expect(replayed(edit)).rejects.toThrow(/damaged at thresholds.0.theorems.0.discharges.0.supported/);
  });

  const lax = edited(toueg, 'accept', { upon: (inbox) => inbox.atLeast('echo', 'n - f - 1') });
  const withRelay = (relay) => mutant(toueg, ({ properties }) => ({ properties: properties.with(2, relay) }));
  it.each([
    ['a weakened threshold', lax, /in the model, on echo from n - f - 1, .*; in the proof, on echo from n - f, /],
    ['a stronger property', withRelay(always('relay', (w) => w.honestOutputs.length === 0 || w.done)), /show relay/],
    ['a property of another kind', withRelay(sometimes('relay', () => false)), /only a run can show/],
    ['no argument for its values', mutant(toueg, () => ({ covers: undefined })), /is only bounded/],
    ['an unmet assumption', mutant(toueg, () => ({ unmet: 'it has no channels' })), /is only inconclusive/],
    ['a size in its code', mutant(toueg, (_, { f }) => ({ horizon: f })), /cannot follow the model.* reads f/],
  ])('is refuted by a model with %s', async (_, model, reason) => {
    expect(await replayed(() => {}, model)).toMatchObject(refuted(reason));
  });

  it('is refuted by a weakened threshold, even if it says what the model does', async () => {
    const edit = (_, proof) => (proof.reads = proof.reads.map((line) => line.replace('n - f,', 'n - f - 1,')));
    expect(await replayed(edit, lax)).toMatchObject(refuted(/does not show .* the multipliers do not sum/));
  });
});

it('saves the proof of a property under each network that has it', async () => {
  const path = await saved(bracha, { property: ['agreement', 'timely-termination'] });
  const file = JSON.parse(readFileSync(path, 'utf8'));
  expect(file.thresholds.map(({ network, theorems }) => [network, theorems.length])).toEqual([
    ['sync', 2],
    ['async', 1],
  ]);
  expect(await replay(path)).toMatchObject({ verdict: 'confirmed' });
  file.thresholds.pop();
  expect(await replay(scratchFile('half.json', file))).toMatchObject(refuted(/each kind of network/));
});

it('saves a proof that does not depend on the processes that other properties name', async () => {
  const naming = sometimes('third', (w) => w.outputs[2] === 'accept');
  const model = mutant(toueg, ({ properties }) => ({ properties: [naming, ...properties], symmetry: undefined }));
  expect(await replay(await saved(model, { property: 'relay' }), { model })).toMatchObject({ verdict: 'confirmed' });
});
