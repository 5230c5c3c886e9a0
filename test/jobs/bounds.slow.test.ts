import { readFileSync } from 'node:fs';
import { bound, replay, sweep } from 'helly-check';
import { expect, test } from 'vitest';
import { folder, verdictsOf } from './support.js';

// Constantinescu, Ghinea, Wattenhofer and Westermann, Figure 1: a protocol exists where n > 2 ts + ta for ω = 2, and
// where n > max(3 ts, 3 ta + ts) for ω = 3. Here n = 12; ts goes across from 0, and ta goes down.
const FIGURE = {
  2: ['oooooo#', '.ooooo#', '..ooo##', '...oo##', '....###'],
  3: ['oooo###', '.ooo###', '..oo###', '...####', '....###'],
};

test('the sweep of bound:hybrid with signatures draws the two regions of Figure 1', async () => {
  const { cells } = await sweep('bound:hybrid', {
    signatures: true,
    n: 12,
    ts: '0..6',
    ta: '0..4',
    d: '1..2',
    out: folder(),
  });
  const marks = { 'no-obstruction': 'o', impossible: '#', 'not-applicable': '.' };
  for (const helly of [2, 3]) {
    const drawn = cells.filter(({ params }) => params.d === helly - 1).map(({ verdict }) => marks[verdict] ?? '?');
    expect(drawn.join('').match(/.{7}/g)).toEqual(FIGURE[helly]);
  }
  const { params, certificate } = cells.findLast(({ verdict }) => verdict === 'impossible');
  expect(await replay(certificate)).toMatchObject({ verdict: 'confirmed' });
  const alone = await bound('hybrid', { ...params, out: folder() });
  expect(readFileSync(certificate, 'utf8')).toBe(readFileSync(alone.certificate, 'utf8'));
});

test('a model is shown beside its bound', async () => {
  const result = await sweep('vaidya-garg-async', { n: '4..5', f: 1, d: 2, out: folder() });
  expect(verdictsOf(result)).toEqual(['violated', 'proved']);
  expect(result.cells.map((cell) => cell.bound.verdict)).toEqual(['impossible', 'no-obstruction']);
  expect(result.notes[0]).toMatch(/^Optimal in these cells/);
});
