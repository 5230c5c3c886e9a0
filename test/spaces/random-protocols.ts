// Protocols with no sense to them, for holding one engine against another.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { agreement, finiteModel, graphFamily, repeat, round, termination, validity } from 'helly-check';

const hash = (...data) => createHash('sha1').update(JSON.stringify(data)).digest();

/** The built-in contracts' guarantees, and some mixtures that none of them has. */
export const GUARANTEES = {
  synchronous: (n) => ({ size: n, allHonest: true }),
  asynchronous: (n, f) => ({ size: n - f, maxSize: n - f, own: true }),
  broadcast: (n, f) => ({ size: n - f, consistent: true }),
  'broadcast with own': (n, f) => ({ size: n - f, consistent: true, own: true }),
  overlap: (n, f) => ({ size: n - f, consistent: true, overlap: n - f }),
  'smaller overlap': (n, f) => ({ size: n - f, consistent: true, overlap: n - f - 1 }),
  'overlap with every honest value': (n, f) => ({ size: n - f, consistent: true, overlap: n - f, allHonest: true }),
  core: (n, f) => ({ size: n - f, consistent: true, core: n - f }),
  'smaller core': (n, f) => ({ size: n - f, consistent: true, core: n - f - 1 }),
  'core with every honest value': (n, f) => ({ size: n - f, consistent: true, core: n - f, allHonest: true }),
  nested: (n, f) => ({ size: n - f, consistent: true, nested: true }),
  identical: (n, f) => ({ size: n - f, consistent: true, identical: true }),
  local: () => ({ size: 0, maxSize: 0 }),
};

/** A round whose options are a fixed function of the view, with one view in `wildness` leading anywhere at all. */
export const randomRound = ({ contract, seed, usesOwn, wildness }, space) =>
  round({
    contract: { name: contract, guarantees: ({ n, f }) => GUARANTEES[contract](n, f), assumes: () => [] },
    update(view, turn) {
      const known = usesOwn || view.length === 0 ? [turn.own, ...view] : view;
      const [wild, ...coins] = hash(seed, known);
      const middle = known.toSorted()[(known.length - (coins[9] & 1)) >> 1];
      return wild % wildness > 0 ? middle : turn.choose(space.points.filter((_, at) => coins[at] & 1));
    },
  });

export const rounds = fc.record({
  contract: fc.constantFrom(...Object.keys(GUARANTEES)),
  seed: fc.nat(),
  usesOwn: fc.boolean(),
  wildness: fc.constantFrom(4, 16, 255),
});

export const protocols = fc.record({
  first: fc.array(rounds, { maxLength: 1 }),
  body: fc.array(rounds, { minLength: 1, maxLength: 2 }),
  times: fc.constantFrom(1, 2, Infinity),
  slack: fc.nat(1),
});

export const randomModel = ({ first, body, times, slack }, graph) =>
  finiteModel({
    name: 'random',
    defaults: () => ({ space: { kind: 'geodesic', graph: graphFamily(graph) } }),
    protocol: (_, space) => ({
      phases: [
        ...first.map((each) => randomRound(each, space)),
        repeat(
          body.map((each) => randomRound(each, space)),
          { times },
        ),
      ],
      agree: (a, b) => space.distance(a, b) <= slack,
      properties: [validity, agreement, termination],
    }),
  });
