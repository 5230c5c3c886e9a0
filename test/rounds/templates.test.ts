// What both provers take from `symbolic/`: when two expressions are one, and which calls are refused.
import { expect, test } from 'vitest';
import { combinations } from '../../src/exact/combinatorics.js';
import { Unprovable } from '../../src/guard/free-sizes.js';
import { NetworkSpace } from '../../src/protocol/rounds/networks/space.js';
import { ignoresOrder, templateOf, unfold } from '../../src/protocol/rounds/templates/template.js';
import { Terms } from '../../src/protocol/rounds/templates/terms.js';
import { slots } from '../../src/spaces/euclidean/opaque.js';

const space = new NetworkSpace(1);
const updateOf = (call, boundsPicksAlone = false) => ({
  code: call,
  dim: 1,
  insteadOfIdentity: '',
  boundsPicksAlone,
  call,
});
const three = slots('point', 1, 3);

/** How many different nodes the results of these calls are, when each is made by its owner. */
function distinct(...calls) {
  const terms = new Terms();
  const nodeOf = ([call, owner]) =>
    terms.instantiate(unfold(updateOf(call), three).result, (x) => terms.kept(x), owner);
  return new Set(calls.map(nodeOf)).size;
}

test('the order of arguments counts only where the operation has one', () => {
  expect(distinct([(xs) => space.mean(xs)], [(xs) => space.mean(xs.toReversed())])).toBe(1);
  const trimming = (own, others, set) => (xs) =>
    space.meanAfterTrimming(
      xs[own],
      others.map((at) => xs[at]),
      [[xs[set]]],
    );
  expect(distinct([trimming(2, [0, 1], 0)], [trimming(2, [0, 1], 1)], [trimming(0, [2, 1], 2)])).toBe(3);
});

test('two processes share a deterministic choice, but not an arbitrary one', () => {
  const ofBoth = (call) => distinct([call, 'p'], [call, 'q']);
  expect(ofBoth((xs) => space.somePointOf(space.hull(xs)))).toBe(1);
  expect(ofBoth((xs) => space.anyPointOf(space.hull(xs)))).toBe(2);
  expect(ofBoth((xs) => space.tverbergPoint(xs, 2))).toBe(2);
});

const picksFromPairs = (xs) => space.mean([...combinations(xs, 2)].map((pair) => space.anyPointOf(space.hull(pair))));

test.each([
  ['a mean', true, (xs) => space.mean(xs), false],
  ['a mean that a swap keeps and a rotation does not', false, ([a, b]) => space.mean([a, b]), false],
  ['picks that are bounded alone', true, picksFromPairs, true],
  ['picks that are told apart', false, picksFromPairs, false],
])('%s ignores the order of its slots: %s', (_, expected, call, boundsPicksAlone) => {
  const update = updateOf(call, boundsPicksAlone);
  expect(ignoresOrder(update, templateOf(update, three), 0, 3)).toBe(expected);
});

test.each([
  ['returns', (xs) => xs[0]],
  ['is stuck', () => space.mean([])],
  ['returns no value', () => 7],
])('a refusal stands if the update catches it and then %s', (_, rest) => {
  const call = (xs) => {
    try {
      return space.coordinates(xs[0]);
    } catch {
      return rest(xs);
    }
  };
  expect(() => templateOf(updateOf(call), three)).toThrow(Unprovable);
});

test.each([false, true])('an update that keeps state is a mistake, with boundsPicksAlone %s', (boundsPicksAlone) => {
  let calls = 0;
  const update = updateOf((xs) => xs[calls++ % 2], boundsPicksAlone);
  expect(() => templateOf(update, three)).toThrow('not deterministic');
});
