import { expect, test } from 'vitest';
import { Random } from '../../src/kernel/random.js';
import { doubtsOf } from '../stack/counter-abstraction.js';
import { HALTING, provedByClosedForm } from '../stack/support.js';
import { SEED } from '../support/seed.js';
import { oneOf } from './draw.js';

const STARTS = [(estimated, heard) => estimated && heard >= 3, (estimated, heard) => estimated || heard >= 3];

test('the closed form for a halting rule gives what the counter abstraction does', () => {
  const random = new Random(SEED);
  const outcomes = new Set();
  for (let drawn = 0; drawn < 800; drawn++) {
    const f = random.below(3);
    const [n, faulty] = [3 * f + 1 + random.below(3), oneOf(random, f, random.below(f + 1))];
    const count = (usual) => oneOf(random, usual, usual, random.below(n + 2));
    const rule = {
      ...{ quorum: count(n - f), needs: 1 + count(f), hears: count(0), awaits: count(0), idle: random.below(2) },
      announces: oneOf(random, 'after round R', 'at once'),
      accepts: oneOf(random, "r' < r", "r' <= r", oneOf(random, "r' < r", "r' = r", "r' >= r")),
      counts: oneOf(random, 'senders', 'senders', 'messages'),
      tests: oneOf(random, 'at any time', 'at any time', 'after each round'),
      starts: STARTS[random.below(12)],
    };
    const doubts = doubtsOf(rule, n, faulty);
    const proved = provedByClosedForm(rule, { n, f, faulty });
    const undoubted = HALTING.filter((property) => !doubts.has(property));
    const about = JSON.stringify({ n, faulty, ...rule, starts: `${rule.starts}` });
    expect(undoubted, about).toEqual(expect.arrayContaining(proved));
    // Only a rule under which no round can end, or no process can stop, is proved by the abstraction alone.
    if (rule.quorum <= n - faulty && rule.needs <= n - faulty) expect(proved, about).toEqual(undoubted);
    outcomes.add(`${proved}`);
  }
  expect(outcomes.size).toBe(4);
});
