// The arithmetic of a certificate: whether its groups have room for everybody, and whether the
// faulty ones stay within the limit. Numbers are compared. A comparison of formulas must hold at
// every size of its case, which a refutation of the contrary shows.
//
// A group that is a formula has *at most* that many processes. That is enough, since an argument
// stays sound when groups shrink. Every count that it makes is bounded from above. A group that
// vanishes takes its messages and its input with it, so no view changes between scenarios, and no
// hull grows. Only the two groups that disagree must keep a process. So if the capacities add up to
// n or more, and n >= 2, give those two a process each, and put the others wherever there is room.
import { constant, holdsAt, namesIn, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { showCondition, showFormula } from '../../exact/show-formula.js';
import { cached } from '../../kernel/memo.js';
import { isEvident } from '../../proof/arithmetic/constraints.js';
import { denialOf, flawIn, type Obligation, type Refutation } from '../../proof/arithmetic/refutation.js';
import type { Group } from '../certificate.js';
import { readCapacity, type Problem } from '../scope.js';
import { demand } from './outputs.js';
import type { Excess } from './scenarios.js';

/** Gives the refutation for each obligation in turn. */
export type Refuter = (obligation: Obligation) => Refutation | undefined;

/** Whether a condition on numbers holds. One on free sizes must be shown to, or else this throws. */
export type Judge = (goal: Condition) => boolean;

/** A goal needs a refutation only the first time, and only if it is not evident, as `f <= f` is. */
export function judgeOf(facts: Condition, refuter: Refuter): Judge {
  const shown = new Map<string, true>();
  return (goal) => {
    if (namesIn(goal).length === 0) return holdsAt(goal, {});
    return cached(shown, showCondition(goal), () => {
      if (isEvident(goal)) return true;
      const refutation = refuter({ facts, goal });
      const flaw = refutation ? flawIn(denialOf({ facts, goal }), refutation) : 'its refutation is missing';
      demand(flaw === undefined, `it is not shown that ${showCondition(goal)}, since ${flaw}`);
      return true;
    });
  };
}

export interface GroupSizes {
  /** The most processes that some groups have between them. */
  readonly of: (groups: readonly number[]) => Formula;
  readonly excess: Excess<Formula | number>;
}

export function groupSizes(problem: Problem, groups: readonly Group[], judge: Judge): GroupSizes {
  const read = new Map<string, Formula>();
  const of = (some: readonly number[]): Formula => {
    let members = 0;
    const repeats = new Map<string, number>();
    for (const group of some.map((at) => groups[at])) {
      if (typeof group === 'string') repeats.set(group, (repeats.get(group) ?? 0) + 1);
      else members += group.length;
    }
    const capacity = (text: string): Formula => cached(read, text, () => readCapacity(problem, text));
    return [...repeats].reduce((sum, [text, times]) => formula`${sum} + ${times} ${capacity(text)}`, constant(members));
  };
  return {
    of,
    excess(some, limit) {
      const size = of(some);
      if (judge(holds`${size} <= ${limit}`)) return undefined;
      return { size: Number(showFormula(size)), limit: Number(showFormula(formula`${limit}`)) };
    },
  };
}
