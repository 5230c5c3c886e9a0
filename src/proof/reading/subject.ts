// The subject of a proof: a protocol, its halting rule and the sizes that are covered. The rules learn
// all that they know of the model from here. Rounds are numbered from 0, through all the phases.
import { range } from '../../exact/combinatorics.js';
import type { Factor } from '../../exact/factor.js';
import { constant, numberIn, type Condition, type Formula } from '../../exact/formula.js';
import type { RationalLike } from '../../exact/rational.js';
import { factorFormulaOf, formulaOf, sizesOf, type Count } from '../../guard/counts.js';
import { unlessRefused, Unprovable } from '../../guard/free-sizes.js';
import { cached } from '../../kernel/memo.js';
import type { Params } from '../../kernel/params.js';
import { writtenGuarantees, type Contract, type Guarantees } from '../../protocol/contract.js';
import type { HaltingRule } from '../../protocol/halting/rule.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import {
  faultyCompute,
  isRepeated,
  obeys,
  updateOf,
  waysOf,
  type RoundProtocol,
} from '../../protocol/rounds/protocol.js';
import type { WrittenPhase, WrittenRound } from '../../protocol/rounds/written.js';
import type { ValueSort } from '../../spaces/euclidean/expression.js';
import { factsOfSizes, faultLimitIn, sizeIn, type Scope } from '../scope.js';
import { branchesOf, thenLocally, type Branch, type Lengths } from './updates.js';

/** A rule does not apply to a claim. The message is a clause that says why. */
export class Inapplicable extends Error {}

export function need(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Inapplicable(otherwise);
}

/** Rounds that run one after another, from the first to the last. */
export interface Span {
  readonly first: number;
  readonly last: number;
  /** From this round on, honest processes may have dropped out, so no view is sure to hold all honest values. */
  readonly missed?: number;
}

export interface NumberedRound extends WrittenRound {
  readonly at: number;
  readonly phase: WrittenPhase;
  readonly phaseAt: number;
  /** Whether a faulty process's result is used in a later round. */
  readonly faultyCompute: boolean;
}

/** A branch of `update` or, for a Byzantine process, of `tolerated`. */
export type Way = Branch & { readonly isTolerated: boolean };

export const roundsIn = ({ first, last }: Span): number[] => range(last - first + 1).map((k) => first + k);

export const only = (at: number): Span => ({ first: at, last: at });

/** Whether a phase can follow itself. Where d is free, one phase stands for its copies for all the coordinates. */
export const comesAgain = (phase: WrittenPhase): boolean => isRepeated(phase) || phase.along === EACH;

function numberedRounds(protocol: RoundProtocol<Count>): NumberedRound[] {
  const rounds = protocol.phases.flatMap((phase, phaseAt) =>
    phase.rounds.map(({ name, contract, update, verified, tolerated, estimate }, index) => {
      const leadsToFirst = index === phase.rounds.length - 1 && comesAgain(phase);
      const isUsed = faultyCompute(protocol, phaseAt, index) || (leadsToFirst && obeys(protocol, phase.rounds[0]));
      return { name, contract, update, verified, tolerated, estimate, phase, phaseAt, faultyCompute: isUsed };
    }),
  );
  return rounds.map((round, at) => ({ ...round, at }));
}

export class Subject {
  readonly params: Params;
  readonly rounds: readonly NumberedRound[];
  readonly n: Formula;
  readonly d: Formula;
  /** The most faults. */
  readonly limit: Formula;
  /** All that is known of the sizes. */
  readonly facts: Condition;
  private readonly ways = new Map<string, Way[]>();
  private readonly sorts = new Map<number, ValueSort>();

  constructor(
    readonly scope: Scope,
    readonly protocol: RoundProtocol<Count>,
    readonly rule?: HaltingRule<Count>,
  ) {
    this.params = scope.params;
    [this.n, this.d, this.limit] = [sizeIn(scope, 'n'), sizeIn(scope, 'd'), faultLimitIn(scope)];
    this.facts = factsOfSizes(scope);
    this.rounds = numberedRounds(protocol);
  }

  /** The dimension, unless it is free. */
  get dimension(): number | undefined {
    return numberIn(this.d)?.toNumber();
  }

  /** The most processes that are faulty in a run that the proof covers. */
  get mostFaulty(): Formula {
    return this.scope.faults === undefined ? this.limit : constant(this.scope.faults);
  }

  count(count: Count): Formula {
    return formulaOf(count, sizesOf(this.params));
  }

  factor(factor: Factor | RationalLike): Formula {
    return factorFormulaOf(factor, sizesOf(this.params));
  }

  round(at: number): NumberedRound {
    need(this.rounds[at], `the protocol has no round ${at + 1}`);
    return this.rounds[at];
  }

