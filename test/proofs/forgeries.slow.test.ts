// Proofs of correct instances are aimed at other instances and at mutants, edited at random, and mended as far as a
// forger can mend them. None may be confirmed for a statement that simulation breaks.
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { check, UsageError } from 'helly-check';
import { expect, test } from 'vitest';
import { RULES } from '../../src/proof/check.js';
import { scratch } from '../support/helly.js';
import { mutant } from '../support/mutant.js';
import { isFixedSeed, SCALE } from '../support/seed.js';
import { mended, replayed, saved } from './forging.js';

const FORGERIES = 100 * SCALE;

const atSizes = (params) => ({ params });
const loosened = (when, example) => ({ when, params: example });
const mutated = (from, to) => ({ mutation: [from, to] });

/** With no estimate, simulation ends a loop when the claimed contraction says so, which no theorem of agreement assumes. */
const overclaimed = (from, to) => ({ ...mutated(from, to), only: 'contraction' });

/** A correct check, and the targets at which its proofs are aimed. */
const FAMILIES = [
  {
    model: 'mendes-herlihy',
    options: { d: 1 },
    properties: ['validity', 'agreement', 'termination', 'contraction'],
    targets: [
      atSizes({ d: 1, n: 5 }),
      atSizes({ d: 1, n: 3 }),
      atSizes({ d: 2, n: 4 }),
      mutated("safeArea(V, 'f')", "safeArea(V, '0')"),
      mutated("safeArea(V, 'f')", "safeArea(V, '2f')"),
      mutated('contract: witnessOverlap', 'contract: witnessReports'),
      overclaimed("contraction('1/2')", "contraction('1/3')"),
    ],
  },
  {
    model: 'coordinatewise',
    options: { allSizes: true },
    properties: ['validity', 'agreement', 'termination', 'contraction'],
    targets: [
      loosened('d = 1 and n > 4f', { n: 5, f: 1, d: 1 }),
      loosened('d = 1 and n >= 3f', { n: 3, f: 1, d: 1 }),
      mutated("safeArea(scalars, 'f')", "safeArea(scalars, 'max(0, f - 1)')"),
      overclaimed("contraction('1/2'", "contraction('1/4'"),
    ],
  },
  {
    model: 'convex-consensus',
    options: {},
    properties: ['validity', 'agreement', 'termination'],
    targets: [atSizes({ n: 4, d: 1 }), atSizes({ n: 4 }), atSizes({ n: 5, d: 3 }), mutated('`max(${k}, ta)`', 'k')],
  },
  {
    model: 'validated',
    options: { d: 1, rounds: 2, epsilon: '1/16' },
    properties: ['validity', 'agreement', 'contraction'],
    targets: [
      atSizes({ epsilon: '1/2' }),
      atSizes({ rounds: 1, epsilon: '1/1000' }),
      mutated('verified: true, update: vote', 'update: vote'),
      overclaimed("contraction('1/2')", "contraction('1/9')"),
    ],
  },
];

const FACTORS = ['0', '1/9', '1/4', '1/3', '1/2', '1', '2', 'below 1', 'f / n', '1 / f', 'sqrt(1/8)', '0 - f'];

const sumsIn = (refutation) => (refutation.sum ? [refutation.sum] : refutation.cases.flatMap(sumsIn));

function leaveToSolver(step) {
  const isOneRound = step.claim.first === step.claim.last;
  if (isOneRound && Object.hasOwn(RULES[step.claim.kind], 'solver')) step.rule = 'solver';
}

/** Each changes one step. `pick` draws from a list, and gives nothing from an empty one. */
const EDITS_OF_LOGIC = [
  (step, pick) => (step.rule = pick(Object.keys(RULES[step.claim.kind]))),
  leaveToSolver,
  (step, pick, steps) => Object.assign(step, structuredClone(pick(steps)), { step: step.step }),
  (step, pick) => 'factor' in step.claim && (step.claim.factor = pick(FACTORS)),
  (step, pick) => 'axis' in step.claim && (step.claim.axis = pick(['all', 'axis', 0, 1, 5])),
  (step, pick) => 'how' in step.claim && Object.assign(step.claim, pick([{ how: 'near' }, { ofView: true }])),
  (step, pick) => ['first', 'last'].forEach((end) => end in step.claim && (step.claim[end] = pick([0, 1, 2, 3]))),
  (step, pick) => (step.choices = { ...step.choices, at: pick([0, 1, 2, 3]) }),
  (step, pick) => (step.choices = { ...step.choices, [pick(['byAxis', 'near', 'isTimed'])]: true }),
  // One factor is put for another throughout, so that the premises still fit.
  (_, pick, steps) => {
    const [old, factor] = [pick(steps.flatMap(({ claim }) => claim.factor ?? [])), pick(FACTORS)];
    for (const { claim, choices } of steps) {
      if (old && claim.factor === old) claim.factor = factor;
      if (choices?.factors) choices.factors = choices.factors.map((each) => (each === old ? factor : each));
    }
  },
];

