// The simplex method for facts that come and go (Dutertre and de Moura, A Fast Linear-Arithmetic Solver for DPLL(T),
// 2006). Each linear form has a variable, so that a fact is only a bound, and is cheap to add and to take back.
import { Rational, rational } from '../../../exact/rational.js';
import { cached } from '../../../kernel/memo.js';
import { CONSTANT, type Polynomial } from '../../../proof/arithmetic/polynomial.js';

/** Facts with positive multipliers, which sum them to a negative number. */
export type Contradiction = readonly (readonly [Rational, Polynomial])[];

/** The side of a bound: 0 for a lower one, and 1 for an upper one. */
type Side = 0 | 1;

interface Bound {
  readonly variable: Variable;
  readonly side: Side;
  readonly limit: Rational;
  readonly fact: Polynomial;
}

interface Variable {
  readonly rank: number;
  value: Rational;
  readonly bounds: [Bound?, Bound?];
  /** If it is basic, its coefficients in the variables that are not. */
  row?: Map<Variable, Rational>;
}

/** How far a value is inside a bound, as a sign. */
const slack = (value: Rational, { side, limit }: Bound): number => (side ? limit.compare(value) : value.compare(limit));

function addTo(row: Map<Variable, Rational>, factor: Rational, terms: Iterable<readonly [Variable, Rational]>): void {
  for (const [variable, coefficient] of terms) {
    const total = coefficient.mul(factor).add(row.get(variable) ?? Rational.ZERO);
    if (total.isZero()) row.delete(variable);
    else row.set(variable, total);
  }
}

export class Tableau {
  pivots = 0;
  private readonly variables: Variable[] = [];
  private readonly byForm = new Map<string, Variable>();
  private readonly boundOf = new Map<Polynomial, Bound>();
  /** Each bound that was set, with the one that it replaced. */
  private readonly trail: [Bound, Bound | undefined][] = [];

  /** The present value of an unknown. */
  valueOf(name: string): Rational {
    return this.byForm.get(`${name},1`)?.value ?? Rational.ZERO;
  }

  /** Whether the present values meet a fact. */
  meets(fact: Polynomial): boolean {
    const bound = this.asBound(fact);
    return slack(bound.variable.value, bound) >= 0;
  }

  /** Runs `inside` with these further facts. It is told their contradiction or, if there is none, has a solution. */
  assuming<T>(facts: readonly Polynomial[], inside: (contradiction?: Contradiction) => T): T {
    const mark = this.trail.length;
    let contradiction: Contradiction | undefined;
    for (const fact of facts) contradiction ??= this.add(fact);
    const result = inside(contradiction ?? this.solve());
    for (const [{ variable, side }, before] of this.trail.splice(mark).reverse()) variable.bounds[side] = before;
    return result;
  }

  /** Moves to a solution of the facts, by Bland's rule. */
  solve(): Contradiction | undefined {
    for (;;) {
      const broken = this.brokenBound();
      if (!broken) return undefined;
      const { variable: basic, side, fact } = broken;
      const reasons: [Rational, Polynomial][] = [[Rational.ONE, fact]];
      let entering: Variable | undefined;
      for (const [variable, coefficient] of basic.row!) {
        const obstacle = variable.bounds[coefficient.sign() > 0 ? 1 - side : side];
        if (obstacle && slack(variable.value, obstacle) === 0) reasons.push([coefficient.abs(), obstacle.fact]);
        else if (!entering || variable.rank < entering.rank) entering = variable;
      }
      if (!entering) return reasons;
      this.shift(entering, broken.limit.sub(basic.value).div(basic.row!.get(entering)!));
      this.pivot(basic, entering);
    }
  }

  private brokenBound(): Bound | undefined {
    for (const { row, bounds, value } of this.variables) {
      const broken = row && bounds.find((bound) => bound && slack(value, bound) < 0);
      if (broken) return broken;
    }
    return undefined;
  }

  private add(fact: Polynomial): Contradiction | undefined {
    const bound = this.asBound(fact);
    const { variable, side, limit } = bound;
    const [before, opposite] = [variable.bounds[side], variable.bounds[1 - side]];
    if (before && slack(before.limit, bound) >= 0) return undefined;
    if (opposite && slack(limit, opposite) < 0) return [fact, opposite.fact].map((each) => [Rational.ONE, each]);
    this.trail.push([bound, before]);
    variable.bounds[side] = bound;
    if (!variable.row && slack(variable.value, bound) < 0) this.shift(variable, limit.sub(variable.value));
    return undefined;
  }

  private asBound(fact: Polynomial): Bound {
    return cached(this.boundOf, fact, () => {
      const terms = [...fact].filter(([name]) => name !== CONSTANT).sort(([a], [b]) => (a < b ? -1 : 1));
      const sign = terms[0][1] > 0n ? 1n : -1n;
      const variable = this.variableFor(terms.map(([name, coefficient]) => [name, sign * coefficient]));
      return { variable, side: sign > 0n ? 0 : 1, limit: rational(-sign * (fact.get(CONSTANT) ?? 0n)), fact };
    });
  }

  private variableFor(form: readonly (readonly [string, bigint])[]): Variable {
    return cached(this.byForm, `${form}`, () => {
      const isUnknown = form.length === 1 && form[0][1] === 1n;
      const row = isUnknown ? undefined : new Map<Variable, Rational>();
      for (const [name, coefficient] of row ? form : []) {
        const unknown = this.variableFor([[name, 1n]]);
        addTo(row!, rational(coefficient), unknown.row ?? [[unknown, Rational.ONE]]);
      }
      const value = Rational.sum([...(row ?? [])].map(([each, coefficient]) => each.value.mul(coefficient)));
      const variable: Variable = { rank: this.variables.length, value, bounds: [], row };
      this.variables.push(variable);
      return variable;
    });
  }

  /** Changes a variable that is not basic, and with it those that are. */
  private shift(variable: Variable, by: Rational): void {
    variable.value = variable.value.add(by);
    for (const basic of this.variables) {
      const coefficient = basic.row?.get(variable);
      if (coefficient) basic.value = basic.value.add(coefficient.mul(by));
    }
  }

  private pivot(leaving: Variable, entering: Variable): void {
    this.pivots++;
    const old = leaving.row!;
    const inverse = Rational.ONE.div(old.get(entering)!);
    old.delete(entering);
    leaving.row = undefined;
    const solved = new Map([[leaving, inverse]]);
    addTo(solved, inverse.neg(), old);
    for (const { row } of this.variables) {
      const coefficient = row?.get(entering);
      if (!coefficient) continue;
      row!.delete(entering);
      addTo(row!, coefficient, solved);
    }
    entering.row = solved;
  }
}
