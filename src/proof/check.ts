// The proof checker. A prover searches, and what it finds is data: a derivation, in which each step
// applies a rule to a claim. The checker believes none of it. It applies each rule again, to the model
// itself, and demands an earlier step for each premise and a refutation for each side condition.
//
//   claim.ts, scope.ts   what a step can claim, and for which sizes
//   reading/             the model, as terms and counts
//   rules/               the rules, by subject; docs/proved.md has the argument for each
//   arithmetic/          side conditions, and their refutations
//   assumptions.ts       what a theorem takes for granted
//   file.ts              the saved form
import { FormulaError } from '../exact/formula.js';
import { hasFreeSizes, Unprovable } from '../guard/free-sizes.js';
import { keyOf } from '../kernel/data.js';
import { IllegalRun } from '../kernel/errors.js';
import type { Assumption } from '../kernel/verdict.js';
import { denialOf, flawIn, type Obligation, type Refutation } from './arithmetic/refutation.js';
import type { Lemma, Choices, Claim, Foundation, Inference, Rule } from './claim.js';
import { Inapplicable, need, only, roundsIn, type Subject } from './reading/subject.js';
import { agreement, atOnce, cleanRound, contraction, eachAxis, fixedLength, loop } from './rules/convergence.js';
import { estimates, reach } from './rules/estimates.js';
import { diameters, equalViews, inTurn, means, midpoints, noWider, subsets, zeroOne } from './rules/gaps.js';
import { countedHalts } from './rules/halting.js';
import { byCounting, depth, helly, ofViewAlone, reading, strays } from './rules/hulls.js';
import { closeMinima, commonView, everyStep, hullInduction } from './rules/invariants.js';
import { wellFormed } from './rules/legal.js';
import { despiteAbsences, ruleAlone, singleRounds } from './rules/theorem.js';

/** Not a rule: the lemma is taken on Z3's word. A derivation with such a step is not `checked`. */
export const SOLVER = 'solver';

function bySolver(lemma: Lemma, { params }: Subject): Inference {
  need(!hasFreeSizes(params), 'the solver is asked only at a fixed size');
  need(lemma.first === lemma.last, 'the solver is asked about one round at a time');
  return byCounting(lemma, []);
}

/** For each kind of claim, its rules by name. */
export const RULES = {
  reading: { reading },
  legal: { 'well formed': wellFormed },
  defined: { helly, [SOLVER]: bySolver },
  deterministic: { 'view alone': ofViewAlone },
  confined: { strays, [SOLVER]: bySolver },
  contains: { depth, [SOLVER]: bySolver },
  gap: {
    'equal views': equalViews,
    midpoints,
    diameters,
    means,
    subsets,
    'zero-one': zeroOne,
    'no wider': noWider,
    'in turn': inTurn,
    [SOLVER]: bySolver,
  },
  enough: { reach },
  converges: { loop, 'at once': atOnce, 'clean round': cleanRound, 'each axis': eachAxis },
  'halting rule': { 'counted halts': countedHalts },
  'in step': {
    'hull induction': hullInduction,
    'every step': everyStep,
    agreement,
    'fixed length': fixedLength,
    contraction,
    estimates,
    'common view': commonView,
    'close minima': closeMinima,
  },
  theorem: { 'despite absences': despiteAbsences, 'single rounds': singleRounds, 'rule alone': ruleAlone },
} as const satisfies { [K in Claim['kind']]: Record<string, Rule<K>> };

export interface Step {
  readonly claim: Claim;
  readonly rule: string;
  readonly choices?: Choices;
  /** What the rule read in the model. */
  readonly reads?: readonly string[];
  /** The numbers of the earlier steps that give its premises. Steps are numbered from 1. */
  readonly premises: readonly number[];
  /** One for each side condition. */
  readonly refutations: readonly Refutation[];
}

/** A step that claims a theorem, with a refutation for each condition on which its assumptions rest. */
export interface Conclusion {
  readonly step: number;
  readonly foundations: readonly Refutation[];
}

export interface Derivation {
  readonly steps: readonly Step[];
  readonly conclusions: readonly Conclusion[];
}

/** The claim without what makes no difference to it, so that equal claims have equal keys. */
export function normalised(claim: Claim, subject: Subject): Claim {
  if (!('first' in claim && 'last' in claim)) return claim;
  const { missed = Infinity, distrusts, ...rest } = claim;
  need(claim.first <= claim.last && claim.last < subject.rounds.length, 'the protocol has no such rounds');
  const isWeakened = roundsIn(claim).some((at) => at >= missed && subject.guarantees(only(at)).allHonest);
  return { ...rest, ...(isWeakened && { missed }), ...(distrusts && { distrusts }) };
}

