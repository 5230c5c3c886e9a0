// The story and the page of a proof.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replay } from 'helly-check';
import { repeat, round, roundsModel, validity, witnessOverlap } from 'helly-check/authoring';
import { expect, test } from 'vitest';
import { ARGUMENTS } from '../../src/api/views/proof-words.js';
import { RULES } from '../../src/proof/check.js';
import { scratch } from '../support/helly.js';
import { replayed, sample, samplePath, saved, stepBy } from './forging.js';
import cautious from './samples/cautious.js';

const html = join(scratch, 'proof.html');

async function told(name, model) {
  const { story } = await replay(samplePath(name), { model, html });
  return { story: story.join(' ').replace(/ +/g, ' '), page: readFileSync(html, 'utf8') };
}

test('each rule has its argument', () => {
  const rules = Object.values(RULES).flatMap(Object.keys);
  expect(new Set([...Object.keys(ARGUMENTS), 'reading', 'well formed'])).toEqual(new Set(rules));
});

test('the story has the setting, the lemmas with their counts, and the theorems with their scope', async () => {
  const { story } = await told('all-sizes');
  const inOrder = [
    'for mendes-herlihy, for every n > (d+2) f.',
    '|A| values are in A, and |A∩B| in both',
    'any two views share n - f. A faulty process sends anything. A process computes midpointAlong(safeArea(view, f), axis).',
    'Lemma 1. In each of rounds 1 to 3, no honest process is stuck.',
    '- |A| > (d + 1) f, since n > (d + 2) f, n - f <= |A| (else, in rounds 2 and 3, a safe area may be empty).',
    'is at most 1/2 times that of the trusted values. Two safe areas meet',
    `[step ${stepBy(sample('all-sizes'), 'midpoints').step}: midpoints]`,
    'Theorem 1 (validity). Every honest output lies in the hull of the valid inputs. From Lemma 3.',
    'Scope: for every n > (d+2) f, all inputs in R^d, every schedule, and up to f Byzantine processes',
    'Assumes reliable broadcast, witness overlap and verification.',
    "shrinks the range of its phase's own coordinate to at most 1/2",
    '- lasting relays: a process that has stopped still echoes reliable broadcasts. Only cited',
  ];
  inOrder.reduce((rest, text) => {
    expect(rest).toContain(text);
    return rest.slice(rest.indexOf(text));
  }, story);
});

test('each link on the page leads to an earlier lemma, and each refutation is folded', async () => {
  const { page } = await told('fixed-size');
  const links = [...page.matchAll(/href="#(.*?)"/g)];
  expect(links.length).toBeGreaterThan(10);
  for (const link of links) expect(page.slice(0, link.index)).toContain(`id="${link[1]}"`);
  expect(page).toMatch(/Under a synchronous network.*Under an asynchronous network/s);
  expect(page).toMatch(/<details><summary>.*?<\/summary><ul><li><code>\([^<]*\) = -\d+<\/code>/);
});

test('a proof in a box says so', async () => {
  const { story } = await told('box');
  expect(story).toContain('at n=4, ts=1, ta=1, in a box.');
  expect(story).toContain('and so in the box of dimension 3');
});

test("a step on Z3's word is shown, with the theorems that need it", async () => {
  const { story, page } = await told('cautious', cautious);
  const { step } = stepBy(sample('cautious'), 'solver');
  expect(story).toMatch(new RegExp(`Lemma \\d, not rechecked\\. In round 1, the spread .*\\[step ${step}: solver\\]`));
  expect(story).toContain("Theorem 2 (contraction), needs 1 step on Z3's word.");
  expect(story).toContain('Theorem 1 (validity).');
  expect(page).toContain('Confirmed by Helly only in part');
  expect(page).not.toContain('Confirmed by Helly in exact arithmetic');
});

test('text from a model is escaped', async () => {
  const hostile = '</p><script>alert(1)</script>';
  const model = roundsModel({
    name: `model ${hostile}`,
    summary: hostile,
    defaults: () => ({ n: 4, d: 1 }),
    protocol: (_, space) => ({
      phases: [
        repeat(
          round({
            name: hostile,
            contract: { ...witnessOverlap, name: hostile },
            update: (view) => space.barycenter(space.safeArea(view, 'f')),
          }),
        ),
      ],
      assumes: [{ name: hostile, statement: hostile, source: hostile }],
      properties: [{ ...validity, name: hostile }],
    }),
  });
  expect(await replayed(await saved(model), { model, html })).toMatchObject({ verdict: 'confirmed' });
  const page = readFileSync(html, 'utf8');
  expect(page).toContain('&lt;script&gt;alert(1)');
  expect(page).not.toContain('<script>alert');
});

test('a proof has no figure and no states', async () => {
  await expect(replay(samplePath('box'), { svg: html })).rejects.toThrow(/is a proof, and --svg needs/);
  await expect(replay(samplePath('box'), { itf: html })).rejects.toThrow(/is a proof, and --itf needs/);
});
