// Tools for saving a proof, editing it, and replaying the result.
import { readFileSync } from 'node:fs';
import { check, replay } from 'helly-check';
import { expect } from 'vitest';
import { loadModel } from '../../src/api/catalogue.js';
import { instances } from '../../src/api/check-options.js';
import { freeInstanceOf, scopesOf } from '../../src/api/free-instance.js';
import { resolveParams } from '../../src/api/resolve-params.js';
import { discharge } from '../../src/engines/shared/refute.js';
import { FormulaError } from '../../src/exact/formula.js';
import { Unprovable } from '../../src/guard/free-sizes.js';
import { keyOf, toJson } from '../../src/kernel/data.js';
import { denialOf, flawIn } from '../../src/proof/arithmetic/refutation.js';
import { infer, supportOf } from '../../src/proof/check.js';
import { Inapplicable } from '../../src/proof/reading/subject.js';
import { subjectAmong } from '../../src/proof/subjects.js';
import { scratch, scratchFile } from '../support/helly.js';
import { beside } from './samples/samples.js';

export const samplePath = (name) => beside(`${name}-v1.json`);

export const sample = (name) => JSON.parse(readFileSync(samplePath(name), 'utf8'));

/** The contents of the proof that a check saves. */
export async function saved(model, options = {}) {
  const { results } = await check(model, { ...options, saveProof: true, out: scratch });
  expect(results.filter(({ proof }) => !proof)).toEqual([]);
  return JSON.parse(readFileSync(results[0].proof, 'utf8'));
}

export const replayed = (proof, options) => replay(scratchFile('proof.json', proof), options);

export const stepBy = (proof, rule) => proof.derivations[0].steps.find((step) => step.rule === rule);

function subjectsOf(model, { params, allSizes, faults }) {
  const scopes = allSizes
    ? scopesOf(model, freeInstanceOf(model, params, allSizes.when))
    : instances(model, resolveParams(model, params)).map((each) => ({ params: each, faults }));
  return scopes.map((scope) => subjectAmong(model.parts(scope.params), scope));
}

function inferenceOf({ claim, rule, choices = {} }, subject) {
  try {
    return infer(claim, rule, choices, subject);
  } catch (error) {
    if ([Inapplicable, Unprovable, FormulaError].some((kind) => error instanceof kind)) return undefined;
    throw error;
  }
}

/** For each side condition, its old refutation if that still works, or else a new one if there is one. */
const refuted = (cases, old) =>
  cases.map((each, at) => {
    const kept = old[at] ?? { sum: [] };
    return flawIn(denialOf(each), kept) ? (toJson(discharge(each).refutation) ?? kept) : kept;
  });

/**
 * Does all that a forger can do without touching a claim or a rule. Each step reads what the model says, names the
 * steps that give its premises, and has a refutation wherever one exists. Only the logic is then left to object.
 */
export async function mended(proof, named = proof.model) {
  const subjects = subjectsOf(await loadModel(named), proof);
  const derivations = proof.derivations.map(({ steps: old, conclusions, network }, at) => {
    const inferences = old.map((step) => inferenceOf(step, subjects[at]));
    const steps = old.map((step, k) => {
      if (!inferences[k]) return step;
      const { reads, premises, cases = [] } = inferences[k];
      const numberOf = (premise, place) =>
        old.findIndex(({ claim }) => keyOf(claim) === keyOf(premise)) + 1 || (step.premises[place] ?? 1);
      return { ...step, reads, premises: premises.map(numberOf), refutations: refuted(cases, step.refutations) };
    });
    const founded = ({ step, foundations }) => {
      if (inferences.includes(undefined)) return { step, foundations };
      const cases = supportOf(step, steps, inferences).foundations;
      const facts = subjects[at].facts;
      return {
        step,
        foundations: refuted(
          cases.map((each) => ({ ...each, facts })),
          foundations,
        ),
      };
    };
    return { network, steps, conclusions: conclusions.map(founded) };
  });
  return { ...proof, derivations };
}
