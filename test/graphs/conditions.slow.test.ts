import fc from 'fast-check';
import { graph } from 'helly-check';
import { expect, test } from 'vitest';
import { expectAgreement, instanceOf } from './agreement.js';
import { anyInstance, digraphs, shapes } from './definitions.js';

const at = (graphs, faults) => graphs.flatMap((graph, i) => faults.map((f) => instanceOf(graph, f, i + f)));

test('the search agrees with the definitions on every labelled digraph of up to 4 nodes', () =>
  expectAgreement(at([1, 2, 3, 4].flatMap(digraphs), [0, 1, 2]), ['search']));

test('the solver agrees with the definitions on every digraph of up to 4 nodes', () =>
  expectAgreement(at([1, 2, 3, 4].flatMap(shapes), [0, 1]), ['solver']));

test('both agree with the definitions on random digraphs of 5 to 7 nodes', () =>
  expectAgreement(fc.sample(anyInstance(5, 7), 80), ['search', 'solver']));

test('the solver finds the thresholds of a clique that is too large to search', async () => {
  const [{ results }] = await graph('complete:22', { condition: ['ccs', 'bcs', 'iabc-async', 'cpa'] });
  expect(results.map(({ maxF }) => maxF)).toEqual([21, 7, 4, 21]);
});
