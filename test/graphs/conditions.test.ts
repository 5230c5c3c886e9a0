import { questionOf } from '#built/bounds/conditions/decide.js';
import { breaks } from '#built/bounds/conditions/recheck.js';
import { completeGraph } from '#built/graphs/digraph.js';
import { Budget } from '#built/kernel/budget.js';
import fc from 'fast-check';
import { graph, graphFamily, violatingPartition } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { helly, scratchFile } from '../support/helly.js';
import { expectAgreement, instanceOf } from './agreement.js';
import { alwaysRooted, anyInstance, inOf, isLocal, shapes, subsets } from './definitions.js';

const holds = async (condition, network, f, more = {}) =>
  !(await violatingPartition(condition, {
    graph: typeof network === 'string' ? graphFamily(network) : network,
    f,
    ...more,
  }));

const minus = ({ nodes, edges }, gone) => ({
  nodes,
  edges: edges.filter(([u, v]) => !gone.includes(`${nodes[u]}>${nodes[v]}`)),
});

test('the search agrees with the definitions on small digraphs', () =>
  expectAgreement(
    [...[2, 3, 4].flatMap(shapes).map((each, i) => instanceOf(each, 1, i)), ...fc.sample(anyInstance(5, 5), 12)],
    ['search'],
  ));

test('the solver agrees with the definitions on small digraphs', () =>
  expectAgreement(
    [instanceOf(completeGraph(6), 1, 0), instanceOf(graphFamily('path:3'), 1, 0), ...fc.sample(anyInstance(4, 5), 6)],
    ['solver'],
  ));

test.each([
  ['cca', (f) => 2 * f + 1],
  ['bcs', (f) => 3 * f + 1],
  ['iabc', (f) => 3 * f + 1],
  ['iabc-async', (f) => 5 * f + 1],
  ['icca', (f) => 2 * f + 1],
  ['link', (f) => 2 * f + 2],
  ['vector-nc', (f, d) => (d + 2) * f + 1],
  ['vector-sc', (f, d) => (2 * d + 1) * f + 1],
])('%s has its threshold on complete graphs', async (condition, least) => {
  for (const [f, d] of [
    [1, 1],
    [1, 2],
    [1, 3],
    [2, 2],
  ]) {
    expect(await holds(condition, completeGraph(least(f, d)), f, { d })).toBe(true);
    expect(await holds(condition, completeGraph(least(f, d) - 1), f, { d })).toBe(false);
  }
});

test('a dense graph is first tried on a sample of its edges, which settles nothing when the sample fails', async () => {
  const ask = async (network) => {
    const budget = new Budget();
    return [!(await violatingPartition('ccs', { graph: network, f: 0 }, budget)), budget.solverQueries];
  };
  const dense = graphFamily('random:32,90,1');
  const halves = { ...dense, edges: dense.edges.filter(([u, v]) => u < 16 === v < 16) };
  expect(await ask(dense)).toEqual([true, 1]);
  expect(await ask(halves)).toEqual([false, 1]);
  // The sample misses this bridge, so it takes the whole graph to see that the halves are joined.
  expect(await ask({ ...halves, edges: [...halves.edges, [0, 17]] })).toEqual([true, 2]);
});

describe('the examples of the papers', () => {
  test.each([
    ['two-clique:2', 2, 'bcs', 'icca iabc'],
    ['clique-sinks:2,1', 1, 'ccs', 'cca'],
    ['arcs:1-2,1-3,2-3', 1, 'ccs', 'cca'],
    ['clique-sinks:4,2', 1, 'bcs iabc', 'iabc-async'],
    ['complete:5', 2, 'cca', 'bcs'],
    ['complete:5', 1, 'vector-nc', 'vector-sc'],
    ['core:6,1', 1, 'iabc', 'iabc-async'],
    ['core:8,2', 2, 'iabc', 'iabc-async'],
    ['chord:5,1', 1, 'iabc', 'iabc-async'],
    ['chord:7,1', 1, 'iabc', 'iabc-async'],
    ['chord:7,2', 2, 'bcs', 'iabc'],
    ['hypercube:3', 1, 'bcs', 'iabc icca'],
    ['relays:3', 1, 'cpa', 'ccs'],
    ['cycle:4', 1, 'cca', 'cpa icca'],
  ])('%s with f=%i meets %s but not %s', async (family, f, met, unmet) => {
    for (const condition of met.split(' ')) expect(await holds(condition, family, f)).toBe(true);
    for (const condition of unmet.split(' ')) expect(await holds(condition, family, f)).toBe(false);
  });

  test.each([
    ['cca', 'icca', 4, '0>1 0>2 1>0 2>3'],
    ['bcs', 'iabc', 5, '0>1 0>2 1>0 2>3'],
    ['link', 'iabc', 5, '0>1 0>2 1>0 1>3'],
  ])('%s is weaker than %s', async (weak, strong, n, gone) => {
    const network = minus(completeGraph(n), gone.split(' '));
    expect([await holds(weak, network, 1), await holds(strong, network, 1)]).toEqual([true, false]);
  });

  test('the two-clique network can spare one of the links between u7 and w7, and no other across', async () => {
    const spares = (...gone) => holds('bcs', minus(graphFamily('two-clique:2'), gone), 2);
    expect([await spares('u7>w7'), await spares('w7>u7'), await spares('u7>w7', 'w7>u7')]).toEqual([true, true, false]);
    for (const link of ['u1>w1', 'u2>w2', 'u3>w3', 'w4>u4', 'w5>u5', 'w6>u6']) expect(await spares(link)).toBe(false);
  });

  test('a fault domain fails on a clique when three of its sets cover it', async () => {
    const on = (n, faultDomain) => holds('domain', completeGraph(n), 0, { faultDomain });
    expect(await on(4, [[0], [1, 2, 3]])).toBe(false);
    expect(await on(4, [[0], [1], [2, 3]])).toBe(false);
    expect(await on(5, [[0], [1], [2], [3, 4]])).toBe(true);
  });
});

