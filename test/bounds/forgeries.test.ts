import { replay } from 'helly-check';
import { expect, it } from 'vitest';
import { z3Pid } from '../../src/smt/z3-process.js';
import { scratchFile } from '../support/helly.js';
import { sample, samplePath, SAMPLES } from './support.js';

function edited(name, edit) {
  const certificate = sample(name);
  edit(certificate);
  return scratchFile('edited.json', certificate);
}

it.each(Object.keys(SAMPLES))('confirms the saved certificate %s without a solver', async (name) => {
  expect(await replay(samplePath(name))).toMatchObject({ verdict: 'confirmed' });
  expect(z3Pid()).toBeUndefined();
});

const oneMore = (c) => c.groups[0].push(c.params.n++);
const honestAfterAll = (c, at) => {
  const [group] = c.scenarios[at].faulty.splice(0);
  const view = c.views.findIndex((each) => each.group === group);
  c.scenarios[at].inputs[group] = c.views[view].input;
  c.scenarios[at].views[group] = view;
};

it.each([
  ['one more process', 'helly', oneMore, /too many faults: 2, where the limit is 1/],
  ['a lower limit', 'twoFaces', (c) => (c.params.ta = 0), /in scenario 1, there are too many faults/],
  ['a process in no group', 'helly', (c) => c.params.n++, /not a partition of 5 processes/],
  ['a process in two groups', 'helly', (c) => (c.groups[1] = [0]), /not a partition/],
  ['a fault that is not counted', 'helly', (c) => (c.scenarios[0].faulty = []), /must either be faulty/],
  ['a late message', 'twoFaces', (c) => (c.scenarios[0].network = 'sync'), /is late in a synchronous run/],
  ['a network of another setting', 'helly', (c) => (c.setting = 'sync'), /asynchronous, which it never is/],
  ['a view with another input', 'helly', (c) => (c.scenarios[1].inputs[0] = 1), /views are not equal/],
  ['an honest group with two faces', 'hexagon', (c) => honestAfterAll(c, 0), /views are not equal/],
  ['a step from another view', 'hexagon', (c) => (c.forced[0].steps[0].scenario = 2), /views are not equal/],
  ['a view of another group', 'helly', (c) => (c.scenarios[0].views[0] = 1), /not its own/],
  ['a view that hears the wrong group', 'helly', (c) => (c.views[0].hears[1] = 2), /not a view of that group/],
  ['forged signatures', 'hexagon', (c) => (c.params.signatures = true), /forge the signatures/],
  ['messages that never arrive', 'helly', (c) => (c.scenarios[0] = c.scenarios[2]), /nothing makes group A decide/],
  ['a wrong multiplier', 'helly', (c) => (c.forced[0].steps[0].multiplier = '2'), /do not give the stated sum/],
  ['a negative multiplier', 'helly', (c) => (c.forced[0].steps[0].multiplier = '-1'), /negative/],
  ['a halfspace that cuts the hull', 'helly', (c) => (c.forced[0].steps[0].halfspace.bound = '-1'), /does not hold/],
  [
    'a step left out',
    'helly',
    (c) => (c.forced[0] = { ...c.forced[0], steps: [c.forced[0].steps[0]], sum: c.forced[0].steps[0].halfspace }),
    /does not single out/,
  ],
  ['two equal values', 'hexagon', (c) => (c.values[1] = c.values[0]), /does not single out/],
  ['another dimension', 'helly', (c) => (c.params.d = 1), /not a vector of R\^1/],
  [
    'a triangle among boxes',
    'helly',
    (c) => (c.params = { ...c.params, d: undefined, space: { kind: 'box', d: 2 } }),
    /more than one coordinate/,
  ],
  ['a generous epsilon', 'hexagon', (c) => (c.params.epsilon = '1'), /no two honest groups/],
  ['a conflict with a faulty side', 'helly', (c) => (c.conflict = 1), /no two honest groups/],
  ['a missing scenario', 'helly', (c) => (c.conflict = 9), /no scenario 10/],
  ['the wrong kind of limit', 'helly', (c) => (c.setting = 'hybrid'), /ts and ta/],
  ['a faulty value taken for invalid', 'helly', (c) => (c.setting = 'validated'), /does not hold every valid value/],
  ['one round taken for a whole run', 'simpleAsync', (c) => (c.setting = 'async'), /views are not equal/],
  ['a round that need not repeat', 'simpleSync', (c) => c.forced.pop(), /need not repeat/],
  ['a value missing from a round', 'simpleSync', (c) => (c.views[0].hears[3] = null), /may miss only 0/],
  [
    'a wait for too few values',
    'simpleAsync',
    (c) => (c.views[0].hears[c.groups.length - 1] = null),
    /may miss only 2/,
  ],
  ['a step left out in a graph', 'graph', (c) => c.forced[0].steps.pop(), /an output other than its own/],
  ['values that overlap', 'graph', (c) => c.values[0].push(c.values[1][0]), /overlap/],
  ['a vertex that is not there', 'graph', (c) => (c.values[0] = ['x']), /not in the space/],
  ['a distance in a graph', 'graph', (c) => (c.params.epsilon = '1'), /about exact agreement/],
  ["the paper's distance", 'cycle', (c) => (c.params.epsilon = '3'), /within 3 of each other, yet give three/],
  ['one crash', 'cycle', (c) => (c.params.f = 1), /2-set agreement is solvable/],
  ['anchors outside their parts', 'cycle', (c) => c.anchors.reverse(), /decide what nobody proposed/],
  ['a vertex in no part', 'cycle', (c) => c.parts[0].pop(), /not a partition/],
])('refutes %s', async (_, name, edit, reason) => {
  expect(await replay(edited(name, edit))).toEqual({ verdict: 'refuted', reason: expect.stringMatching(reason) });
});

it.each([
  [(c) => delete c.scenarios, /damaged at scenarios/],
  [(c) => (c.version = 3), /does not know that version/],
  [(c) => (c.setting = 'partial'), /damaged at setting/],
  [(c) => (c.forced[0].steps[0].multiplier = '1/0'), /expected an exact number/],
  [(c) => (c.views[0].hears[1] = -1), /damaged at views.0.hears.1/],
  [(c) => (c.scenarios[0].late = []), /damaged at scenarios.0/],
])('refuses a damaged certificate (%#)', async (edit, message) => {
  await expect(replay(edited('helly', edit))).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
});
