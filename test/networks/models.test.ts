import { readFileSync } from 'node:fs';
import { check, inNeighbours, range, reachable, replay } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { scratch, scratchFile, verdicts } from '../support/helly.js';
import { MODELS, PROVED, resultOf } from './support.js';

test.each(MODELS)('%s is proved on its smallest instance', async (model) => {
  expect(await verdicts(model)).toEqual(PROVED);
});

test('the contraction on K4 is that of Lemma 29, with α = 1/2 and one round', async () => {
  expect((await resultOf('trimmed-mean', 'agreement')).scope).toMatch(/^every round shrinks the range to at most 3\/4/);
});

test('an undefined algorithm says so, and shows the partition in the names of the graph', async () => {
  const graph = 'edges:a-b,b-c';
  expect(await verdicts('trimmed-mean', { graph })).toEqual({
    validity: 'inconclusive',
    agreement: 'inconclusive',
    termination: 'violated',
  });
  for (const model of ['trimmed-mean', 'trimmed-mean-links', 'trimmed-mean-async']) {
    const { scope } = await resultOf(model, 'agreement', { graph });
    expect(scope).toMatch(/not defined on this graph at node a, .* L = \{[abc, ]+\}, C = \{[abc]?\}, R = \{[abc, ]+\}/);
  }
  expect(await verdicts('crash-mean', { graph: 'arcs:a-b', property: 'termination' })).toEqual({
    termination: 'violated',
  });
});

test('a node between the two sides is put at a fixed point, so that the run loops exactly', async () => {
  const { counterexample, scope } = await resultOf('crash-mean', 'agreement', { graph: 'arcs:a-c,b-c,c-e,a-e', f: 0 });
  expect(scope).toContain('C = {c, e}');
  const { inputs, loop, params } = JSON.parse(readFileSync(counterexample, 'utf8'));
  const at = (name) => inputs[params.graph.nodes.indexOf(name)][0];
  expect([loop, at('c'), at('e')]).toEqual([0, '1/2', at('a') === '0' ? '1/4' : '3/4']);
});

test('WAIT as printed lets a node wait for nobody', async () => {
  expect(await verdicts('wait-average', { variant: 'as-printed' })).toEqual({ ...PROVED, agreement: 'violated' });
});

test('the views in a run of wait-average are ones that first-in first-out relays can give', async () => {
  const graph = 'arcs:0-1,2-3,2-4,2-5,2-6,3-5,5-2,5-6,6-3';
  const { counterexample } = await resultOf('wait-average', 'agreement', { graph });
  const { steps, params } = JSON.parse(readFileSync(counterexample, 'utf8'));
  const into = inNeighbours(params.graph);
  const nodes = range(into.length);
  const views = nodes.map((v) => nodes.filter((u) => u === v || steps.find(({ process }) => process === v).heard[u]));
  for (const [v, view] of views.entries()) {
    const unheard = nodes.filter((u) => !view.includes(u));
    expect(reachable(into, [v], unheard)).toEqual(view);
    // A relay passes on all of its own view before anything else.
    for (const relay of view.filter((u) => u !== v)) {
      const around = reachable(into, [v], [relay, ...unheard]);
      if (view.some((u) => !around.includes(u) && !views[relay].includes(u)))
        expect(view).toEqual(expect.arrayContaining(views[relay]));
    }
  }
});

test('a budget ends the listing of quorums, and a fault domain has a limit', async () => {
  const spent = await resultOf('wait-average', 'validity', { f: 20, timeout: 0.1 });
  expect(spent).toMatchObject({ verdict: 'inconclusive', scope: expect.stringContaining('--timeout') });
  expect((await resultOf('trimmed-mean-domain', 'validity', { f: 6 })).scope).toContain('sets to trim by');
});

describe('narrowed checks and other engines', () => {
  test('a proof for one placement of the faults says nothing of another', async () => {
    const options = { graph: 'clique-sinks:3,1', property: 'agreement' };
    expect(await verdicts('trimmed-mean', { faulty: [0], property: 'agreement' })).toEqual({ agreement: 'proved' });
    expect(await verdicts('trimmed-mean', { ...options, faulty: [3] })).toEqual({ agreement: 'violated' });
  });

  test('a counterexample starts from the given inputs', async () => {
    const inputs = scratchFile('inputs.json', [[5], [5], [7], [7]]);
    const { counterexample } = await resultOf('crash-mean', 'agreement', { graph: 'cycle:4', inputs });
    expect(JSON.parse(readFileSync(counterexample, 'utf8')).inputs).toEqual([['5'], ['5'], ['7'], ['7']]);
  });

  test('simulate is bounded at best', async () => {
    const engine = 'simulate';
    expect(new Set(Object.values(await verdicts('crash-mean', { engine })))).toEqual(new Set(['bounded']));
    expect(await verdicts('trimmed-mean', { engine, n: 3, property: 'agreement' })).toEqual({ agreement: 'violated' });
  });

  test.each([
    ['trimmed-mean', { engine: 'explore' }, /use --engine prove or simulate/],
    ['trimmed-mean', { d: 2 }, /takes no --d/],
    ['trimmed-mean-links', { faulty: [0] }, /only links fail/],
    [
      'trimmed-mean-domain',
      { faulty: [0, 1], faultDomain: scratchFile('domain.txt', '0\n1\n2 3\n') },
      /within the fault domain/,
    ],
  ])('%s refuses %j', async (model, options, message) => {
    await expect(check(model, { out: scratch, ...options })).rejects.toThrow(message);
  });
});

describe('replay refutes', () => {
  const saved = (name) =>
    JSON.parse(readFileSync(new URL(`../../counterexamples/${name}.json`, import.meta.url), 'utf8'));
  const hear = (trace, step, heard) => (trace.steps[step].heard = heard);
  const firstHeard = (trace) => trace.steps[0].heard.findIndex((value) => value !== null);
  const firstUnheard = ({ steps: [{ heard, process }] }) =>
    heard.findIndex((value, v) => value === null && v !== process);

  test.each([
    [
      'a value from a stranger',
      'trimmed-mean-hypercube',
      (t) => hear(t, 0, t.steps[0].heard.with(firstUnheard(t), ['0'])),
      /receives nothing/,
    ],
    [
      'a missing message',
      'trimmed-mean-hypercube',
      (t) => hear(t, 0, t.steps[0].heard.with(firstHeard(t), null)),
      /is due/,
    ],
    [
      'a forged value',
      'trimmed-mean-hypercube',
      (t) => hear(t, 0, t.steps[0].heard.with(firstHeard(t), ['9'])),
      /did not send/,
    ],
    [
      'a faulty link too many',
      'trimmed-mean-links-prism',
      (t) =>
        hear(
          t,
          0,
          t.steps[0].heard.map((value) => value && ['9']),
        ),
      /links are faulty/,
    ],
    ['a faulty node among faulty links', 'trimmed-mean-links-prism', (t) => (t.faulty = [0]), /faulty/],
    [
      'a pick that is no Tverberg point',
      'byz-iter-n5-f1-d2',
      (t) => (t.steps[0].picks = [['2', '0']]),
      /not one of the choices/,
    ],
    ['a node that does not wait', 'wait-average-as-printed', (t) => delete t.params.variant, /still waiting/],
  ])('%s', async (_, name, tamper, reason) => {
    const trace = saved(name);
    tamper(trace);
    expect(await replay(scratchFile('tampered.json', trace))).toEqual(
      expect.objectContaining({ verdict: 'refuted', reason: expect.stringMatching(reason) }),
    );
  });
});
