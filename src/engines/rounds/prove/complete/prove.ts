// The prover for round-level protocols in R^d on a complete graph. It finds a derivation, which the
// checker in `proof/` then verifies. Its proofs hold for all real values and any number of rounds, at
// one size or at all that meet a condition.
//
// Induction reduces a run to lemmas about single rounds. Projection on a direction, and counting the
// values on each side of a mark, reduce a lemma to arithmetic on a few whole numbers. At a fixed size,
// a lemma that the counting rules do not reach is put to Z3, one case of who hears whom at a time. A
// proof that fails refutes nothing: it gives a reason, and perhaps candidates for a counterexample.
//
//   tactics.ts     which rules to try for each kind of claim
//   factors.ts     the least factor that can be proved of some rounds
//   words.ts       a theorem, or a failure, as a sentence
//   enumerating/   the lemmas that rest on Z3's word
import { holds } from '../../../../exact/parse-formula.js';
import { hasFreeSizes } from '../../../../guard/free-sizes.js';
import type { Budget } from '../../../../kernel/budget.js';
import { isEvident } from '../../../../proof/arithmetic/constraints.js';
import { only, type Subject } from '../../../../proof/reading/subject.js';
import { Deriver, isProved, type Attempt } from '../../../shared/deriver.js';
import type { SolverLemmas } from './enumerating/lemmas.js';
import { tacticWith } from './tactics.js';

/** An attempt, and the deriver whose step it names. */
export interface Outcome {
  readonly attempt: Attempt;
  readonly deriver: Deriver;
}

export class Prover {
  /** With the counting rules alone. */
  readonly counting: Deriver;
  private withSolver?: { readonly deriver: Deriver; readonly lemmas: SolverLemmas };

  constructor(
    readonly subject: Subject,
    private readonly budget: Budget,
  ) {
    this.counting = new Deriver(subject, budget, tacticWith());
  }

  /** Why the solver last failed to answer, if it did. */
  get trouble(): string | undefined {
    return this.withSolver?.lemmas.trouble;
  }

  /** By the counting rules alone. */
  async count(property: string): Promise<Outcome> {
    const { counting, subject } = this;
    // A model that cannot be read in one round is not proved of the others.
    for (const { at } of subject.rounds) {
      const reading = await counting.prove({ kind: 'reading', ...only(at) });
      const isNeeded = subject.protocol.properties.some(({ name }) => name === property);
      if (isNeeded && !isProved(reading)) return { attempt: reading, deriver: counting };
    }
    return { attempt: await counting.prove({ kind: 'theorem', property }), deriver: counting };
  }

  /** The solver is loaded only if counting fails, and only at a fixed size. */
  async prove(property: string): Promise<Outcome> {
    const { counting, subject } = this;
    const { attempt } = await this.count(property);
    const isUnreadable = !isProved(attempt) && attempt.claims.at(-1)!.kind === 'reading';
    if (isProved(attempt) || isUnreadable || hasFreeSizes(subject.params)) return { attempt, deriver: counting };
    if (!this.withSolver) {
      const lemmas = new (await import('./enumerating/lemmas.js')).SolverLemmas(subject, this.budget);
      this.withSolver = { lemmas, deriver: counting.using(tacticWith(lemmas)) };
    }
    const { deriver } = this.withSolver;
    return { attempt: await deriver.prove({ kind: 'theorem', property }), deriver };
  }

  /**
   * Whether every process outputs in some run, so that no proof is vacuous. That is so if no update is ever stuck,
   * and each contract lets all processes have views at once: full ones, or any that are large enough.
   */
  async surelyOutputs(): Promise<boolean> {
    const { subject, counting } = this;
    if (subject.scope.faults !== undefined) return false;
    for (const { at } of subject.rounds) {
      const { maxSize = subject.n, overlap, core, nested, identical } = subject.guarantees(only(at));
      const hasViews = isEvident(holds`${maxSize} >= ${subject.n}`) || !(overlap || core || nested || identical);
      if (!hasViews || !isProved(await counting.prove({ kind: 'defined', ...only(at) }))) return false;
    }
    return true;
  }
}