const distinct = <T>(items: T[]): T[] => [...new Map(items.map((item) => [keyOf(item), item])).values()];

/** Applies a rule. Throws `Inapplicable` or `Unprovable` if it cannot give the claim. */
export function infer(claim: Claim, rule: string, choices: Choices, subject: Subject): Inference {
  const rules = RULES[claim.kind] as Record<string, (claim: never, subject: Subject, choices: Choices) => Inference>;
  need(Object.hasOwn(rules, rule), `there is no such rule for a claim of the kind "${claim.kind}"`);
  const { premises = [], ...rest } = rules[rule](normalised(claim, subject) as never, subject, choices);
  return { ...rest, premises: distinct(premises.map((premise) => normalised(premise, subject))) };
}

/** All that a step rests on, through its premises. */
export interface Support {
  readonly assumes: readonly Assumption[];
  readonly foundations: readonly Foundation[];
  /** The numbers of those steps, its own among them. */
  readonly steps: readonly number[];
  /** How many of them rest on Z3's word. */
  readonly solverSteps: number;
}

/** `inferences` has one for each step. */
export function supportOf(step: number, steps: readonly Step[], inferences: readonly Inference[]): Support {
  const reached = new Set([step]);
  for (const each of reached) for (const premise of steps[each - 1].premises) reached.add(premise);
  const used = [...reached].map((each) => inferences[each - 1]);
  return {
    assumes: distinct(used.flatMap(({ assumes = [] }) => assumes)),
    foundations: distinct(used.flatMap(({ foundations = [] }) => foundations)),
    steps: [...reached].sort((a, b) => a - b),
    solverSteps: [...reached].filter((each) => steps[each - 1].rule === SOLVER).length,
  };
}

function requireRefuted(
  cases: readonly (Obligation & { otherwise: string })[],
  refutations: readonly Refutation[],
): void {
  need(
    refutations.length === cases.length,
    `it has ${refutations.length} refutations for ${cases.length} side conditions`,
  );
  for (const [at, obligation] of cases.entries()) {
    const flaw = flawIn(denialOf(obligation), refutations[at]);
    need(!flaw, `it does not rule out that ${obligation.otherwise}: ${flaw}`);
  }
}

function checkStep(step: Step, earlier: readonly Step[], subject: Subject): Inference {
  const inference = infer(step.claim, step.rule, step.choices ?? {}, subject);
  const { reads = [], premises = [], cases = [] } = inference;
  for (let at = 0; at < Math.max(reads.length, step.reads?.length ?? 0); at++) {
    const [theirs, ours] = [step.reads?.[at] ?? 'nothing more', reads[at] ?? 'nothing more'];
    need(theirs === ours, `the proof takes it that ${theirs}, but the model says that ${ours}`);
  }
  need(
    step.premises.length === premises.length,
    `it names ${step.premises.length} premises, and the rule has ${premises.length}`,
  );
  for (const [at, premise] of premises.entries()) {
    const named = earlier[step.premises[at] - 1];
    need(
      named && keyOf(named.claim) === keyOf(premise),
      `no earlier step that it names gives the premise ${keyOf(premise)}`,
    );
  }
  requireRefuted(cases, step.refutations);
  return inference;
}

/** Words whatever is wrong with one step as an `IllegalRun`. */
function atStep<T>(number: number, { rule }: Step, check: () => T): T {
  try {
    return check();
  } catch (error) {
    const isFlaw = [Inapplicable, Unprovable, FormulaError].some((kind) => error instanceof kind);
    throw isFlaw ? new IllegalRun(`step ${number} (${rule}): ${(error as Error).message}`) : error;
  }
}

/** A derivation that has been checked: what each rule inferred, and what each conclusion rests on. */
export interface Checked {
  readonly inferences: readonly Inference[];
  readonly theorems: readonly (Support & { readonly property: string; readonly step: number })[];
}

/** Throws `IllegalRun`, with the step and the reason, unless every step follows and each conclusion is founded. */
export function checkDerivation({ steps, conclusions }: Derivation, subject: Subject): Checked {
  const inferences = steps.map((step, at) => atStep(at + 1, step, () => checkStep(step, steps.slice(0, at), subject)));
  const theorems = conclusions.map(({ step, foundations }) => {
    const claim = steps[step - 1]?.claim;
    if (claim?.kind !== 'theorem') throw new IllegalRun(`step ${step} is named as a conclusion, and claims no theorem`);
    const support = supportOf(step, steps, inferences);
    const cases = support.foundations.map((foundation) => ({ ...foundation, facts: subject.facts }));
    atStep(step, steps[step - 1], () => requireRefuted(cases, foundations));
    return { ...support, property: claim.property, step };
  });
  return { inferences, theorems };
}
