// The papers' formulas are what the search is expected to find. It does not know them.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compositions, range } from '../../src/exact/combinatorics.js';
import { expectBoundary, verdictOf } from './support.js';

const largestImpossible = {
  sync: (w, { f, signatures }) => Math.max(w * f, signatures ? 0 : 3 * f),
  async: (w, { f }) => (w + 1) * f,
  hybrid: (w, { ts, ta, signatures }) => Math.max(w * ts, 2 * ts + ta, w * ta + ts, signatures ? 0 : 3 * ts),
  validated: (_, { f }) => 3 * f,
  'simple-sync': (w, { f }) => (w + 1) * f,
  'simple-async': (w, { f }) => (w + 2) * f + Math.floor(f / (w - 1)),
};

it.each(['sync', 'async', 'validated', 'simple-sync', 'simple-async'])('%s, for f to 3 and d to 5', async (setting) => {
  for (const d of [1, 2, 3, 4, 5]) {
    for (const f of [1, 2, 3]) await expectBoundary(setting, largestImpossible[setting](d + 1, { f }), { f, d });
  }
});

it.each([true, false])('hybrid, for Helly numbers to 4 and ta <= ts <= 3, with signatures %s', async (signatures) => {
  for (const d of [1, 2, 3]) {
    for (const ts of [1, 2, 3]) {
      for (const ta of range(ts + 1)) {
        const options = { d, ts, ta, signatures };
        await expectBoundary('hybrid', largestImpossible.hybrid(d + 1, options), options);
      }
    }
  }
});

it('agrees with the papers at any n, in any space', async () => {
  const spaces = fc.constantFrom(
    ['euclidean:1', 2],
    ['euclidean:3', 4],
    ['euclidean:7', 8],
    ['box:2', 2],
    ['geodesic:cycle:7', 3],
    ['monophonic:complete:5', 5],
    ['product:euclidean:2+geodesic:path:3', 3],
  );
  const settings = fc.constantFrom(...Object.keys(largestImpossible));
  const faults = fc.integer({ min: 0, max: 6 });
  const instance = fc.tuple(settings, spaces, faults, faults, fc.boolean(), fc.nat(1000));
  await fc.assert(
    fc.asyncProperty(instance, async ([setting, [space, w], a, b, signatures, pick]) => {
      fc.pre(setting !== 'validated' || /^(euclidean|box)/.test(space));
      const limits = setting === 'hybrid' ? { ts: Math.max(a, b), ta: Math.min(a, b) } : { f: a };
      const most = largestImpossible[setting](w, { ...limits, signatures });
      const n = 2 + (pick % (most + 3));
      const verdict = await verdictOf(setting, { n, space, signatures, ...limits });
      expect(verdict).toBe(n <= most ? 'impossible' : 'no-obstruction');
    }),
    { numRuns: 250 },
  );
});

/** Whether some round stalls, trying every count of holders, of lies told and of values missed. */
function canStall(n, f, m) {
  const stays = (holders, faulty, own) =>
    [...compositions(faulty, m)].some((lies) =>
      [...compositions(f, m)].some((missed) => {
        const heard = range(m).map((value) => holders[value] + lies[value] - missed[value]);
        return heard.every((count, value) => value === own || count <= f);
      }),
    );
  return range(f + 1).some((faulty) =>
    [...compositions(n - faulty, m)].some(
      (holders) =>
        holders.filter(Boolean).length > 1 && holders.every((count, own) => count === 0 || stays(holders, faulty, own)),
    ),
  );
}

it('misses no way to stall an asynchronous round', async () => {
  for (const [f, d] of [
    [1, 2],
    [2, 2],
    [3, 2],
    [2, 3],
  ]) {
    for (const n of range(f + 2).map((more) => (d + 3) * f + more)) {
      expect(await verdictOf('simple-async', { n, f, d })).toBe(
        canStall(n, f, d + 1) ? 'impossible' : 'no-obstruction',
      );
    }
  }
});