  /** The rounds of a phase. */
  spanOf(phaseAt: number): Span {
    const within = this.rounds.filter((round) => round.phaseAt === phaseAt);
    need(within.length > 0, `the protocol has no phase ${phaseAt + 1}`);
    return { first: within[0].at, last: within.at(-1)!.at };
  }

  /** These rounds, cut where one need not follow the other at once: before and after each phase that comes again. */
  stagesIn(span: Span): Span[] {
    const followsAtOnce = (at: number): boolean => {
      const [before, round] = [this.round(at - 1), this.round(at)];
      return before.phaseAt === round.phaseAt || !(comesAgain(before.phase) || comesAgain(round.phase));
    };
    const firsts = roundsIn(span).filter((at) => at === span.first || !followsAtOnce(at));
    return firsts.map((first, k) => ({ first, last: (firsts[k + 1] ?? span.last + 1) - 1 }));
  }

  guaranteesOf(contract: Contract<Count>): Guarantees<Formula> {
    const { size, maxSize, overlap, core, ...flags } = unlessRefused(() => writtenGuarantees(contract, this.params));
    const counts = Object.entries({ maxSize, overlap, core }).filter(([, count]) => count !== undefined);
    const formulas = Object.fromEntries(counts.map(([clause, count]) => [clause, this.count(count!)]));
    return { size: this.count(size), ...formulas, ...flags };
  }

  /** What the first round of a span guarantees. */
  guarantees({ first, missed = Infinity }: Span): Guarantees<Formula> {
    const { contract } = this.round(first);
    if (contract.forbids) throw new Unprovable(`${contract.name} is not given by guarantees`);
    const guarantees = this.guaranteesOf(contract);
    return first >= missed ? { ...guarantees, allHonest: false } : guarantees;
  }

  /** Whether a round has no messages. */
  isLocal(at: number): boolean {
    const { maxSize } = this.guarantees(only(at));
    return maxSize !== undefined && numberIn(maxSize)?.isZero() === true;
  }

  /** Whether points or polytopes are sent in a round or, past the last, are output. */
  sortBefore(at: number): ValueSort {
    return at === 0 ? 'point' : cached(this.sorts, at, () => this.sortAfter(this.round(at - 1)));
  }

  /** What a process can compute in a round, and in any local rounds that follow it in the span. */
  waysIn(span: Span): Way[] {
    const { first, last } = span;
    const guarantees = this.guarantees(span);
    return cached(this.ways, `${first} ${last} ${guarantees.allHonest}`, () => {
      const [round, ...locals] = roundsIn(span).map((at) => this.round(at));
      const areLocal = locals.every(({ at, tolerated }) => this.isLocal(at) && !tolerated);
      need(round && areLocal, 'the rule is for one round, and the local steps after it');
      const reading = { hasOwnAxis: round.phase.along === EACH, possible: () => this.lengthsIn(round, guarantees) };
      const mayStray = round.faultyCompute && numberIn(this.mostFaulty)?.isZero() !== true;
      return waysOf(this.protocol, round, mayStray).flatMap((follows) => {
        const own = updateOf(this.protocol, round, mayStray, follows);
        const code = locals.map(({ update }) => update).reduce(thenLocally, own);
        const branches = branchesOf(code, this.sortBefore(first), this.params, reading);
        return branches.map((branch) => ({ ...branch, isTolerated: own !== round.update }));
      });
    });
  }

  private sortAfter({ at, phase, phaseAt }: NumberedRound): ValueSort {
    const sorts = new Set(this.waysIn(only(at)).flatMap(({ sort }) => sort ?? []));
    if (sorts.size > 1) throw new Unprovable('a round gives sometimes a point and sometimes a polytope');
    const [sort = this.sortBefore(at)] = sorts;
    const { first, last } = this.spanOf(phaseAt);
    const atEntry = comesAgain(phase) && at === last ? this.sortBefore(first) : sort;
    if (atEntry !== sort) throw new Unprovable(`a repeated phase turns a ${atEntry} into a ${sort}`);
    return sort;
  }

  /** At a fixed size, the lengths that a view can have. */
  private lengthsIn(round: NumberedRound, { size, maxSize = this.n, own, allHonest }: Guarantees<Formula>): Lengths[] {
    const [n, faulty, least, most] = [this.n, this.mostFaulty, size, maxSize].map((each) => numberIn(each)!.toNumber());
    const mayLackItself = !own && (!allHonest || (round.faultyCompute && faulty > 0));
    return range(Math.min(most, n) + 1)
      .filter((view) => view >= Math.max(least, allHonest ? n - faulty : 0))
      .flatMap((view) => [
        ...(view > 0 ? [{ view, others: view - 1 }] : []),
        ...(view < n && mayLackItself ? [{ view, others: view }] : []),
      ]);
  }
}
