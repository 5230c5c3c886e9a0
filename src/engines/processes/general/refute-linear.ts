// The search for a refutation of linear constraints with many choices, on which `shared/refute.ts` gives up. Nothing
// here is trusted.
//
// It splits on a choice that the present solution breaks, and looks ahead for the one with the fewest alternatives that
// are still possible. If the refutation of one case does not use that case, it refutes the others too.
import { gcd, Rational } from '../../../exact/rational.js';
import type { Budget } from '../../../kernel/budget.js';
import { together, type Constraints } from '../../../proof/arithmetic/constraints.js';
import {
  CONSTANT,
  integer,
  minus,
  unknown,
  unknownsOf,
  type Polynomial,
} from '../../../proof/arithmetic/polynomial.js';
import { denialOf, sidesOf, type Obligation, type Refutation } from '../../../proof/arithmetic/refutation.js';
import { discharge, writtenSplit, type Outcome } from '../../shared/refute.js';
import { monomialsIn } from '../../shared/relaxations.js';
import { Tableau, type Contradiction } from './tableau.js';

type Choice = Constraints['choices'][number];

/** A refutation that names facts and choices themselves, since their positions change when a split is dropped. */
type Tree = { readonly uses: ReadonlySet<Polynomial | Choice> } & (
  | { readonly sum: Contradiction }
  | { readonly alternatives: Choice; readonly split?: Polynomial; readonly cases: readonly Tree[] }
);

const MOST_STEPS = 200_000;
const MOST_INTEGER_SPLITS = 16;

class Search {
  counterexample?: Record<string, number>;
  private readonly tableau = new Tableau();
  private steps = 0;

  constructor(
    private readonly unknowns: readonly string[],
    private readonly budget: Budget,
  ) {}

  /** Refutes some further constraints, given the choices that are `open` and the facts of the tableau. */
  refute({ facts, choices }: Constraints, open: readonly Choice[] = [], splits = 0): Tree | undefined {
    return this.tableau.assuming(facts, (sum) =>
      sum ? { sum, uses: new Set(sum.map(([, fact]) => fact)) } : this.branch([...choices, ...open], splits),
    );
  }

  private branch(open: readonly Choice[], splits: number): Tree | undefined {
    const { tableau } = this;
    this.budget.enforce();
    if (++this.steps + tableau.pivots > MOST_STEPS) return undefined;
    const broken = open.filter((choice) => !this.meetsOne(choice));
    if (broken.length > 0) {
      const choice = this.narrowest(broken);
      return this.inEachCase(
        choice,
        undefined,
        open.filter((each) => each !== choice),
        splits,
      );
    }
    const fraction = this.unknowns.find((name) => tableau.valueOf(name).den !== 1n);
    if (fraction === undefined) {
      this.counterexample = Object.fromEntries(this.unknowns.map((name) => [name, Number(tableau.valueOf(name).num)]));
      return undefined;
    }
    if (splits === MOST_INTEGER_SPLITS) return undefined;
    const split = minus(integer(tableau.valueOf(fraction).floor()), unknown(fraction));
    return this.inEachCase(sidesOf(split), split, open, splits + 1);
  }

  private meetsOne(choice: Choice): boolean {
    return choice.some(
      ({ facts, choices }) =>
        facts.every((fact) => this.tableau.meets(fact)) && choices.every((each) => this.meetsOne(each)),
    );
  }

  private narrowest(choices: readonly Choice[]): Choice {
    let [best, least] = [choices[0], Infinity];
    for (const choice of choices) {
      const possible = choice.filter(({ facts }) => this.tableau.assuming(facts, (sum) => !sum)).length;
      if (possible <= 1) return choice;
      if (possible < least) [best, least] = [choice, possible];
    }
    return best;
  }

  private inEachCase(
    alternatives: Choice,
    split: Polynomial | undefined,
    open: readonly Choice[],
    splits: number,
  ): Tree | undefined {
    const cases: Tree[] = [];
    const uses = new Set<Polynomial | Choice>([alternatives]);
    for (const alternative of alternatives) {
      const tree = this.refute(alternative, open, splits);
      const own: (Polynomial | Choice)[] = [...alternative.facts, ...alternative.choices];
      if (!tree || !own.some((each) => tree.uses.has(each))) return tree;
      cases.push(tree);
      for (const each of tree.uses) if (!own.includes(each)) uses.add(each);
    }
    return { alternatives, split, cases, uses };
  }
}

function written(tree: Tree, constraints: Constraints): Refutation {
  if ('sum' in tree) {
    const scale = Rational.of(tree.sum.reduce((common, [{ den }]) => (common * den) / gcd(common, den), 1n));
    return { sum: tree.sum.map(([multiplier, fact]) => [`${multiplier.mul(scale)}`, constraints.facts.indexOf(fact)]) };
  }
  const { alternatives, split } = tree;
  const cases = tree.cases.map((each, at) => written(each, together(constraints, alternatives[at])));
  if (!split) return { choice: constraints.choices.indexOf(alternatives), cases };
  return { split: writtenSplit(split), cases };
}

/** As `discharge`, to which it leaves products of unknowns, and whatever else it cannot settle. */
export function dischargeLinear(obligation: Obligation, budget: Budget): Outcome {
  const denial = denialOf(obligation);
  const unknowns = monomialsIn(denial).filter((monomial) => monomial !== CONSTANT);
  const search = new Search(unknowns, budget);
  const tree = search.refute(denial);
  if (tree) return { refutation: written(tree, denial) };
  const { counterexample } = search;
  const isLinear = unknowns.every((monomial) => unknownsOf(monomial).length === 1);
  return counterexample && isLinear ? { counterexample } : discharge(obligation);
}
