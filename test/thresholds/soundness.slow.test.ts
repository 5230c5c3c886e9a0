import fc from 'fast-check';
import { check } from 'helly-check';
import { expect, it } from 'vitest';
import { holdsAt } from '../../src/exact/formula.js';
import { parseCondition } from '../../src/exact/parse-formula.js';
import { scratch } from '../support/helly.js';
import { general } from './general.js';
import { blueprints, modelOf } from './random-protocols.js';

const SIZES = [
  [1, 0],
  [2, 0],
  [2, 1],
  [3, 0],
  [3, 1],
  [4, 1],
].map(([n, f]) => ({ n, f }));

/** Holds each proof for all sizes against the explorer at small ones, and counts the explorer's passes by property. */
async function holdAgainstExplorer({ seed, numRuns }) {
  const confirmed = {};
  for (const blueprint of fc.sample(blueprints, { seed, numRuns })) {
    const { when } = blueprint;
    const model = modelOf(blueprint);
    const proved = Object.values(await general(model, { when })).filter(({ verdict }) => verdict === 'proved');
    if (proved.length === 0) continue;
    for (const sizes of SIZES.filter((each) => holdsAt(parseCondition(when, ['n', 'f']), each))) {
      const property = proved.map((each) => each.property);
      const { results } = await check(model, { ...sizes, property, out: scratch, maxStates: 150_000 });
      for (const { property: name, verdict } of results) {
        expect(verdict, JSON.stringify({ name, sizes, blueprint })).not.toBe('violated');
        if (verdict === 'proved' && sizes.f > 0) confirmed[name] = (confirmed[name] ?? 0) + 1;
      }
    }
  }
  return confirmed;
}

it('what is proved for all sizes of a random protocol is violated at no small one', async () => {
  const confirmed = await holdAgainstExplorer({ seed: 1, numRuns: 40 });
  const kinds = ['agreement', 'validity', 'totality', 'unanimous-termination', 'within-2', 'together-2'];
  for (const property of kinds) expect(confirmed[property], property).toBeGreaterThan(2);
});
