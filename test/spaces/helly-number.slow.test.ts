import fc from 'fast-check';
import { space } from 'helly-check';
import { expect, it } from 'vitest';
import { Budget } from '../../src/kernel/budget.js';
import { convexitySpace } from '../../src/spaces/convexity/build.js';
import { hellyNumber } from '../../src/spaces/convexity/helly-number.js';
import { loadSpace } from '../../src/spaces/convexity/load.js';
import { bruteHelly, bruteSpace, simpleSpecs } from './brute.js';

it('gets from Z3 the Helly numbers that brute force gives', async () => {
  await fc.assert(
    fc.asyncProperty(simpleSpecs(7), async (spec) => {
      const { points, reason } = await hellyNumber(spec, new Budget());
      expect(reason).toMatch(/^Z3/);
      expect(points.length).toBe(bruteHelly(bruteSpace(spec)));
    }),
    { numRuns: 100 },
  );
});

it.each(['geodesic:random:30,10,3', 'geodesic:random:30,50,1', 'monophonic:random:16,20,1'])(
  'gets the same Helly number from Z3 and from the search in %s',
  async (named) => {
    expect((await space(named)).hellyNumber).toBe(convexitySpace(await loadSpace(named)).helly().points.length);
  },
);
