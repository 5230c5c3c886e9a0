import fc from 'fast-check';
import { expect, test } from 'vitest';
import { candidateRuns } from '../../src/engines/halting/symmetry-classes.js';
import { Budget } from '../../src/kernel/budget.js';
import { verdicts } from '../support/helly.js';
import { HALTING, provedByClosedForm, ruled } from './support.js';

test.each([1, 2])('each variant breaks what the findings say, at f = %i', async (f) => {
  for (const [model, options, early, halting] of [
    ['mendes-herlihy', { variant: 'as-printed' }, 'violated', 'violated'],
    ['mendes-herlihy', { variant: 'same-round' }, 'violated', 'proved'],
    ['mendes-herlihy', { variant: 'whole-rounds' }, 'proved', 'violated'],
    ['mendes-herlihy', { variant: 'counted-twice' }, 'violated', 'proved'],
    ['validated', { variant: 'as-printed' }, 'violated', 'violated'],
    ['hybrid-approximate', { variant: 'as-printed', network: 'sync' }, 'proved', 'violated'],
    ['hybrid-approximate', { variant: 'as-printed', network: 'async' }, 'proved', 'violated'],
  ]) {
    expect(await verdicts(model, { ...options, f, property: HALTING })).toEqual({ 'no-early-stop': early, halting });
  }
});

const rules = fc.record({
  quorum: fc.constantFrom(3, 3, 2, 4),
  announces: fc.constantFrom('after round R', 'at once'),
  accepts: fc.constantFrom("r' < r", "r' <= r"),
  needs: fc.constantFrom(2, 2, 1, 3, 4),
  hears: fc.constantFrom(0, 0, 2, 3, 4),
  counts: fc.constantFrom('senders', 'senders', 'messages'),
  tests: fc.constantFrom('at any time', 'at any time', 'after each round'),
  outputs: fc.constantFrom('its latest value', 'the value of the named round'),
  idle: fc.nat(1),
});

const provedOf = (rule) => provedByClosedForm(rule, { n: 4, f: 1, faulty: 1 });

test('no random walk breaks what the closed form proves', async () => {
  const agrees = async (rule) => {
    const property = provedOf(rule);
    fc.pre(property.length > 0);
    const found = await verdicts(
      ruled(() => rule),
      { n: 4, faulty: [3], property, engine: 'simulate', runs: 40 },
    );
    expect(Object.values(found)).not.toContain('violated');
  };
  await fc.assert(fc.asyncProperty(rules, agrees), { numRuns: 40 });
});

test('nor does the search over symmetry classes', async () => {
  const agrees = async (rule) => {
    const setup = { rule, synchronous: false, honest: [0, 1, 2], faulty: [3] };
    fc.pre(provedOf(rule).length > 0);
    for (const property of provedOf(rule))
      expect((await candidateRuns(setup, property, new Budget()).next()).done).toBe(true);
  };
  await fc.assert(fc.asyncProperty(rules, agrees), { numRuns: 5 });
});
