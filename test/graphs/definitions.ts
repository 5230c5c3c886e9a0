// Each condition read straight off its definition, with every partition tried. Nothing here is shared with src/.
import { graphWhere } from '#built/graphs/digraph.js';
import fc from 'fast-check';

const upTo = (n) => [...Array(n).keys()];

export const subsets = (items, most = items.length) =>
  items.reduce(
    (sets, item) => [...sets, ...sets.filter((set) => set.length < most).map((set) => [...set, item])],
    [[]],
  );

const known = new Map();

/** Every ordered way to deal the nodes into `count` parts. */
function partitions(n, count) {
  const key = `${n} ${count}`;
  const deal = (parts, v) => parts.map((part, i) => parts.with(i, [...part, v]));
  if (!known.has(key))
    known.set(
      key,
      upTo(n).reduce((all, v) => all.flatMap((parts) => deal(parts, v)), [upTo(count).map(() => [])]),
    );
  return known.get(key);
}

export const inOf = ({ nodes, edges }) => nodes.map((_, v) => edges.filter(([, to]) => to === v).map(([from]) => from));
const joint = (In, A, B) => A.filter((a) => B.some((b) => In[b].includes(a))).length;
const single = (In, A, B) => Math.max(...B.map((b) => In[b].filter((a) => A.includes(a)).length));

const P = (In, count, r, k) =>
  partitions(In.length, r === 0 ? 3 : 4).every(
    ([L, C, R, F = []]) =>
      F.length > r || !L.length || !R.length || count(In, [...L, ...C], R) > k || count(In, [...R, ...C], L) > k,
  );

export const isLocal = (In, F, f) =>
  In.every((senders, v) => F.includes(v) || senders.filter((u) => F.includes(u)).length <= f);

/** Whether some node reaches every other among `alive`, which is to have one source component. */
export function isRooted(In, alive) {
  const ancestors = (v) => {
    const found = new Set([v]);
    for (const w of found) for (const u of In[w]) if (alive.includes(u)) found.add(u);
    return found;
  };
  const all = alive.map(ancestors);
  return alive.length === 0 || alive.some((root) => all.every((set) => set.has(root)));
}

/** Whether every way to keep one of `options(v)` as the in-neighbours of each v leaves one source component. */
export function alwaysRooted(In, alive, options, at = 0) {
  if (at === alive.length) return isRooted(In, alive);
  return options(alive[at]).every((kept) => alwaysRooted(In.with(alive[at], kept), alive, options, at + 1));
}

const without = (set, gone) => set.filter((v) => !gone.includes(v));

/** Theorem 12, by reduced graphs. */
export function domainByReducedGraphs(graph, faultDomain) {
  const In = inOf(graph);
  return faultDomain
    .flatMap((member) => subsets(member))
    .every((F) => alwaysRooted(In, without(upTo(In.length), F), (v) => faultDomain.map((X) => without(In[v], X))));
}

export const DEFINITIONS = {
  ccs: (graph, { f }) => P(inOf(graph), joint, f, 0),
  cca: (graph, { f }) => P(inOf(graph), joint, 0, f),
  bcs: (graph, { f }) => P(inOf(graph), joint, f, f),
  iabc: (graph, { f }) => P(inOf(graph), single, f, f),
  'iabc-async': (graph, { f }) => P(inOf(graph), single, f, 2 * f),
  icca: (graph, { f }) => P(inOf(graph), single, 0, f),
  'vector-sc': (graph, { f, d }) => P(inOf(graph), single, f, d * f),
  link: ({ nodes, edges }, { f }) =>
    subsets(edges, f).every((gone) => P(inOf({ nodes, edges: without(edges, gone) }), single, 0, f)),
  domain: (graph, { faultDomain }) => domainByReducedGraphs(graph, faultDomain),
  cpa(graph, { f, source }) {
    const In = inOf(graph);
    return partitions(In.length, 3).every(
      ([F, L, R]) =>
        !L.includes(source) || !R.length || !isLocal(In, F, f) || single(In, L, R) > f || joint(In, [source], R) > 0,
    );
  },
  'vector-nc'(graph, { f, d }) {
    const In = inOf(graph);
    const flows = (C, V) => V.some((from) => V.some((to) => from !== to && single(In, [...from, ...C], to) > f));
    return upTo(d).every((p) =>
      partitions(In.length, p + 4).every(
        ([F, C, ...V]) => F.length > f || V.some((side) => !side.length) || flows(C, V),
      ),
    );
  },
};

/** Every labelled digraph on n nodes. */
export const digraphs = (n) =>
  upTo(2 ** (n * (n - 1))).map((bits) => graphWhere(n, (u, v) => (bits >> (u * (n - 1) + v - (v > u ? 1 : 0))) & 1));

/** One digraph on n nodes of each shape. */
export function shapes(n) {
  const orders = upTo(n).reduce(
    (all, v) => all.flatMap((order) => upTo(v + 1).map((at) => order.toSpliced(at, 0, v))),
    [[]],
  );
  const code = ({ edges }, order) => edges.reduce((sum, [u, v]) => sum + 2 ** (order[u] * n + order[v]), 0);
  return digraphs(n).filter((graph) => orders.every((order) => code(graph, order) >= code(graph, upTo(n))));
}

/** Graphs of every density, since a sparse one fails every condition. */
export const anyGraph = (least, most) =>
  fc.noBias(
    fc
      .tuple(
        fc.integer({ min: least, max: most }),
        fc.constantFrom(30, 60, 75, 85, 92, 97),
        fc.array(fc.nat(99), { minLength: most * most, maxLength: most * most }),
      )
      .map(([n, percent, draws]) => graphWhere(n, (u, v) => draws[u * n + v] < percent)),
  );

export const anyInstance = (least, most) =>
  anyGraph(least, most).chain((graph) =>
    fc.noBias(
      fc.record({
        graph: fc.constant(graph),
        f: fc.constantFrom(0, 1, 1, 1, 2),
        d: fc.integer({ min: 1, max: graph.nodes.length > 5 ? 2 : 3 }),
        source: fc.nat(graph.nodes.length - 1),
        faultDomain: fc.array(fc.subarray(upTo(graph.nodes.length), { maxLength: Math.min(3, graph.nodes.length) }), {
          minLength: 1,
          maxLength: 3,
        }),
      }),
    ),
  );
