// Builds a derivation backwards from a claim. A tactic proposes a rule; the rule says which premises
// and side conditions it needs; and those are proved in turn. Nothing here is trusted: a theorem is
// reported only after the checker in `proof/` has accepted its derivation.
import type { Factor } from '../../exact/factor.js';
import { factorAt, FormulaError, namesIn } from '../../exact/formula.js';
import { Unprovable } from '../../guard/free-sizes.js';
import type { Budget } from '../../kernel/budget.js';
import { keyOf, toJson } from '../../kernel/data.js';
import { IllegalRun } from '../../kernel/errors.js';
import { cachedAsync } from '../../kernel/memo.js';
import type { Finding } from '../../kernel/verdict.js';
import type { Refutation } from '../../proof/arithmetic/refutation.js';
import { checkDerivation, infer, normalised, supportOf, type Derivation, type Step } from '../../proof/check.js';
import type { Case, Choices, Claim, Inference } from '../../proof/claim.js';
import { Inapplicable, type Subject } from '../../proof/reading/subject.js';
import { unknownsIn } from '../../proof/scope.js';
import { statementOf } from '../../proof/statement.js';
import { SideConditions } from './side-conditions.js';
import { findingOf, proof, type Caveats } from './verdict.js';

/** A proof that fails refutes nothing. */
export interface Failure {
  /** What stood in the way, as a clause. */
  readonly obstacle: string;
  /** The claim that failed, and then each claim that needed it. */
  readonly claims: readonly Claim[];
  /** The rule is not for such a claim, or the model cannot be read at all. */
  readonly cause?: 'inapplicable' | 'unprovable';
  /** Values of the free sizes at which a side condition fails. */
  readonly sizes?: Readonly<Record<string, number>>;
  /** The gap in a case that breaks the claimed factor. */
  readonly gap?: Factor;
}

/** The number of the step that proves a claim, or why none was found. */
export type Attempt = number | Failure;

export const isProved = (attempt: Attempt): attempt is number => typeof attempt === 'number';

export type Tactic = (claim: Claim, deriver: Deriver) => Promise<Attempt>;

/** The steps with these numbers, renumbered. */
function renumbered(steps: readonly Step[], kept: readonly number[]): Step[] {
  const numbers = new Map(kept.map((old, at) => [old, at + 1]));
  return kept.map((old) => ({
    ...steps[old - 1],
    premises: steps[old - 1].premises.map((each) => numbers.get(each)!),
  }));
}

export class Deriver {
  readonly steps: Step[] = [];
  private readonly inferences: Inference[] = [];
  private readonly attempts = new Map<string, Attempt>();

  constructor(
    readonly subject: Subject,
    readonly budget: Budget,
    private readonly tactic: Tactic,
    private readonly arithmetic = new SideConditions(budget),
  ) {}

  /** One with another tactic, which does no arithmetic twice. */
  using(tactic: Tactic): Deriver {
    return new Deriver(this.subject, this.budget, tactic, this.arithmetic);
  }

  prove(claim: Claim): Promise<Attempt> {
    return this.guarded(claim, () => {
      const normal = normalised(claim, this.subject);
      return cachedAsync(this.attempts, keyOf(normal), () => this.tactic(normal, this));
    });
  }

  /** Tries one rule, with so much `effort` for each side condition. A claim that it proves stays proved. */
  by(wanted: Claim, rule: string, choices?: Choices, effort?: number): Promise<Attempt> {
    return this.guarded(wanted, async () => {
      const claim = normalised(wanted, this.subject);
      const known = this.attempts.get(keyOf(claim));
      if (known !== undefined && isProved(known)) return known;
      const inference = infer(claim, rule, choices ?? {}, this.subject);
      const premises: number[] = [];
      for (const premise of inference.premises!) {
        const attempt = await this.prove(premise);
        if (!isProved(attempt)) return { ...attempt, claims: [...attempt.claims, claim] };
        premises.push(attempt);
      }
      const refutations = await this.discharged(inference.cases ?? [], effort);
      if (!Array.isArray(refutations)) return { ...refutations, claims: [claim] };
      this.inferences.push(inference);
      this.steps.push({ claim, rule, choices, reads: inference.reads, premises, refutations });
      this.attempts.set(keyOf(claim), this.steps.length);
      return this.steps.length;
    });
  }

