import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { always, check, eventually, replay, systemModel, UsageError } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { mutant } from '../support/mutant.js';
import { ROOT, scratch, scratchFile, verdicts } from '../support/helly.js';
import { midpoints, OUTPUTS, sound, violation } from './support.js';

const engine = 'simulate';
const BOUNDED = { validity: 'bounded', agreement: 'bounded', termination: 'bounded' };

describe('the whole stack', () => {
  test('gives every property a verdict, and none is a proof', async () => {
    const found = await verdicts('mendes-herlihy', { engine, runs: 1, d: 1 });
    expect(Object.values(found)).toEqual(Array(7).fill('bounded'));
  });

  test('is the same for one seed, and differs for another', async () => {
    const scopeOf = async (seed) =>
      (await check('validated', { engine, runs: 5, seed, property: 'validity' })).results[0].scope;
    const messages = async (seed) => /\((.*) messages\)/.exec(await scopeOf(seed))[1];
    expect(await messages(1)).toBe(await messages(1));
    expect(await messages(2)).not.toBe(await messages(1));
  });

  test('takes the inputs, and runs longer for a smaller ε', async () => {
    const work = async (inputs, epsilon) =>
      (await check('validated', { engine, runs: 1, inputs, epsilon, faulty: [], property: 'agreement' })).stats
        .transitions;
    const [same, apart] = [Array(4).fill(['1']), [['0'], ['1'], ['2'], ['3']]];
    expect(await work(same, '1/10')).toBeLessThan(await work(apart, '1/10'));
    expect(await work(apart, '1/10')).toBeLessThan(await work(apart, '1/1000'));
  });

  test('says which parts were ideal', async () => {
    const [{ scope, assumes }] = (await check('convex-hull', { engine, runs: 2, property: 'validity' })).results;
    expect(scope).toContain('stable vector and the decision to stop left to an ideal service');
    expect(assumes.map(({ name }) => name)).toEqual(['stable vector']);
  });

  test('shrinks a safe area that trims too few to a few steps, each of which is needed', async () => {
    const model = await mutant('mendes-herlihy', "safeArea(V, 'f')", "safeArea(V, 'f - 1')");
    const { trace } = await violation(model, { engine, d: 1, property: 'validity' });
    expect(trace.level).toBe('messages');
    expect(trace.steps.length).toBeLessThanOrEqual(5);
    expect(new Set(trace.inputs.map(String)).size).toBeLessThanOrEqual(2);
    for (const at of trace.steps.keys()) {
      const shorter = scratchFile('shorter.json', { ...trace, steps: trace.steps.toSpliced(at, 1) });
      expect((await replay(shorter, { model })).verdict).toBe('refuted');
    }
  });

  test('shrinks rounds without witnesses to a few deliveries', async () => {
    const model = await mutant('mendes-herlihy', 'contract: witnessOverlap', 'contract: witnessReports');
    const { trace } = await violation(model, { engine, d: 1, epsilon: '1/4', property: 'agreement' });
    expect(trace.steps.length).toBeLessThanOrEqual(8);
  });

  test('does not pass termination while runs will not stop', async () => {
    const model = midpoints({ rule: (params) => ({ ...sound(params), needs: params.n + 1 }) });
    expect(await verdicts(model, { engine, runs: 2, faulty: [], property: 'termination' })).toEqual({
      termination: 'inconclusive',
    });
  });
});

describe("a user's model", () => {
  test.each([undefined, sound])('passes with the halting rule %o', async (rule) => {
    expect(await verdicts(midpoints({ rule }), { engine, runs: 5, property: OUTPUTS })).toEqual(BOUNDED);
  });
});

describe('random walks', () => {
  const counter = systemModel({
    name: 'counter',
    system: () => ({
      initial: () => [0],
      actions: (x) => (x < 4 ? ['up', 'reset'] : ['reset']),
      next: (x, action) => (action === 'up' ? x + 1 : 0),
      properties: [always('small', (x) => x < 4), always('natural', (x) => x >= 0), eventually('large', (x) => x > 4)],
    }),
  });

  test('shrink a failure of a plain system, and find a loop', async () => {
    expect((await violation(counter, { engine, property: 'small' })).trace.steps).toEqual(Array(4).fill('up'));
    expect((await violation(counter, { engine, property: 'large' })).trace.loop).toBeDefined();
    expect(await verdicts(counter, { engine, runs: 5, property: 'natural' })).toEqual({ natural: 'bounded' });
  });
});

test.each([{ engine, runs: 0 }, { engine, runs: 1.5 }, { runs: 5 }])('%o is refused', async (options) => {
  await expect(check('validated', options)).rejects.toThrow(UsageError);
});

describe('a saved run of the stack', () => {
  const path = join(ROOT, 'test/stack/samples/coordinatewise.json');
  const saved = JSON.parse(readFileSync(path, 'utf8'));
  const lie = saved.steps.find(({ kind }) => kind === 'lie');

  test('is confirmed, and can be drawn', async () => {
    const [html, itf] = [join(scratch, 'run.html'), join(scratch, 'run.itf.json')];
    expect(await replay(path, { html, itf })).toMatchObject({ verdict: 'confirmed', written: [html, itf] });
  });

  test.each([
    ['without its lies', saved.steps.filter(({ kind }) => kind !== 'lie'), /holds at the end/],
    ['with an honest liar', [{ ...lie, process: (lie.process + 1) % 5 }], /is honest/],
    ['with a lie that is no point', [{ ...lie, value: ['x'] }], /not a value/],
    ['with a lie in a later round', [{ ...lie, round: [0, 9] }], /nobody has sent/],
    ['with a clock', [{ kind: 'wait', ticks: 1 }], /asynchronous/],
    ['with a halt', [{ kind: 'halt', process: lie.process, phase: 0, round: 1 }], /no halt messages/],
    ['with no such phase', [{ kind: 'deliver', through: [1, 1] }], /not a delivery/],
    ['with an unknown field', [{ kind: 'deliver', through: [0, 1], hold: [] }], /not a delivery/],
  ])('%s is refuted', async (_, steps, reason) => {
    expect(await replay(scratchFile('run.json', { ...saved, steps }))).toEqual({
      verdict: 'refuted',
      reason: expect.stringMatching(reason),
    });
  });
});
