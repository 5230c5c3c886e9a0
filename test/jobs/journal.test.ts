import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Journal } from '../../src/jobs/journal.js';
import { ROOT } from '../support/helly.js';
import { folder } from './support.js';

const origin = { helly: '0.1.0+0123456789abcdef' };
const job = (n, limits = {}) => ({ kind: 'check', model: { name: 'bracha' }, input: { params: { n } }, limits });
const newPath = () => join(folder(), 'sweep.journal');

test('the saved sample of version 1 is read, and is what is written', () => {
  const [sample, copy, written] = [join(ROOT, 'test/jobs/samples/v1.journal'), newPath(), newPath()];
  const proved = [{ findings: [{ property: 'validity', verdict: 'proved', scope: 'every schedule' }] }];
  const stopped = [{ findings: [], stopped: 'the limit of 5 s was reached; try a larger --timeout' }];
  const journal = new Journal(written, origin);
  journal.record(job(4), proved, 'firm');
  journal.record(job(5, { timeout: 5 }), stopped, 'inconclusive');
  expect(readFileSync(written, 'utf8')).toBe(readFileSync(sample, 'utf8'));
  copyFileSync(sample, copy);
  const read = new Journal(copy, origin);
  expect([job(4), job(5, { timeout: 5 }), job(6)].map((each) => read.recall(each))).toEqual([
    proved,
    stopped,
    undefined,
  ]);
});

test('cut anywhere, a journal keeps its whole lines and takes new ones', () => {
  const path = newPath();
  const journal = new Journal(path, origin);
  for (const n of [1, 2, 3]) journal.record(job(n), `ω${n}`, 'firm');
  const bytes = readFileSync(path);
  const ends = [...bytes.keys()].filter((at) => bytes[at] === 10).slice(1);
  for (let length = 0; length <= bytes.length; length++) {
    writeFileSync(path, bytes.subarray(0, length));
    new Journal(path, origin).record(job(4), 'ω4', 'firm');
    const read = new Journal(path, origin);
    expect([1, 2, 3, 4].map((n) => read.recall(job(n)))).toEqual([
      ...ends.map((end, at) => (length >= end ? `ω${at + 1}` : undefined)),
      'ω4',
    ]);
  }
});

test('a damaged line is never read as another result', () => {
  const path = newPath();
  new Journal(path, origin).record(job(1), { verdict: 'violated', n: 1 }, 'firm');
  const bytes = readFileSync(path);
  const place = fc.integer({ min: bytes.indexOf('\n') + 1, max: bytes.length - 2 });
  fc.assert(
    fc.property(place, fc.integer({ min: 1, max: 255 }), (at, flip) => {
      writeFileSync(path, bytes.with(at, bytes[at] ^ flip));
      expect(new Journal(path, origin).recall(job(1))).toBeUndefined();
    }),
  );
});

test.each([
  ['another version', { helly: '0.1.1+0123456789abcdef' }, false],
  ['another model', { ...origin, model: 'f00d' }, false],
  ['--fresh', origin, true],
])('nothing is reused under %s', (_, other, fresh) => {
  const path = newPath();
  const old = new Journal(path, origin);
  old.record(job(1), 'old', 'firm');
  expect(new Journal(path, other, fresh).recall(job(1))).toBeUndefined();
  if (fresh) return;
  old.record(job(2), 'from a sweep that is still running', 'firm');
  expect(new Journal(path, other).recall(job(2))).toBeUndefined();
});

test.each([
  ['firm', { timeout: 1 }, {}, true],
  ['inconclusive', { timeout: 5 }, { timeout: 5 }, true],
  ['inconclusive', { timeout: 5 }, { timeout: 4 }, true],
  ['inconclusive', { timeout: 5 }, { timeout: 6 }, false],
  ['inconclusive', { timeout: 5 }, {}, false],
  ['inconclusive', { maxStates: 5 }, { maxStates: 6 }, false],
  ['inconclusive', { maxMemory: 500 }, { maxMemory: 600 }, false],
  ['bounded', { timeout: 5 }, {}, true],
  ['bounded', {}, { maxStates: 1e9 }, false],
])('a result that is %s under %j is reused under %j: %s', (firmness, then, now, reused) => {
  const path = newPath();
  new Journal(path, origin).record(job(1, then), 'result', firmness);
  expect(new Journal(path, origin).recall(job(1, now))).toBe(reused ? 'result' : undefined);
});

test.each([
  ['my notes\n', /is not a Helly journal/],
  ['\nmy notes\n', /is not a Helly journal/],
  ['{"format":"helly-journal","version":2}\n', /version that this Helly does not know/],
])('the file %j is left alone', (text, message) => {
  const path = newPath();
  writeFileSync(path, text);
  expect(() => new Journal(path, origin)).toThrow(message);
  expect(readFileSync(path, 'utf8')).toBe(text);
});
