import { readFileSync } from 'node:fs';
import { check, replay } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { helly, scratch, scratchFile, verdicts } from '../support/helly.js';
import { mutant } from '../support/mutant.js';

const PROVED = { validity: 'proved', agreement: 'proved', termination: 'proved' };
const TWO_HOPS = 'edges:0-1,0-2,0-3,0-4,1-5,2-5,3-6,4-6,5-6';

test.each([
  ['min-max', {}],
  ['min-max', { graph: 'clique-sinks:2,1' }],
  ['multi-valued-crash', {}],
  ['multi-valued-crash', { graph: 'cycle:4' }],
  ['directed-byzantine', {}],
  ['directed-byzantine', { graph: 'clique-sinks:4,1' }],
  ['directed-byzantine', { graph: 'directed-path:3', f: 0 }],
  ['cpa', {}],
  ['cpa', { graph: TWO_HOPS }],
  ['cpa-unknown-f', {}],
])('%s is proved at %j', async (model, options) => expect(await verdicts(model, options)).toEqual(PROVED));

test.each([
  ['min-max', 'path:3', ['agreement']],
  ['multi-valued-crash', 'path:3', ['agreement']],
  ['directed-byzantine', 'cycle:4', ['agreement']],
  ['cpa', 'relays:2', ['termination']],
  ['cpa-unknown-f', 'relays:2', ['validity', 'agreement']],
])('%s on %s breaks %j', async (model, graph, broken) => {
  expect(await verdicts(model, { graph })).toEqual({
    ...PROVED,
    ...Object.fromEntries(broken.map((name) => [name, 'violated'])),
  });
});

test.each([
  ['min-max', "p % 2 === 0 ? 'min' : 'max'", "'max'", { graph: 'clique-sinks:2,1' }, 'agreement'],
  ['multi-valued-crash', 'node.w === l', 'node.w >= l', {}, 'validity'],
  ['directed-byzantine', 'paths: fans(P, D, F, f + 1)', 'paths: fans(P, D, F, f)', {}, 'validity'],
  ['directed-byzantine', 'common(values, missing) ?? node.v', 'values[0] ?? node.v', {}, 'validity'],
  ['cpa', 'senders, f + 1)', 'senders, f)', {}, 'validity'],
  ['cpa-unknown-f', 'output: x ?? output', 'output: output ?? x', {}, 'validity'],
])('%s with %s changed to %s is caught', async (model, before, after, options, property) => {
  expect(await verdicts(await mutant(model, before, after), { ...options, property })).toEqual({
    [property]: 'violated',
  });
});

test('BC says where it is undefined, and shows the partition', () => {
  expect(helly('check', 'directed-byzantine', '--graph', 'edges:a-b,b-c,c-a,d-e,e-f,f-d')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/not defined on this graph.*bcs is broken by F = \{\}, L = \{/),
  });
});

test('a faulty source needs more than the condition of Theorem 19', async () => {
  const property = 'termination';
  expect(await verdicts('cpa', { graph: TWO_HOPS, variant: 'as-printed', property })).toEqual({
    termination: 'violated',
  });
  expect(await verdicts('cpa', { graph: TWO_HOPS, variant: 'faulty-source' })).toEqual(PROVED);
});

test('more than f nodes may be faulty, if they are f-local; a subset of them need not be', async () => {
  const options = { graph: 'arcs:0-2,1-2,2-3', source: '3', property: 'termination' };
  expect(await verdicts('cpa', { ...options, faulty: [0, 1, 2] })).toEqual({ termination: 'proved' });
  await expect(check('cpa', { ...options, faulty: [0, 1] })).rejects.toThrow(/1-local/);
});

test('a graph with too many runs is sampled, or broken by its partition', async () => {
  expect(await verdicts('min-max', { graph: 'path:30', property: 'agreement' })).toEqual({ agreement: 'violated' });
  expect(await verdicts('min-max', { graph: 'cycle:40', engine: 'explore', property: 'agreement' })).toEqual({
    agreement: 'inconclusive',
  });
  expect(await verdicts('cpa', { graph: 'relays:2', engine: 'simulate' })).toEqual({
    validity: 'bounded',
    agreement: 'bounded',
    termination: 'violated',
  });
});

test('a check is proved for given faults, and only bounded for given inputs', async () => {
  const property = 'agreement';
  expect(await verdicts('min-max', { graph: 'path:3', faulty: [0], property })).toEqual({ agreement: 'proved' });
  expect(await verdicts('min-max', { graph: 'path:3', inputs: [['1'], ['1'], ['1']], property })).toEqual({
    agreement: 'bounded',
  });
  await expect(check('min-max', { inputs: [0, 7] })).rejects.toThrow(/must be 0 or 1, not 7/);
  await expect(check('cpa', { faulty: [0] })).rejects.toThrow(/spares the source/);
});

test("the notes on a graph's file reach the user of check", () => {
  expect(helly('check', 'min-max', '--graph', scratchFile('loop.txt', 'a b\nb b\n')).stdout).toMatch(
    /dropped 1 self-loop/,
  );
});

describe('an edited trace is refuted', () => {
  const lie = (path, value) => ({ steps: [{ step: 0, messages: [{ path, value }] }] });
  test.each([
    ['min-max', { faulty: [0, 1] }, /not a set of at most 1 node/],
    ['min-max', { inputs: [0, 1, 2] }, /cannot have the input 2/],
    ['min-max', { steps: [{ step: 0, crash: [0] }] }, /cannot crash/],
    ['min-max', { steps: [{ step: 0, crash: [1], messages: [{ path: [1, 0], value: 0 }] }] }, /cannot carry 0/],
    ['min-max', { steps: [{ step: 1 }, { step: 0 }] }, /no step 0 ahead/],
    ['min-max', { steps: [{ step: 7 }] }, /agreement holds/],
    ['min-max', { steps: ['x'] }, /not a step/],
    ['cpa', lie([0, 2], [1]), /no say on the path/],
    ['cpa', lie([1, 2], [1]), /no say on the path/],
    ['cpa', { faulty: [1, 2] }, /1-local/],
  ])('%s with %j', async (model, edit, reason) => {
    const [graph, property] = model === 'cpa' ? ['relays:2', 'termination'] : ['path:3', 'agreement'];
    const [{ counterexample }] = (await check(model, { graph, property, out: scratch })).results;
    const edited = scratchFile('edited.json', { ...JSON.parse(readFileSync(counterexample, 'utf8')), ...edit });
    expect(await replay(edited)).toMatchObject({ verdict: 'refuted', reason: expect.stringMatching(reason) });
  });
});
