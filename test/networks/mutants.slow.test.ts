// The proof comes from the update: a model with one piece of one line changed gets another verdict on the same graph.
import { expect, test } from 'vitest';
import { mutant } from '../support/mutant.js';
import { verdicts } from '../support/helly.js';
import { PROVED } from './support.js';

const TRIMMED = 'space.mean([own, ...space.withoutExtremes(r, f)])';

test.each([
  ['trimmed-mean', 'withoutExtremes(r, f)', 'withoutExtremes(r, f - 1, f)', {}, 'validity'],
  ['trimmed-mean', 'withoutExtremes(r, f)', 'withoutExtremes(r, f, f - 1)', {}, 'validity'],
  ['trimmed-mean', 'withoutExtremes(r, f)', 'withoutExtremes(r, f, f + 1)', {}, 'agreement'],
  ['trimmed-mean', 'space.withoutExtremes(r, f)', 'r.slice(f, -f)', {}, 'validity'],
  ['trimmed-mean', TRIMMED, 'own', {}, 'agreement'],
  ['trimmed-mean', '[own, ', '[space.point([0]), own, ', {}, 'validity'],
  ['trimmed-mean-links', 'withoutExtremes(r, f)', 'withoutExtremes(r, 0, f)', {}, 'validity'],
  ['trimmed-mean-links', 'withoutExtremes(r, f)', 'withoutExtremes(r, f + 1, f)', {}, 'agreement'],
  ['trimmed-mean-domain', 'F.includes(senders[j])', 'F.includes(senders[j] + 1) && j > 0', {}, 'validity'],
  ['trimmed-mean-domain', 'F.includes(senders[j])', 'F.includes(senders[j]) || j === 0', {}, 'agreement'],
  ['trimmed-mean-async', 'inDegree - f', 'inDegree - f + 1', {}, 'termination'],
  ['trimmed-mean-async', 'inDegree - f', 'inDegree - f - 1', {}, 'agreement'],
  ['crash-mean', 'inDegree - f', 'inDegree', {}, 'termination'],
  ['crash-mean', '[own, ...r]', 'r', {}, 'agreement'],
  ['crash-mean', '[own, ...r]', 'r', { n: 2, f: 0 }, 'agreement'],
  ['byz-iter', 'tverbergPoint(C, f + 1)', 'tverbergPoint(C, f)', {}, 'validity'],
  ['byz-iter', '(d + 1) * f + 1)', '(d + 1) * f)', {}, 'termination'],
  ['byz-iter', 'space.tverbergPoint(C, f + 1)', 'space.somePointOf(space.safeArea(C.slice(1), f))', {}, 'termination'],
  [
    'byz-iter',
    'space.tverbergPoint(C, f + 1)',
    'space.byCoordinate(C, (xs, line) => line.sorted(xs)[f])',
    {},
    'validity',
  ],
  ['wait-average', 'subsetsUpTo(suspects, f)', 'subsetsUpTo(suspects, f + 1)', {}, 'agreement'],
  ['wait-average', 'subsetsUpTo(suspects, f)', 'subsetsUpTo(suspects, f - 1)', {}, 'termination'],
])('%s with %s changed to %s at %j breaks %s', async (name, before, after, options, property) => {
  expect(await verdicts(await mutant(name, before, after), { ...options, property })).toEqual({
    [property]: 'violated',
  });
});

test.each([
  'space.mean(space.withoutExtremes([own, ...r], f))',
  'space.midpointAlong(space.safeArea([own, ...r], f), 0)',
])('another sound update, %s, is proved although it may trim the own value', async (update) => {
  expect(await verdicts(await mutant('trimmed-mean', TRIMMED, update))).toEqual(PROVED);
});

test('an update that reads coordinates is bounded at best', async () => {
  const model = await mutant('crash-mean', '[own, ...r]', '[space.point(space.coordinates(own)), ...r]');
  expect(new Set(Object.values(await verdicts(model)))).toEqual(new Set(['bounded']));
  expect(await verdicts(model, { engine: 'prove', property: 'validity' })).toEqual({ validity: 'inconclusive' });
});
