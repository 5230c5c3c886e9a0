import { always, eventually, processModel, range, sameData } from 'helly-check';
import { expect, it } from 'vitest';
import bv from '../../examples/bv-broadcast.js';
import toueg from '../../examples/srikanth-toueg.js';
import bracha from '../../models/bracha.js';
import { dischargeLinear } from '../../src/engines/processes/general/refute-linear.js';
import { Budget } from '../../src/kernel/budget.js';
import { flawInProof, ThresholdProtocol } from '../../src/proof/thresholds/claim.js';
import { edited, mutant } from '../explore/mutants.js';
import { freeSizes, general, verdictsIn } from './general.js';

it.each([
  ['bracha', bracha, ['validity', 'agreement', 'totality', 'termination']],
  ['srikanth-toueg', toueg, ['correctness', 'unforgeability', 'relay']],
  ['bv-broadcast', bv, ['obligation', 'justification', 'uniformity', 'termination']],
])('proves %s for every n > 3f, and not for n >= 3f', async (_, model, properties) => {
  const checked = { verdict: 'proved', evidence: 'checked', covers: expect.stringMatching(/^for every n > 3f, /) };
  expect(await general(model)).toMatchObject(Object.fromEntries(properties.map((name) => [name, checked])));
  const suspects = Object.values(await general(model, { when: 'n >= 3f' })).flatMap((each) => each.suspects ?? []);
  expect(suspects.length).toBeGreaterThan(0);
  for (const { n, f } of suspects) expect(n).toBe(3 * f);
});

it("proves Bracha's broadcast with the thresholds of his own paper", async () => {
  const ready = (inbox) => inbox.quorum('echo', 'floor((n + f) / 2) + 1') ?? inbox.quorum('ready', 'f + 1');
  const output = (inbox) => inbox.quorum('ready', '2f + 1');
  const model = edited(edited(bracha, 'ready', { upon: ready }), 'output', { upon: output });
  expect(new Set(Object.values(verdictsIn(await general(model))))).toEqual(new Set(['proved']));
});

it('proves properties in the ways that they are commonly written', async () => {
  const properties = [
    ({ honestOutputs }) => new Set(honestOutputs).size <= 1,
    ({ honestOutputs: [first, ..._] }) => first !== 'c',
    ({ honest, outputs }) =>
      honest.every((p) => honest.every((q) => !outputs[p] || !outputs[q] || outputs[p] === outputs[q])),
    (w) => w.faulty.includes(0) || w.honestOutputs.every((v) => sameData(v, w.inputs[0])),
    (w) => w.outputs.every((v, p) => v === null || !w.faulty.includes(p)),
    (w) => w.honest.length + w.faulty.length === w.count('n'),
    (w) => [...new Set(w.outputs.filter(Boolean))].length < 2,
    ({ honest, outputs }) => {
      for (const p of honest) {
        if (outputs[p] === null) continue;
        for (const v of Array.from(new Set(outputs))) if (v !== null && v !== outputs[p]) return false;
      }
      return true;
    },
    function named(w) {
      const [first] = w.honestOutputs;
      if (first === undefined) return true;
      return ['a', 'b'].includes(first) && w.honestInputs?.[0] !== `${first}!`;
    },
  ].map((holds, at) => always(`${at}`, holds));
  const verdicts = verdictsIn(await general(mutant(bracha, () => ({ properties }))));
  // Only the rest of a list is beyond it.
  expect(Object.values(verdicts)).toEqual(properties.map((_, at) => (at === 1 ? 'inconclusive' : 'proved')));
});

it('proves a protocol under crashes, whose rules share a state', async () => {
  const relay = processModel({
    name: 'uniform-broadcast',
    protocol: ({ n }, rule) => ({
      faults: 'crash',
      symmetry: { processes: range(n).slice(1) },
      inputs: (p) => (p === 0 ? ['a', 'b'] : []),
      messages: { value: {} },
      initial: () => ({ value: null }),
      rules: [
        rule('relay', {
          upon: (inbox, me) => me.input ?? inbox.quorum('value', 1),
          run(me, v) {
            for (const type of ['value']) me.broadcast(type, v);
            me.state.value = v;
          },
        }),
        rule('deliver', {
          upon: (inbox, me) => inbox.atLeast('value', 'f + 1') && me.state.value,
          run: (me, v) => me.output(v),
        }),
      ],
      properties: [
        always('uniformity', (w) => !w.quiet || w.outputs.every((v) => v === null) || w.done),
        eventually('termination', (w) => w.faulty.includes(0) || w.done),
      ],
      covers: 'values are only passed on',
    }),
  });
  expect(verdictsIn(await general(relay, { when: 'n > 2f' }))).toEqual({ uniformity: 'proved', termination: 'proved' });
  expect(verdictsIn(await general(relay, { when: 'n >= 2f' }))).toMatchObject({ termination: 'inconclusive' });
});

it('accepts a proof only for its own claim', () => {
  const claimWhere = (when) => {
    const params = freeSizes('async');
    const [part] = bracha.parts(params);
    return new ThresholdProtocol(part, { params, when }).claimOf(part.instance.properties[1]);
  };
  const claim = claimWhere('n > 3f');
  const proof = claim.obligations.map((each) => ({ supported: [], ...dischargeLinear(each, new Budget()) }));
  expect(flawInProof(claim, proof)).toBeUndefined();
  expect(flawInProof(claim, proof.slice(1))).toContain('one refutation for each case');
  expect(flawInProof(claimWhere('n >= 3f'), proof)).toContain('do not sum');
});