  /** The steps that a step rests on, itself last. */
  stepsBehind(step: number): Step[] {
    return renumbered(this.steps, supportOf(step, this.steps, this.inferences).steps);
  }

  /**
   * The finding for a theorem. Its scope and assumptions are read off the derivation, by the checker. `claim` says
   * in words what was shown.
   */
  async findingFor(step: number, claim: string, caveats: Caveats & { readonly saveProof?: boolean }): Promise<Finding> {
    const { subject } = this;
    const { property } = this.steps[step - 1].claim as Claim & { property: string };
    const { assumes, foundations } = supportOf(step, this.steps, this.inferences);
    const refutations = await this.discharged(foundations.map((each) => ({ ...each, facts: subject.facts })));
    if (!Array.isArray(refutations)) {
      const { advice } = foundations.find(({ otherwise }) => otherwise === refutations.obstacle)!;
      const unfounded = findingOf(property, proof(claim), { ...caveats, assumes, unmet: refutations.obstacle, advice });
      return { ...unfounded, ...(refutations.sizes && { suspects: [refutations.sizes] }) };
    }
    const steps = this.stepsBehind(step);
    const derivation = toJson({ steps, conclusions: [{ step: steps.length, foundations: refutations }] });
    const [theorem] = recheck(derivation as unknown as Derivation, subject);
    const { solverSteps } = theorem;
    const evidence = proof(claim, statementOf(subject, property), solverSteps > 0 ? 'solver' : 'checked');
    const finding = findingOf(property, evidence, { ...caveats, unmet: undefined, assumes: theorem.assumes });
    if (finding.verdict !== 'proved') return finding;
    return { ...finding, ...(solverSteps > 0 && { solverSteps }), ...(caveats.saveProof && { derivation }) };
  }

  private async discharged(cases: readonly Case[], effort?: number): Promise<Refutation[] | Omit<Failure, 'claims'>> {
    const refutations: Refutation[] = [];
    for (const each of cases) {
      const { refutation, counterexample } = await this.arithmetic.settle(each, effort);
      if (refutation) refutations.push(refutation);
      else if (counterexample) return this.brokenBy(each, counterexample);
      else return { obstacle: each.otherwise };
    }
    return refutations;
  }

  private brokenBy({ otherwise, gap }: Case, values: Readonly<Record<string, number>>): Omit<Failure, 'claims'> {
    const valuesOf = (names: readonly string[]): Record<string, number> =>
      Object.fromEntries(names.map((name) => [name, values[name] ?? 0]));
    const unknowns = unknownsIn(this.subject.scope);
    return {
      obstacle: otherwise,
      sizes: unknowns.length > 0 ? valuesOf(unknowns) : undefined,
      gap: gap && factorAt(gap, valuesOf(namesIn(gap))),
    };
  }

  private async guarded(claim: Claim, attempt: () => Promise<Attempt>): Promise<Attempt> {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof Unprovable) return { obstacle: error.message, claims: [claim], cause: 'unprovable' };
      if (!(error instanceof Inapplicable || error instanceof FormulaError)) throw error;
      return { obstacle: error.message, claims: [claim], cause: 'inapplicable' };
    }
  }
}

/** A derivation of Helly's own that the checker rejects is a fault in Helly. */
function recheck(derivation: Derivation, subject: Subject): ReturnType<typeof checkDerivation>['theorems'] {
  try {
    return checkDerivation(derivation, subject).theorems;
  } catch (error) {
    throw error instanceof IllegalRun ? new Error(`the proof checker rejects ${error.message}`) : error;
  }
}
