import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtIn, builtInNames } from '../../src/api/catalogue.js';
import { resolveParams } from '../../src/api/params.js';
import { drive } from '../../src/engines/simulate/drive.js';
import { plansFor } from '../../src/engines/simulate/plans.js';
import { Budget } from '../../src/kernel/budget.js';
import { breaches } from '../../src/protocol/contract.js';
import { Machine } from '../../src/protocol/stack/machine.js';
import { mutant } from '../graphs/mutant.js';
import { verdicts } from '../support/helly.js';
import { OUTPUTS, violation } from './support.js';

const engine = 'simulate';

test('every round-level model in R^d passes at its smallest instance, but for what its paper rules out', async () => {
  const simulated = [];
  for (const name of builtInNames()) {
    const model = await builtIn(name);
    if (!model.takes?.includes('d') || model.takes.includes('graph')) continue;
    const network = model.takes.includes('network') ? 'async' : undefined;
    if (model.parts(resolveParams(model, { network }))[0].kind !== 'rounds') continue;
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
    const machine = new Machine(part.system(run).stack);
    for (const step of run.steps) machine.take(step);
    expect(machine.stage.network.delivered).toBe(messages);
    const honest = (entries) => entries.map((entry, p) => (plan.faulty.includes(p) ? null : entry));
    for (const phase of part.protocol.phases.keys()) {
      for (let round = 1; machine.stage.sampleAt([phase, round]); round++) {
        const { rules, sent, views } = machine.stage.exchangeAt([phase, round]);
        expect([...breaches(rules, { sent: honest(sent), views: honest(views) })]).toEqual([]);
        if (new Set(honest(views).filter(Boolean).map(String)).size > 1) differing++;
      }
    }
  };
  await fc.assert(fc.asyncProperty(plansFor(params), keepsContracts), { numRuns: 40, unbiased: true });
  expect(differing > 0).toBe(name !== 'vaidya-garg-exact');
});

test.each([
  ['mendes-herlihy', 'safeArea(V, t)', 'safeArea(V, t - 1)', { f: 2, property: 'validity' }],
  ['mendes-herlihy', 'contract: witnessOverlap', 'contract: witnessReports', { property: 'agreement' }],
  ['hybrid-approximate', 'Math.max(k, ta)', 'ta', { ts: 1, ta: 0, network: 'sync', property: 'validity' }],
])('%s with "%s" as "%s" is caught', async (name, before, after, options) => {
  await violation(await mutant(name, before, after), { engine, ...options });
});

test('with real values too, a process that tests its halts only between rounds is left waiting', async () => {
  const { story } = await violation('mendes-herlihy', { engine, variant: 'whole-rounds', d: 1, property: 'termination' });
  expect(story.at(-1)).toMatch(/no honest message is on its way/);
});
