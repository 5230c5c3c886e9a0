import fc from 'fast-check';
import { check, reliableBroadcast, repeat, round, roundsModel, validity, witnessOverlap } from 'helly-check';
import { expect, test } from 'vitest';
import { builtIn, builtInNames } from '../../src/api/catalogue.js';
import { resolveParams } from '../../src/api/resolve-params.js';
import { drive } from '../../src/engines/rounds/simulate/stack/drive.js';
import { plansFor } from '../../src/engines/rounds/simulate/stack/plans.js';
import { Budget } from '../../src/kernel/budget.js';
import { breaches } from '../../src/protocol/contract.js';
import { StackMachine } from '../../src/protocol/rounds/stack/machine.js';
import { verdicts } from '../support/helly.js';
import { mutant } from '../support/mutant.js';
import { isFixedSeed } from '../support/seed.js';
import { midpoints, OUTPUTS, sound, violation } from './support.js';

const engine = 'simulate';

test('every round-level model in R^d passes at its smallest instance, but for what its paper rules out', async () => {
  const simulated = [];
  for (const name of builtInNames()) {
    const model = await builtIn(name);
    if (!model.takes?.includes('d') || model.takes.includes('graph')) continue;
    const given = model.takes.includes('network') ? { network: 'async' } : {};
    if (model.parts(resolveParams(model, given))[0].kind !== 'rounds') continue;
    const agreement = name === 'hull-optimization' ? 'violated' : 'bounded';
    const found = await verdicts(name, { engine, runs: 15, property: OUTPUTS });
    expect({ name, ...found }).toEqual({ name, validity: 'bounded', agreement, termination: 'bounded' });
    simulated.push(name);
  }
  expect(simulated.length).toBeGreaterThan(10);
});

test.each([
  ['mendes-herlihy', {}],
  ['validated', { f: 2 }],
  ['hybrid-approximate', { ts: 1, ta: 0, network: 'sync', epsilon: '1/2' }],
  ['vaidya-garg-exact', {}],
  ['vaidya-garg-simple-sync', {}],
  ['vaidya-garg-simple-async', {}],
  ['convex-hull', {}],
])('the views of %s at %o keep the contracts, and replay alike', async (name, given) => {
  const model = await builtIn(name);
  const params = resolveParams(model, given);
  const [part] = model.parts(params);
  let differing = 0;
  const keepsContracts = async (plan) => {
    const { run, messages } = await drive(part, { params, budget: new Budget() }, plan);
    const machine = new StackMachine(part.system(run).stack);
    for (const step of run.steps) machine.take(step);
    expect(machine.environment.network.delivered).toBe(messages);
    const honest = (entries) => entries.map((entry, p) => (plan.faulty.includes(p) ? null : entry));
    for (const phase of part.protocol.phases.keys()) {
      for (let round = 1; machine.environment.sampleAt([phase, round]); round++) {
        const { rules, sent, views } = machine.environment.exchangeAt([phase, round]);
        expect([...breaches(rules, { sent: honest(sent), views: honest(views) })]).toEqual([]);
        if (new Set(honest(views).filter(Boolean).map(String)).size > 1) differing++;
      }
    }
  };
  await fc.assert(fc.asyncProperty(plansFor(params), keepsContracts), { numRuns: 40, unbiased: true });
  if (isFixedSeed) expect(differing > 0).toBe(name !== 'vaidya-garg-exact');
});

test.each([
  ['mendes-herlihy', "safeArea(V, 'f')", "safeArea(V, 'f - 1')", { f: 2, property: 'validity' }],
  ['mendes-herlihy', 'contract: witnessOverlap', 'contract: witnessReports', { property: 'agreement' }],
  ['hybrid-approximate', 'max(${k}, ta)', 'ta', { ts: 1, ta: 0, network: 'sync', property: 'validity' }],
])('%s with "%s" as "%s" is caught', async (name, before, after, options) => {
  await violation(await mutant(name, before, after), { engine, ...options });
});

test('with real values too, a process that tests its halts only between rounds is left waiting', async () => {
  const { story } = await violation('mendes-herlihy', {
    engine,
    variant: 'whole-rounds',
    d: 1,
    property: 'termination',
  });
  expect(story.at(-1)).toMatch(/no honest message is on its way/);
});

test.each([
  ['an estimate that is too low', { plus: -4, rule: sound }],
  ['too low an estimate and no halting rule', { plus: -4 }],
  ['a halting rule that the faulty can meet', { rule: (params) => ({ ...sound(params), needs: 1 }) }],
  ['no witnesses', { contract: reliableBroadcast }],
])("a user's model breaks agreement with %s", async (_, options) => {
  await violation(midpoints(options), { engine, epsilon: '1/16', property: 'agreement' });
});

test("random walks pass Bracha's broadcast, and break it at n = 3f", async () => {
  const options = { engine, network: 'async', property: 'agreement' };
  expect(await verdicts('bracha', { ...options, runs: 5 })).toEqual({ agreement: 'bounded' });
  expect((await violation('bracha', { ...options, n: 3 })).trace.steps.length).toBeLessThanOrEqual(8);
});

test('the scope owns up to runs in which the values grew too long to keep apart', async () => {
  const model = roundsModel({
    name: 'long-winded',
    defaults: () => ({ d: 1 }),
    protocol(_, space) {
      const creep = (from, to, times) => (times === 0 ? from : space.mean([creep(from, to, times - 1), to]));
      const update = (view) => creep(view[0], space.midpointAlong(space.safeArea(view, 1), 0), 300);
      return { phases: [repeat(round({ contract: witnessOverlap, update }), { times: 3 })], properties: [validity] };
    },
  });
  const [{ scope }] = (await check(model, { engine, n: 4, faulty: [], runs: 10 })).results;
  expect(scope).toMatch(/in \d+ the views were made to coincide/);
});

test('the simulator finds a process stuck below the resilience', async () => {
  const { story } = await violation('mendes-herlihy', { engine, n: 4, property: 'termination' });
  expect(story.at(-1)).toMatch(/safe area .* is empty/);
});
