// The side conditions of one check. Each is settled once, counts as a solver query, and is written
// out under `--dump-smt`.
import type { Budget } from '../../kernel/budget.js';
import { keyOf } from '../../kernel/data.js';
import { cachedAsync } from '../../kernel/memo.js';
import type { Constraints } from '../../proof/arithmetic/constraints.js';
import { unknownsOf, type Polynomial } from '../../proof/arithmetic/polynomial.js';
import { denialOf } from '../../proof/arithmetic/refutation.js';
import type { Case } from '../../proof/claim.js';
import { dumpSettled } from '../../smt/dump.js';
import { and, ge, int, number, or, sum, times, type Term } from '../../smt/term.js';
import { discharge, type Outcome } from './refute.js';

const asSum = (p: Polynomial): Term =>
  sum(
    [...p].map(([monomial, coefficient]) =>
      unknownsOf(monomial)
        .map(int)
        .reduce<Term>((a, b) => times(a, b), number(coefficient)),
    ),
  );

const asAssertions = ({ facts, choices }: Constraints): Term[] => [
  ...facts.map((fact) => ge(asSum(fact), 0)),
  ...choices.map((alternatives) => or(alternatives.map((each) => and(asAssertions(each))))),
];

function statusOf({ refutation, counterexample }: Outcome): 'unsat' | 'sat' | 'unknown' {
  if (refutation) return 'unsat';
  return counterexample ? 'sat' : 'unknown';
}

export class SideConditions {
  private readonly outcomes = new Map<string, Outcome>();
  /** Those that were tried with less than the usual effort. */
  private readonly hasty = new Set<string>();

  constructor(private readonly budget: Budget) {}

  settle({ facts, goal, otherwise }: Case, effort?: number): Promise<Outcome> {
    const { budget } = this;
    const key = keyOf([facts, goal]);
    const known = this.outcomes.get(key);
    // A search that gave up is made again, if it may now try harder.
    if (known && statusOf(known) === 'unknown' && effort === undefined && this.hasty.delete(key))
      this.outcomes.delete(key);
    return cachedAsync(this.outcomes, key, async () => {
      budget.states++;
      await budget.pause();
      if (effort !== undefined) this.hasty.add(key);
      const outcome = discharge({ facts, goal }, effort);
      const denial = denialOf({ facts, goal });
      const isOfNumbersAlone = denial.choices.some(({ length }) => length === 0) || asAssertions(denial).length === 0;
      if (isOfNumbersAlone) return outcome;
      budget.solverQueries++;
      dumpSettled({ label: otherwise, assertions: asAssertions(denial) }, statusOf(outcome), budget);
      return outcome;
    });
  }
}
