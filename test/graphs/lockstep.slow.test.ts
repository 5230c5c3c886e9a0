import { product } from '#built/exact/combinatorics.js';
import { graphOf } from '#built/graphs/options.js';
import { keyOf } from '#built/kernel/data.js';
import fc from 'fast-check';
import { disjointPaths, lockstep, outNeighbours, reachable } from 'helly-check';
import { expect, test } from 'vitest';
import { verdicts } from '../support/helly.js';
import { anyGraph, subsets } from './definitions.js';

/** A protocol whose nodes look their next state up in a table. It has a property for each list of outputs: that it never occurs. */
function tabled(graph, faults, table, relayed) {
  const lists = [1, 2, 3].flatMap((size) => [...product(Array(size).fill([0, 1, 2]))]);
  const next = outNeighbours(graph);
  const paths = [
    [0, 1, 2],
    [1, 2, 0],
    [2, 1],
  ].filter((path) => path.slice(1).every((v, at) => next[path[at]].includes(v)));
  const exchange = (at) => ({
    name: `${at}`,
    send: ({ x }) => (x === 2 ? undefined : x),
    receive: ({ x }, values, { senders, missing }) => ({
      x: table[values.reduce((sum, value, i) => 2 * sum + value + senders[i], x + 3 * at + missing) % table.length],
    }),
  });
  return lockstep({
    name: 'tabled',
    defaults: () => ({ graph, n: 3 }),
    protocol: () => ({
      faults,
      inputs: (v) => (v === 0 ? [0, 1] : [v % 2]),
      start: (x) => ({ x }),
      steps: () => [
        exchange(0),
        {
          ...exchange(1),
          paths: relayed ? paths.filter((path) => path.length === 2 || !faults.broadcast) : [],
        },
        exchange(2),
      ],
      output: ({ x }) => x,
      properties: lists.map((list) => ({
        name: `never-${list.join('')}`,
        failure: 'It occurs.',
        holds: (outputs) => `${outputs}` !== `${list}`,
      })),
    }),
  });
}

/** The properties that some run of the plain system breaks. */
function brokenByPlainSearch(model, params) {
  const [part] = model.parts(params);
  const broken = new Set();
  for (const faulty of subsets([0, 1, 2], params.f)) {
    for (const inputs of product(part.machine.inputChoices(faulty))) {
      const system = part.system({ faulty, inputs });
      const states = new Map([...system.initial()].map((state) => [keyOf(state), state]));
      for (const state of states.values()) {
        for (const property of system.properties) if (!property.holds(state)) broken.add(property.name);
        for (const action of system.actions(state)) {
          expect(system.refuses(state, action)).toBeUndefined();
          const next = system.next(state, action);
          states.set(keyOf(next), next);
        }
      }
    }
  }
  return [...broken].sort();
}

test.each([
  { kind: 'crash' },
  { kind: 'byzantine', lies: [0, 1] },
  { kind: 'byzantine', lies: [0, 1], broadcast: true },
])('the explorer finds the endings that a plain search does, under %j', (faults) =>
  fc.assert(
    fc.asyncProperty(
      anyGraph(3, 3),
      fc.noBias(fc.array(fc.nat(2), { minLength: 7, maxLength: 11 })),
      fc.boolean(),
      fc.constantFrom(1, 2),
      async (graph, table, relayed, f) => {
        const model = tabled(graph, faults, table, relayed);
        const found = Object.entries(await verdicts(model, { f })).filter(([, verdict]) => verdict === 'violated');
        expect(found.map(([name]) => name).sort()).toEqual(brokenByPlainSearch(model, { n: 3, f, graph }));
      },
    ),
    { numRuns: 12 },
  ),
);

test("there are as many disjoint paths as Menger's theorem says", () =>
  fc.assert(
    fc.property(
      anyGraph(7, 7),
      fc.subarray([1, 2, 3, 4]),
      fc.subarray([4, 5]),
      fc.integer({ min: 1, max: 3 }),
      (graph, from, avoiding, count) => {
        const next = outNeighbours(graph);
        const isCut = (cut) => !reachable(next, from, [...cut, ...avoiding]).includes(0);
        const paths = disjointPaths(next, from, 0, count, avoiding);
        expect(paths === undefined).toBe(subsets([1, 2, 3, 4, 5, 6], count - 1).some(isCut));
        if (!paths) return;
        const inner = paths.flatMap((path) => path.slice(0, -1));
        expect([paths.length, new Set([...inner, ...avoiding]).size]).toEqual([count, inner.length + avoiding.length]);
        for (const path of paths)
          expect(
            from.includes(path[0]) && path.at(-1) === 0 && path.slice(1).every((v, at) => next[path[at]].includes(v)),
          ).toBe(true);
      },
    ),
    { numRuns: 300 },
  ));

test('a source must be a node of the graph', () => expect(() => graphOf({ n: 3, source: 3 })).toThrow(/no node 3/));