describe('errata in the dissertation', () => {
  test('Lemma 47 needs "up to f" edges removed, not exactly f', async () => {
    const icca2 = (network, removals) => {
      const In = inOf(network);
      return alwaysRooted(In, [...In.keys()], (v) =>
        removals(In[v]).map((gone) => In[v].filter((u) => !gone.includes(u))),
      );
    };
    const exactly = (senders) => subsets(senders, 1).filter((gone) => gone.length === 1);
    const apart = graphFamily('arcs:a,b');
    expect([icca2(apart, exactly), await holds('icca', apart, 1)]).toEqual([true, false]);
    for (const network of [2, 3, 4].flatMap(shapes)) {
      expect(icca2(network, (senders) => subsets(senders, 1))).toBe(await holds('icca', network, 1));
    }
  });

  test('the f-local sets are not a fault domain', () => {
    const In = inOf(graphFamily('arcs:0-2,1-2,2-3'));
    expect([isLocal(In, [0, 1, 2], 1), isLocal(In, [0, 1], 1)]).toEqual([true, false]);
  });
});

test('the recheck refuses what is not a violating partition', () => {
  const question = questionOf('iabc', { graph: completeGraph(3), f: 1 });
  const check = (F, sides, C = []) => breaks(question, { F, sides, C, links: [] });
  expect(check([0], [[1], [2]])).toBe(true);
  expect([check([], [[1], [2]], [0]), check([], [[1], [2]]), check([0], [[1, 2], []]), check([0], [[1], [1]])]).toEqual(
    [false, false, false, false],
  );
});

describe('helly graph', () => {
  const triangle = scratchFile('triangle.txt', 'Oslo Bergen\nBergen Tromsø\nTromsø Oslo\nOslo Oslo\n');

  test('a failed condition exits 1 only if it was named, and its witness has the names of the file', () => {
    const { status, stdout } = helly('graph', triangle, '--undirected', '--f', '1', '--condition', 'bcs', '--json');
    const {
      nodes,
      results: [{ holds, witness }],
      notes,
    } = JSON.parse(stdout);
    expect([status, holds, nodes]).toEqual([1, false, ['Oslo', 'Bergen', 'Tromsø']]);
    expect([witness.F, witness.L, witness.C, witness.R].flat().sort()).toEqual(['Bergen', 'Oslo', 'Tromsø']);
    expect(notes).toEqual([expect.stringContaining('dropped 1 self-loop')]);
    expect(helly('graph', triangle, '--f', '1')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/bcs +fails/),
    });
  });

  test('without f it finds the largest', async () => {
    const [{ results }] = await graph('complete:7');
    expect(Object.fromEntries(results.map(({ condition, maxF }) => [condition, maxF]))).toEqual({
      ccs: 6,
      cca: 3,
      bcs: 2,
      iabc: 2,
      'iabc-async': 1,
      icca: 3,
      link: 2,
      cpa: 6,
      'vector-nc': 1,
      'vector-sc': 1,
    });
    expect((await graph('arcs:a,b', { condition: 'ccs' }))[0].results).toMatchObject([{ holds: false, maxF: null }]);
  });

  test('it takes a source and a fault domain by name', async () => {
    const faultDomain = scratchFile('domain.txt', 'Oslo\nBergen\n');
    const [{ results }] = await graph(triangle, { undirected: true, faultDomain, condition: 'domain' });
    expect(results).toEqual([{ condition: 'domain', holds: true }]);
    const from = async (source) => (await graph('arcs:a-b', { condition: 'cpa', source, f: 1 }))[0].results[0].holds;
    expect([await from('a'), await from('b')]).toEqual([true, false]);
  });

  test('each graph of a file gets a line', () => {
    const { status, stdout } = helly(
      'graph',
      scratchFile('two.g6', 'C~\nBw\n'),
      '--f',
      '1',
      '--condition',
      'bcs',
      '--json',
    );
    expect([
      status,
      ...stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).results[0].holds),
    ]).toEqual([1, true, false]);
  });

  test('a spent budget is inconclusive', () => {
    const { status, stdout } = helly('graph', 'random:60,50,1', '--condition', 'iabc', '--timeout', '0.001', '--json');
    expect([status, JSON.parse(stdout).results[0]]).toEqual([
      3,
      { condition: 'iabc', holds: null, reason: expect.stringContaining('--timeout') },
    ]);
  });

  test.each([
    [{ condition: 'nope' }, /--condition must be ccs/],
    [{ condition: 'domain' }, /needs --fault-domain/],
    [{ source: 'x' }, /"x" is not among 0, 1 and 2/],
    [{ f: -1 }, /--f must be/],
  ])('%j is refused', (options, message) => expect(graph('complete:3', options)).rejects.toThrow(message));

  test('a malformed file exits 2 with its line', () => {
    expect(helly('graph', scratchFile('bad.dot', 'digraph {\n a -> ;\n}'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/bad\.dot, line 2: expected a node/),
    });
  });
});
