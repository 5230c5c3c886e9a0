import { readFileSync } from 'node:fs';
import {
  agreement,
  check,
  haltingRule,
  repeat,
  replay,
  round,
  roundsModel,
  termination,
  validity,
  witnessOverlap,
} from 'helly-check';
import { expect } from 'vitest';
import { resolveParams } from '../../src/api/resolve-params.js';
import { holdsAt } from '../../src/exact/formula.js';
import { infer } from '../../src/proof/check.js';
import { subjectAmong } from '../../src/proof/subjects.js';
import { scratch } from '../support/helly.js';

export const HALTING = ['no-early-stop', 'halting'];
export const OUTPUTS = ['validity', 'agreement', 'termination'];

/** A model that has only a halting rule. */
export const ruled = (rule) => ({ name: 'ruled', parts: (params) => [haltingRule(params, rule(params))] });

/** The properties of a rule whose side conditions hold, with exactly so many processes faulty. */
export function provedByClosedForm(rule, { n, f, faulty }) {
  const model = ruled(() => rule);
  const params = resolveParams(model, { n, f });
  const subject = subjectAmong(model.parts(params), { params, faults: faulty });
  const casesOf = (property) => infer({ kind: 'halting rule', property }, 'counted halts', {}, subject).cases;
  return HALTING.filter((property) => casesOf(property).every(({ goal }) => holdsAt(goal, {})));
}

export const sound = ({ n, f }) => ({ quorum: n - f, announces: 'after round R', accepts: "r' < r", needs: f + 1 });

/** Scalar approximate agreement, as a user might write it. */
export const midpoints = ({ contract = witnessOverlap, plus = 0, rule = undefined } = {}) =>
  roundsModel({
    name: 'midpoints',
    defaults: ({ f }) => ({ n: 3 * f + 1, d: 1 }),
    protocol({ f }, space) {
      const update = (view) => space.midpointAlong(space.safeArea(view, f), 0);
      const estimate = { spread: 'diameter', rate: '1/2', plus, atLeast: 1 };
      return {
        phases: [round({ contract, update, estimate }), repeat(round({ contract, update }))],
        properties: [validity, agreement, termination],
      };
    },
    also: rule && ((params) => [haltingRule(params, rule(params))]),
  });

/** The one result of a check that must be violated, with its trace, which is replayed from its file. */
export async function violation(model, options) {
  const [result] = (await check(model, { out: scratch, ...options })).results;
  expect(result.verdict).toBe('violated');
  expect(await replay(result.counterexample, { model })).toMatchObject({ verdict: 'confirmed' });
  return { ...result, trace: JSON.parse(readFileSync(result.counterexample, 'utf8')) };
}
