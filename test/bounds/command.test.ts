import { bound } from 'helly-check';
import { expect, it } from 'vitest';
import { storyOf } from '../../src/bounds/tell/story.js';
import { helly, scratchFile } from '../support/helly.js';
import { sample, samplePath } from './support.js';

it('saves a certificate that replay confirms', () => {
  const { status, stdout } = helly('bound', 'async', '--n', '4', '--f', '1', '--d', '2', '--json');
  const result = JSON.parse(stdout);
  expect([status, result]).toMatchObject([
    0,
    { setting: 'async', params: { n: 4, f: 1, d: 2 }, verdict: 'impossible' },
  ]);
  const again = helly('replay', result.certificate);
  expect([again.status, again.stdout]).toEqual([0, `${result.story.join('\n')}\n\nconfirmed\n`]);
});

it('says that no-obstruction is no proof, and names the model that is one', () => {
  const { status, stdout } = helly('bound', 'hybrid', '--n', '7', '--ts', '2', '--ta', '1', '--signatures');
  expect(status).toBe(1);
  expect(stdout).toContain('no proof that a protocol exists');
  expect(stdout).toContain('helly check convex-consensus --n 7 --ts 2 --ta 1 --d 2');
});

it('tells the argument', () => {
  const story = helly('replay', samplePath('twoFaces')).stdout.replace(/\s+/g, ' ');
  expect(story).toContain('A: processes 0 and 1');
  expect(story).toContain('C is faulty and two-faced: it acts with input 0 towards A and input 1 towards B.');
  expect(story).toContain('A sees the same in scenarios 1 and 2.');
  expect(story).toContain('A and B are honest together in scenario 1');
  expect(story).toContain('signatures do not help');
  const hexagon = storyOf(sample('hexagon')).join(' ').replace(/\s+/g, ' ');
  expect(hexagon).toContain('which signatures would prevent');
  expect(hexagon).not.toContain('signatures do not help');
});

it('exits 1 on an edited certificate, 2 on a damaged one, and 3 when time is up', () => {
  expect(helly('replay', scratchFile('edited.json', { ...sample('helly'), conflict: 1 })).status).toBe(1);
  expect(helly('replay', scratchFile('damaged.json', { ...sample('helly'), conflict: 'A' })).status).toBe(2);
  expect(helly('bound', 'sync', '--timeout', '0.001').status).toBe(3);
});

it.each([
  ['partial', {}, /no setting "partial"; there are sync, async/],
  ['sync', { n: 0 }, /--n must be/],
  ['sync', { f: -1 }, /--f must be/],
  ['sync', { ts: 2 }, /only hybrid takes --ts/],
  ['sync', { epsilon: '0' }, /--epsilon must be a positive/],
  ['sync', { d: 2, space: 'box:2' }, /only one of the two/],
  ['hybrid', { ts: 1, ta: 2 }, /may not exceed --ts/],
  ['async', { space: 'geodesic:cycle:5', epsilon: '1' }, /about exact agreement/],
  ['validated', { space: 'geodesic:cycle:5' }, /needs euclidean:D or box:D/],
  ['cycle', { d: 2 }, /needs a graph/],
  ['cycle', { epsilon: '1/2' }, /whole number/],
])('refuses %s with %j', async (setting, options, message) => {
  await expect(bound(setting, options)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
});