/** These are made after the mending, which would undo them. */
const EDITS_OF_EVIDENCE = [
  (step) => step.premises.pop(),
  (step, pick, steps) => (step.premises = step.premises.map(() => pick(steps).step)),
  (step) => step.refutations.pop(),
  (step, pick) => pick(step.refutations)?.cases?.pop(),
  (step, pick) => pick(step.refutations.flatMap(sumsIn))?.pop(),
  (step, pick) => pick(step.refutations.flatMap(sumsIn).flat())?.splice(0, 1, pick(['0', '-1', '2', '1000'])),
  (step, pick, steps) => {
    const others = [{ sum: [] }, { choice: 0, cases: [] }, ...steps.flatMap(({ refutations }) => refutations)];
    step.refutations = step.refutations.map(() => structuredClone(pick(others)));
  },
];

/** For each property and target: the proof with its header changed, and whether simulation breaks that statement. */
async function aimsOf({ model: name, options, properties, targets }) {
  const aims = [];
  const proofs = [];
  for (const property of properties) proofs.push(await saved(name, { ...options, property }));
  for (const { params, when, mutation, only } of [{}, ...targets]) {
    const model = mutation ? await mutant(name, ...mutation) : name;
    for (const [at, property] of properties.entries()) {
      if (only && property !== only) continue;
      const original = proofs[at];
      const { n, f } = params ?? {};
      const proof = original.allSizes
        ? { ...original, allSizes: { ...original.allSizes, ...(when && { when, example: { n, f } }) } }
        : { ...original, params: { ...original.params, ...params } };
      const instance = { ...proof.params, ...proof.allSizes?.example };
      const { verdict } = await check(model, { ...instance, property, engine: 'simulate', runs: 20, out: scratch });
      aims.push({
        model,
        proof,
        isBroken: verdict === 'violated',
        about: JSON.stringify([property, instance, mutation]),
      });
    }
  }
  return aims;
}

async function verdictOn(proof, model) {
  // The test runner gives up on a test that never pauses.
  await setImmediate();
  try {
    return (await replayed(proof, { model })).verdict;
  } catch (error) {
    if (error instanceof UsageError) return 'damaged';
    throw error;
  }
}

test.each(FAMILIES)('no forged proof of $model is confirmed for a statement that simulation breaks', async (family) => {
  const aims = await aimsOf(family);
  const seen = { broken: 0, stoppedByLogic: 0, harmless: 0, inconclusive: 0 };
  for (const { model, proof, about } of aims.filter((aim) => aim.isBroken)) {
    const { verdict, reason } = await replayed(await mended(proof, model), { model });
    expect(verdict, about).toBe('refuted');
    if (!reason.includes('the proof takes it that')) seen.stoppedByLogic++;
    const vouched = structuredClone(proof);
    for (const step of vouched.derivations.flatMap(({ steps }) => steps)) leaveToSolver(step);
    const outcome = await verdictOn(await mended(vouched, model), model);
    expect(outcome, about).not.toBe('confirmed');
    if (outcome === 'inconclusive') seen.inconclusive++;
  }
  const forging = fc.asyncProperty(fc.noShrink(fc.noBias(fc.infiniteStream(fc.nat()))), async (numbers) => {
    const pick = (items) => items[numbers.next().value % items.length];
    const wantsBroken = pick([true, false]);
    const { model, proof: aimed, isBroken, about } = pick(aims.filter((aim) => aim.isBroken === wantsBroken));
    const edited = (proof, edits, counts) => {
      const copy = structuredClone(proof);
      for (let left = pick(counts); left > 0; left--) {
        const { steps } = pick(copy.derivations);
        pick(edits)(pick(steps), pick, steps);
      }
      return copy;
    };
    const illogical = edited(aimed, EDITS_OF_LOGIC, [1, 1, 2, 3]);
    const verdict = await verdictOn(edited(await mended(illogical, model), EDITS_OF_EVIDENCE, [0, 0, 1]), model);
    if (isBroken) expect(verdict, about).not.toBe('confirmed');
    seen.broken += Number(isBroken);
    seen.harmless += Number(verdict === 'confirmed' && JSON.stringify(illogical) !== JSON.stringify(aimed));
  });
  await fc.assert(forging, { numRuns: FORGERIES });
  if (!isFixedSeed) return;
  expect(seen.stoppedByLogic).toBe(aims.filter(({ isBroken }) => isBroken).length);
  expect(seen.stoppedByLogic).toBeGreaterThanOrEqual(3);
  expect(seen.broken).toBeGreaterThan(FORGERIES / 3);
  expect(seen.harmless).toBeGreaterThan(0);
  // Z3's word counts for nothing where sizes are free.
  expect(seen.inconclusive > 0).toBe(!family.options.allSizes);
});
