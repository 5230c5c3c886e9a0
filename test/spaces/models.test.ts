import { readFileSync } from 'node:fs';
import { check, replay } from 'helly-check';
import { describe, expect, it } from 'vitest';
import chordal from '../../models/chordal.js';
import flawed from '../../models/chordal-flawed.js';
import consensus from '../../models/convex-consensus.js';
import { helly, ROOT, scratch, scratchFile, verdicts } from '../support/helly.js';
import { mutant } from '../support/mutant.js';

const PROVED = { validity: 'proved', agreement: 'proved', termination: 'proved' };
const PATH = 'monophonic:path:3';
const TRIANGLE = 'geodesic:complete:3';

describe('convex-consensus', () => {
  it.each([
    ['ω ts', { space: TRIANGLE, ts: 2, ta: 0 }, 7],
    ['2 ts + ta', { space: PATH, ts: 2, ta: 1 }, 6],
    ['ω ta + ts', { space: TRIANGLE, ts: 2, ta: 2 }, 9],
  ])('is proved just inside n > %s, and not on it', async (_, options, n) => {
    expect(await check(consensus, options)).toMatchObject({ verdict: 'proved', params: { n } });
    expect(Object.values(await verdicts(consensus, { ...options, n: n - 1 }))).not.toEqual(Object.values(PROVED));
  });

  it('gets stuck on the limits that the Helly number sets', async () => {
    expect(await verdicts(consensus, { space: TRIANGLE, n: 6, ts: 2, ta: 0 })).toMatchObject({
      termination: 'violated',
    });
    expect(await verdicts(consensus, { space: TRIANGLE, n: 8, f: 2 })).toMatchObject({ termination: 'violated' });
  });

  it('checks a product factor by factor, and replays a counterexample in the whole', async () => {
    const twins = `family:${scratchFile('twins.txt', '{x, y}\n{z}')}`;
    const space = `product:${twins}+semilattice:${ROOT}test/spaces/samples/versions.txt`;
    expect(await verdicts(consensus, { space, n: 5 })).toEqual({ ...PROVED, termination: 'violated' });
    expect(await verdicts(consensus, { space, n: 6 })).toEqual(PROVED);
  });

  it('keeps the given inputs in a counterexample', async () => {
    const inputs = [[0, 0], [1, 1], [2, 2], [0, 1]]; // prettier-ignore
    const options = { space: `product:${PATH}+${TRIANGLE}`, n: 4, inputs, out: scratch, property: 'termination' };
    const [{ counterexample }] = (await check(consensus, options)).results;
    expect(JSON.parse(readFileSync(counterexample, 'utf8')).inputs).toEqual(inputs);
  });

  it.each([
    ['k', { f: 1, network: 'async' }],
    ['ta', { ts: 1, ta: 0 }],
  ])('loses validity if it leaves out only %s values', async (trim, options) => {
    const model = await mutant('convex-consensus', 'max(${k}, ta)', trim === 'k' ? '${k}' : trim);
    expect(await verdicts(model, { space: PATH, ...options })).toMatchObject({ validity: 'violated' });
  });
});

describe('chordal', () => {
  it('gets stuck as printed when ts > ta, and only then', async () => {
    const options = { space: PATH, ts: 1, ta: 0 };
    expect(await verdicts(chordal, options)).toEqual(PROVED);
    expect(await verdicts(chordal, { ...options, variant: 'as-printed' })).toMatchObject({ termination: 'violated' });
    expect(await verdicts(chordal, { ...options, variant: 'as-printed', ta: 1 })).toEqual(PROVED);
  });

  it('loses agreement if it takes the first vertex of a clique', async () => {
    const model = await mutant('chordal', 'order.findLast(', 'order.find(');
    expect(await verdicts(model, { space: PATH, f: 2 })).toEqual({ ...PROVED, agreement: 'violated' });
  });

  it('converges if it runs for ever, and loops if it may then pick extreme points', async () => {
    const endless = await mutant('chordal', 'Math.max(1, G.points.length - 1)', 'Infinity');
    expect(await verdicts(endless, { space: PATH })).toEqual(PROVED);
    const rest = 'choose(S); } }); return { phases: [repeat(iteration, { times: Infinity';
    const careless = await mutant('chordal', /choose\(S\.filter[^]*length - 1\)/, rest);
    const [{ counterexample }] = (await check(careless, { space: PATH, property: 'agreement', out: scratch })).results;
    expect(JSON.parse(readFileSync(counterexample, 'utf8')).loop).toBeGreaterThan(0);
    expect(await replay(counterexample, { model: careless })).toMatchObject({ verdict: 'confirmed' });
  });

  it('is only bounded for given inputs, and inconclusive where gather is not known', async () => {
    const verdictOf = async (options) => (await check(chordal, { space: PATH, ...options })).verdict;
    expect(await verdictOf({ inputs: ['0', '2', 2, null], f: 1 })).toBe('bounded');
    expect(await verdictOf({ faulty: [1] })).toBe('proved');
    expect(await verdictOf({ space: 'monophonic:complete:1', n: 3 })).toBe('inconclusive');
    expect(await verdictOf({ maxStates: 10 })).toBe('inconclusive');
    await expect(verdictOf({ inputs: ['0', '2', '7', '1'] })).rejects.toThrow(
      'input of process 2, "7", is not a point',
    );
    await expect(verdictOf({ inputs: ['0', '2', null, null] })).rejects.toThrow('Only a faulty process');
    await expect(verdictOf({ space: 'box:2' })).rejects.toThrow('needs --space monophonic:GRAPH');
  });

  it('refuses a graph that is not chordal, and names a chordless cycle', () => {
    const { status, stderr } = helly('check', 'chordal', '--space', 'monophonic:edges:a-b,b-c,c-d,d-a,d-e');
    expect([status, stderr]).toEqual([
      2,
      'helly: The graph is not chordal: the cycle a - b - c - d - a has no chord.\n',
    ]);
  });
});

describe('chordal-flawed', () => {
  it('loses agreement on a path if ties between centers are broken arbitrarily', async () => {
    expect(await verdicts(flawed, { space: PATH, f: 2 })).toEqual({ ...PROVED, agreement: 'violated' });
    expect(await verdicts(flawed, { space: PATH, f: 2, variant: 'rooted' })).toEqual(PROVED);
  });

  it('loses validity if it leaves out no vertices', async () => {
    expect(await verdicts(flawed, { space: PATH })).toEqual(PROVED);
    const model = await mutant('chordal-flawed', 'G.safeArea(vs, t)', 'G.safeArea(vs, 0)');
    expect(await verdicts(model, { space: PATH })).toMatchObject({ validity: 'violated' });
  });

  it.each([
    ['a tree that is no clique tree', (trace) => (trace.steps[0].chosen.edges = []), 'names no clique tree'],
    ['no choice of a tree', (trace) => trace.steps.shift(), 'names no clique tree'],
    ['a vertex outside its bag', (trace) => (trace.steps.at(-1).heard[4] = { v: '1', b: '[2 3]' }), 'not a value'],
  ])('refutes a trace with %s', async (_, forge, reason) => {
    const trace = JSON.parse(readFileSync(`${ROOT}counterexamples/chordal-flawed-smallest.json`, 'utf8'));
    forge(trace);
    expect(await replay(scratchFile('forged.json', trace), { model: flawed })).toMatchObject({
      verdict: 'refuted',
      reason: expect.stringContaining(reason),
    });
  });
});
