// Convexity from its definitions, for small spaces. A set is a number whose bits are its points.
import fc from 'fast-check';
import { combinations, range } from '../../src/exact/combinatorics.js';

export const mask = (points) => points.reduce((set, at) => set | (1 << at), 0);
export const pointsOf = (set) => range(30).filter((at) => set & (1 << at));

export const graphOf = (size, pairs) => ({
  nodes: range(size).map((v) => `v${v}`),
  edges: pairs.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]),
});

function chordlessPaths({ nodes, edges }) {
  const linked = (a, b) => edges.some(([x, y]) => x === a && y === b);
  const from = (path) => [
    path,
    ...range(nodes.length)
      .filter((v) => !path.includes(v) && linked(path.at(-1), v) && !path.slice(0, -1).some((u) => linked(u, v)))
      .flatMap((v) => from([...path, v])),
  ];
  return range(nodes.length).flatMap((v) => from([v]));
}

/** The size of the space, and all of its convex sets. */
export function bruteSpace(spec) {
  if (spec.kind === 'product') {
    const [a, b] = spec.factors.map(bruteSpace);
    const times = (x, y) => mask(pointsOf(x).flatMap((i) => pointsOf(y).map((j) => i * b.size + j)));
    return { size: a.size * b.size, sets: [...new Set(a.sets.flatMap((x) => b.sets.map((y) => times(x, y))))] };
  }
  const size = (spec.graph?.nodes ?? spec.elements).length;
  if (spec.kind === 'family') return { size, sets: [...new Set([0, 2 ** size - 1, ...spec.sets.map(mask)])] };
  let paths = spec.graph ? chordlessPaths(spec.graph) : spec.join.flatMap((row, a) => row.map((c, b) => [a, c, b]));
  if (spec.kind === 'geodesic') {
    const beats = (p, q) => p[0] === q[0] && p.at(-1) === q.at(-1) && p.length < q.length;
    paths = paths.filter((path) => !paths.some((other) => beats(other, path)));
  }
  const rules = paths.map((path) => [mask([path[0], path.at(-1)]), mask(path)]);
  const isConvex = (set) => rules.every(([ends, all]) => (set & ends) !== ends || (set & all) === all);
  return { size, sets: range(2 ** size).filter(isConvex) };
}

export const bruteHull = ({ size, sets }, set) =>
  sets.filter((convex) => (convex & set) === set).reduce((a, b) => a & b, 2 ** size - 1);

/** The most convex sets that have no common point, though all but any one do. */
export function bruteHelly({ size, sets }) {
  // `without[i]` is where all chosen sets but the i-th meet. Each must stay larger than where all of them meet.
  const grow = (from, common, without) => {
    if (common === 0) return without.length;
    let best = 0;
    for (let at = from; at < sets.length; at++) {
      const next = [...without.map((rest) => rest & sets[at]), common];
      if (!next.includes(common & sets[at])) best = Math.max(best, grow(at + 1, common & sets[at], next));
    }
    return best;
  };
  return grow(0, 2 ** size - 1, []);
}

export function bruteCaratheodory(space) {
  const lost = (set) =>
    pointsOf(set).reduce((left, at) => left & ~bruteHull(space, set ^ (1 << at)), bruteHull(space, set));
  return Math.max(...range(2 ** space.size).map((set) => (lost(set) ? pointsOf(set).length : 0)));
}

export const bruteGeometry = ({ size, sets }) =>
  sets.every(
    (set) => set === 2 ** size - 1 || range(size).some((at) => !(set & (1 << at)) && sets.includes(set | (1 << at))),
  );

/** A random tree with further edges. */
export const graphs = (most) =>
  fc
    .integer({ min: 1, max: most })
    .chain((size) =>
      fc
        .tuple(fc.tuple(...range(size - 1).map((v) => fc.nat(v))), fc.subarray([...combinations(range(size), 2)]))
        .map(([parents, extra]) => graphOf(size, [...parents.map((parent, v) => [parent, v + 1]), ...extra])),
    );

const closedUnder = (operation, seeds) => {
  const all = new Set(seeds);
  for (const a of all) for (const b of [...all]) all.add(operation(a, b));
  return [...all];
};

const families = (most) =>
  fc.integer({ min: 1, max: most }).chain((size) =>
    fc.array(fc.nat(2 ** size - 1), { maxLength: 6 }).map((seeds) => ({
      kind: 'family',
      elements: range(size).map((at) => `e${at}`),
      sets: closedUnder((a, b) => a & b, seeds).map(pointsOf),
    })),
  );

const semilattices = (most) =>
  fc
    .array(fc.nat(31), { minLength: 1, maxLength: 4 })
    .map((seeds) => closedUnder((a, b) => a | b, seeds))
    .filter((all) => all.length <= most)
    .map((all) => ({
      kind: 'semilattice',
      elements: all.map((set) => `s${set}`),
      join: all.map((a) => all.map((b) => all.indexOf(a | b))),
    }));

export const simpleSpecs = (most) =>
  fc.oneof(
    graphs(most).map((graph) => ({ kind: 'geodesic', graph })),
    graphs(most).map((graph) => ({ kind: 'monophonic', graph })),
    families(most),
    semilattices(most),
  );

export const productSpecs = fc.tuple(simpleSpecs(3), simpleSpecs(4)).map((factors) => ({ kind: 'product', factors }));

export const finiteSpecs = fc.oneof({ arbitrary: simpleSpecs(7), weight: 4 }, productSpecs);
