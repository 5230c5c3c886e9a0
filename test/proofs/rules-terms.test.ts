// A term must mean what the update computes. Terms are evaluated here on plain arrays, and updates by the interpreter.
import { expect, test } from 'vitest';
import { combinations, range } from '../../src/exact/combinatorics.js';
import { valueAt } from '../../src/exact/formula.js';
import { minkowskiAverage } from '../../src/exact/polytope.js';
import { compareVectors, mean } from '../../src/exact/vector.js';
import { Random } from '../../src/kernel/random.js';
import { kindOf, piecesOf, show } from '../../src/proof/reading/term.js';
import { present } from '../../src/protocol/rounds/state.js';
import { OPERATIONS, withoutFurthestPairs } from '../../src/spaces/euclidean/operations.js';
import { cachedSafeArea } from '../../src/spaces/euclidean/safe-areas.js';
import { isFixedSeed, SEED } from '../support/seed.js';
import { shown, UPDATES } from './draw.js';
import { drawRound, drawRun, subjectOf } from './lemmas.js';

function valueOf(piece, given) {
  const of = (part) => valueOf(part, given);
  const number = (count) => valueAt(count, { '|view|': given.view.length, '|others|': given.others.length }).toNumber();
  const sorted = () => of(piece.list).toSorted(compareVectors);
  const meanings = {
    own: () => given.own,
    view: () => given.view,
    others: () => given.others,
    subset: () => given.subset,
    values: () => piece.values.map(of),
    joined: () => piece.lists.flatMap(of),
    trimmed: () => sorted().slice(number(piece.low), of(piece.list).length - number(piece.high)),
    spaced: () => sorted().filter((_, at) => at % number(piece.step) === 0),
    survivors: () => withoutFurthestPairs(of(piece.list), number(piece.pairs)),
    coordinate: () => of(piece.list).map((point) => [point[piece.axis]]),
    subsets: () =>
      [...combinations(of(piece.subset.list), number(piece.subset.size))].map((subset) =>
        valueOf(piece.value, { ...given, subset }),
      ),
    mean: () => mean(of(piece.list)),
    minkowskiAverage: () => minkowskiAverage(of(piece.list)),
    rank: () => sorted()[number(piece.count)],
    safeArea: () => cachedSafeArea(of(piece.list), number(piece.count)),
    somePointOf: () => of(piece.region).vertices[0],
    barycenter: () => mean(of(piece.region).vertices),
    diameterMidpoint: () => mean(of(piece.region).diameter()),
    midpointAlong: () => OPERATIONS.midpoint.exact([of(piece.region)], { k: number(piece.axis) }),
    byCoordinate: () => piece.coordinates.flatMap(of),
  };
  return meanings[kindOf(piece)]();
}

/** These look into their views, so their lists have to be recognised among single values. */
const BY_HAND = [
  's.mean(s.sorted(V).slice(1, -1))',
  's.mean(s.sorted([...V, t.own]).slice(2))',
  's.mean(s.sorted(V).filter((_, at) => at % 2 === 1))',
  's.mean(s.sorted(V).filter((_, at) => at !== 1))',
  's.mean([t.own, t.own, ...t.others, ...V, ...V])',
  's.mean([s.sorted(V)[0], s.sorted(t.others)[1]])',
  's.mean([...s.withoutFurthestPairs([...V], 1)])',
  's.mean(V.map((_, at) => s.barycenter(s.hull(V.toSpliced(at, 1)))))',
];

test('a term has the value that the interpreter gets from the update', () => {
  const random = new Random(SEED);
  const kinds = new Set();
  const families = [...Object.keys(UPDATES), 'of polytopes'];
  const drawn = [...families, ...families, ...families].map((family) => drawRound(random, family));
  const byHand = BY_HAND.map((update) => ({ ...drawRound(random, 'ordered'), n: 5, f: 1, update }));
  for (const round of [...drawn, ...byHand]) {
    const update = round.update.replaceAll('anyPointOf', 'somePointOf');
    const subject = subjectOf({ ...round, update, tolerated: undefined });
    const ways = subject.waysIn({ first: 1, last: 1 });
    if (byHand.includes(round))
      expect(
        ways.some(({ term }) => term),
        update,
      ).toBe(true);
    const { start, end } = drawRun(random, subject, round);
    for (const p of range(round.n).filter((each) => end.next[each])) {
      const given = {
        view: present(end.views[p]),
        others: present(end.views[p].with(p, null)),
        own: start.values[p] ?? end.views[p][p],
      };
      const isFor = ({ lengths }) =>
        !lengths || (lengths.view === given.view.length && lengths.others === given.others.length);
      const { term } = ways.find(isFor);
      if (!term) continue;
      expect(shown(valueOf(term, given)), `${update} as ${show(term)}`).toBe(shown(end.next[p]));
      for (const piece of piecesOf(term)) kinds.add(kindOf(piece));
    }
  }
  if (isFixedSeed) expect(kinds.size).toBe(20);
});
