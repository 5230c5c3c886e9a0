// Seeded updates, contracts and runs, for the tests of the proof rules. The runs are those of the plain interpreter,
// and know nothing of the rules.
import { range } from '../../src/exact/combinatorics.js';
import { toJson } from '../../src/kernel/data.js';
import { waysOf } from '../../src/protocol/rounds/protocol.js';
import { afterTurn, waiting } from '../../src/protocol/rounds/system.js';
import { roundOf, takeTurn, whyNotHeard } from '../../src/protocol/rounds/turn.js';

export const oneOf = (random, ...options) => random.pick(options);

export const CONTRACTS = {
  full: { size: 'n', allHonest: true },
  timed: { size: 'n - f', allHonest: true },
  first: { size: 'n - f', maxSize: 'n - f', own: true },
  bare: { size: 'n - f' },
  broadcast: { size: 'n - f', consistent: true },
  report: { size: 'n - f', maxSize: 'n - f', consistent: true },
  overlap: { size: 'n - f', consistent: true, overlap: 'n - f' },
  core: { size: 'n - f', consistent: true, core: 'n - f', allHonest: true },
  nested: { size: 'n - f', consistent: true, nested: true },
  identical: { size: 'n - f', consistent: true, identical: true },
};

// Updates are drawn as source text, so that a failure prints one. `s` is the space, `V` the view and `t` the turn.
export const compiled = (text, s) => new Function('s', `return (V, t) => ${text}`)(s);

const count = (random) => `'${oneOf(random, 'f', 'f', 'f', 'f', 'f', '0', '2f', 'max(0, size - (n - f))')}'`;

const source = (random) =>
  oneOf(random, 'V', 'V', 'V', 'V', 't.others', 'V.concat([t.own])', 't.others.concat([t.own])');

const area = (random, list = source(random)) => `s.safeArea(${list}, ${count(random)})`;

const anyPick = (random) => oneOf(random, 'barycenter', 'somePointOf', 'anyPointOf', 'diameterMidpoint');

/** An order statistic, or a mean of some. */
function ordered(random, list) {
  const trimmed = `s.withoutExtremes(${list}, ${count(random)}${random.oneIn(4) ? `, ${count(random)}` : ''})`;
  return oneOf(
    random,
    `s.mean(${trimmed})`,
    `s.mean(s.everyNth(${trimmed}, '${oneOf(random, 'max(1, f)', 'max(1, 2f)', '2')}'))`,
    `s.mean([s.rank(${trimmed}, 0), s.rank(${trimmed}, 'size - 1')])`,
    `s.median(${list})`,
    `s.rank(${list}, ${count(random)})`,
    `s.midpointAlong(${area(random, list)}, 0)`,
  );
}

/** By family, the text of an update from points. */
export const UPDATES = {
  midpoint: (random, axis = 0) => `s.midpointAlong(${area(random)}, ${axis})`,
  diameter: (random) => `s.diameterMidpoint(${area(random)})`,
  pick: (random) => `s.${anyPick(random)}(${area(random)})`,
  mean: (random) => `s.mean(${source(random)})`,
  survivors: (random) => `s.mean(s.withoutFurthestPairs(${source(random)}, ${count(random)}))`,
  subsets: (random) =>
    `s.mean(s.mapSubsets(V, '${oneOf(random, 'n - f', 'n - f', 'n - 2f')}', (C) => s.${anyPick(random)}(${area(random, 'C')})))`,
  halfway: (random) => `s.mean([t.own, s.${anyPick(random)}(${area(random)})])`,
  polytope: (random) => area(random, random.oneIn(4) ? source(random) : 'V'),
  coordinates: (random) => `s.byCoordinate(${source(random)}, (X, s) => ${ordered(random, 'X')})`,
  /** Only for a line. */
  ordered: (random) =>
    random.oneIn(3) ? `s.mean([t.own, ${ordered(random, source(random))}])` : ordered(random, source(random)),
};

export const ofPolytopes = (random) =>
  oneOf(
    random,
    `s.minkowskiAverage(${source(random)})`,
    `s.minkowskiAverage(${source(random)})`,
    's.barycenter(t.own)',
  );

/** The worst cases have their values at the corners, so most are there. */
export function drawPoint(random, d, coordinates = random.oneIn(4) ? ['0', '1/3', '1/2', '1'] : ['0', '1']) {
  return range(d).map(() => oneOf(random, ...coordinates));
}

export const drawLie = (random, d) => drawPoint(random, d, ['-9', '0', '1', '9']);

const TRIES_PER_VIEW = 40;

/** Lets each process take its turn on a random view that the contract allows. `lie` gives a value for a faulty sender. */
export function playRound(random, world, start, lie) {
  const { faulty, protocol } = world;
  const usual = start.values.map((value, q) => value ?? (faulty.includes(q) ? lie() : null));
  const choose = (options) => oneOf(random, ...options);
  let state = start;
  for (const p of waiting(world, start)) {
    if (faulty.includes(p) && random.oneIn(3)) continue;
    const earlier = state.views.filter(Boolean);
    // Views near the earlier ones are likelier to be allowed, and so are tried when others have failed.
    for (const tries of range(TRIES_PER_VIEW)) {
      const view = [...(earlier.length > 0 && tries % 2 === 1 ? oneOf(random, ...earlier) : usual)];
      for (let changes = random.below(2 * faulty.length + 2); changes > 0 && tries < TRIES_PER_VIEW - 2; changes--) {
        const q = random.oneIn(2) && faulty.length > 0 ? oneOf(random, ...faulty) : random.below(view.length);
        view[q] = faulty.includes(q) && random.oneIn(2) ? lie() : oneOf(random, null, null, start.values[q]);
      }
      if (whyNotHeard(world, state, p, view) !== undefined) continue;
      const follows = oneOf(random, ...waysOf(protocol, roundOf(world, state), faulty.includes(p)));
      state = afterTurn(state, p, view, takeTurn(world, state, p, view, { choose }, follows));
      break;
    }
  }
  return state;
}

export const shown = (data) => JSON.stringify(toJson(data));
