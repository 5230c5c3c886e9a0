import { check } from 'helly-check';
import { expect, it } from 'vitest';
import chordal from '../../models/chordal.js';
import flawed from '../../models/chordal-flawed.js';
import consensus from '../../models/convex-consensus.js';
import { verdicts } from '../support/helly.js';
import { mutant } from '../support/mutant.js';
import { chordalSpaces } from './chordal-graphs.js';

const DIAMOND = 'monophonic:edges:1-2,1-3,2-3,2-4,3-4';
const PROVED = { validity: 'proved', agreement: 'proved', termination: 'proved' };

it('finds the published flaw at n=13, f=3 with no inputs given', async () => {
  expect(await verdicts(flawed, { n: 13, f: 3, property: 'termination' })).toEqual({ termination: 'violated' });
});

it('gets chordal-flawed stuck on the diamond at n=5, however a center is chosen', async () => {
  for (const variant of [undefined, 'rooted']) {
    expect(await verdicts(flawed, { space: DIAMOND, variant })).toEqual({ ...PROVED, termination: 'violated' });
  }
});

it('finds that of the graphs with up to four vertices, only the diamond gets chordal-flawed stuck', async () => {
  for (const f of [1, 2]) {
    const stuck = [];
    for (const space of [1, 2, 3, 4].flatMap(chordalSpaces)) {
      const { termination } = await verdicts(flawed, { space, f, property: 'termination' });
      if (termination !== 'proved') stuck.push([space, termination]);
    }
    expect(stuck).toEqual([['monophonic:edges:0-1,0-2,1-2,1-3,2-3', 'violated']]);
  }
});

it('proves chordal on the graph of the paper at n=5, f=1 and n=9, f=2', async () => {
  expect(await check(chordal)).toMatchObject({ verdict: 'proved', params: { n: 5, ts: 1, ta: 1 } });
  expect(await verdicts(chordal, { n: 9, f: 2 })).toEqual(PROVED);
});

it('proves chordal at its resilience on every connected chordal graph of up to five vertices', async () => {
  const spaces = [1, 2, 3, 4, 5].map(chordalSpaces);
  expect(spaces.map((each) => each.length)).toEqual([1, 1, 2, 5, 15]);
  for (const space of spaces.flat()) expect([space, await verdicts(chordal, { space, f: 1 })]).toEqual([space, PROVED]);
});

it.each([
  [{ d: 2, ts: 2, ta: 0 }, 7],
  [{ d: 1, ts: 2, ta: 1 }, 6],
  [{ space: 'euclidean:2', ts: 2, ta: 2 }, 9],
  [{ space: 'box:5', ts: 2, ta: 1 }, 6],
  [{ space: 'product:euclidean:3+box:2+geodesic:cycle:5' }, 6],
])('proves convex-consensus at its resilience with %j', async (options, n) => {
  expect(await check(consensus, options)).toMatchObject({ verdict: 'proved', params: { n } });
});

it('lifts the counterexamples of real factors', async () => {
  const space = 'product:geodesic:path:2+euclidean:2';
  expect(await verdicts(consensus, { space, n: 4 })).toEqual({ ...PROVED, termination: 'violated' });
  const model = await mutant('convex-consensus', 'max(${k}, ta)', '${k}');
  expect(await verdicts(model, { space: 'box:3' })).toMatchObject({ validity: 'violated' });
});
