// Turns an argument at one size into an argument for many, with the same views and scenarios.
//
// All that the scenarios ask of the groups is that some sums of their sizes stay within the fault
// limits. So sizes that fit some limits, added to sizes that fit others, fit the sum of the limits.
// And all limits are sums of two basic ones:
//
//   (ts, ta) = (ts - ta) (1, 0) + ta (1, 1)
//          f = (f - k q) 1 + q k,  where q = floor(f / k), and k is the f of the given argument
//
// The solver picks each group's coefficients, of ts and ta or of f and q, so that the sizes fit the
// basic limits and leave room for as many processes as possible.
import { range } from '../../exact/combinatorics.js';
import { constant, named, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import type { Budget } from '../../kernel/budget.js';
import { OutOfBudget } from '../../kernel/errors.js';
import type { Assignment } from '../../smt/solver.js';
import { and, ge, int, le, sum, times, type Term, type Variable } from '../../smt/term.js';
import type { Reduction, ScenarioArgument, ScenarioCertificate } from '../certificate.js';
import { scenarioFlaw } from '../check/scenarios.js';
import { rulesOf, type BoundParams } from '../settings.js';
import { countIn } from './argument.js';
import { ask } from './ask.js';

/** An argument in which all sizes are free. It covers those that meet both of its conditions. */
export interface GeneralArgument {
  /** Such as n <= 3 ta + ts. */
  readonly bound: Condition;
  /** Such as ta >= 1. */
  readonly provisos: readonly Condition[];
  readonly argument: ScenarioArgument<Formula> | Reduction;
}

/** Fault limits, with the value of each term there. */
interface Point {
  readonly limits: Pick<BoundParams, 'f' | 'ts' | 'ta'>;
  readonly terms: readonly number[];
}

function basisAt({ f, ts, ta }: BoundParams): { terms: Formula[]; basic: Point[]; given: Point } {
  if (f === undefined) {
    const at = (ts: number, ta: number): Point => ({ limits: { ts, ta }, terms: [ts, ta] });
    return { terms: [named('ts'), named('ta')], basic: [at(1, 0), at(1, 1)], given: at(ts!, ta!) };
  }
  const one = { limits: { f: 1 }, terms: [1, 0] };
  if (f === 1) return { terms: [named('f')], basic: [one], given: one };
  const given = { limits: { f }, terms: [f, 1] };
  return { terms: [named('f'), formula`floor(${named('f')} / ${f})`], basic: [one, given], given };
}

function combination(coefficients: readonly number[], terms: readonly Formula[]): Formula {
  return coefficients.reduce((sofar, coefficient, at) => {
    const term = formula`${Math.abs(coefficient)} ${terms[at]}`;
    if (coefficient === 0) return sofar;
    return coefficient > 0 ? formula`${sofar} + ${term}` : formula`${sofar} - ${term}`;
  }, constant(0));
}

/** The forced views, led by two that disagree. */
function disputingFirst({ views, forced }: ScenarioCertificate): ScenarioCertificate['forced'] {
  const [first] = forced;
  const second = forced.find(({ view }) => views[view].input !== views[first.view].input)!;
  return [...new Set([first, second, ...forced])];
}

export async function generalised(certificate: ScenarioCertificate, budget: Budget): Promise<GeneralArgument> {
  const { setting, params, factor, values, views, scenarios, conflict } = certificate;
  const { terms, basic, given } = basisAt(params);
  const forced = disputingFirst(certificate);
  const groups = range(certificate.groups.length);
  const disputing = forced.slice(0, 2).map(({ view }) => views[view].group);

  const coefficient = (group: number, term: number): Variable => int(`coefficient ${term} of group ${group}`);
  const sizeAt = (point: Point, some: readonly number[]): Term =>
    sum(some.flatMap((group) => terms.map((_, term) => times(point.terms[term], coefficient(group, term)))));
  const canDisagree = (point: Point): Term => and(disputing.map((group) => ge(sizeAt(point, [group]), 1)));
  const fits = (point: Point): Term[] => {
    const rules = rulesOf(setting, { ...params, ...point.limits });
    const counts = new Map<string, Term>();
    const record = (some: readonly number[], limit: number): undefined =>
      void counts.set(`${some} ${limit}`, le(sizeAt(point, some), limit));
    for (const scenario of scenarios) scenarioFlaw(certificate, scenario, rules, record);
    return [...counts.values(), ...groups.map((group) => ge(sizeAt(point, [group]), 0))];
  };

  const assertions = [...basic.flatMap(fits), canDisagree(given), ge(sizeAt(given, groups), params.n)];
  const solve = (...more: Term[]): Promise<Assignment | undefined> =>
    ask('group sizes as formulas', [...assertions, ...more], budget);
  let solution = await solve();
  if (!solution) throw new OutOfBudget(`the argument for ${params.n} processes does not extend to other sizes`);
  const totalOf = (found: Assignment): number[] =>
    terms.map((_, term) => groups.reduce((total, group) => total + countIn(found, coefficient(group, term)), 0));
  for (const point of basic) {
    const roomIn = (found: Assignment): number =>
      totalOf(found).reduce((room, each, term) => room + each * point.terms[term], 0);
    const hasRoomFor = (count: number): Term => ge(sizeAt(point, groups), count);
    if (await solve(canDisagree(point))) assertions.push(canDisagree(point));
    for (let better = await solve(); better; better = await solve(hasRoomFor(roomIn(better) + 1))) solution = better;
    assertions.push(hasRoomFor(roomIn(solution)));
  }

  const best = solution;
  const capacities = groups.map((group) =>
    combination(
      terms.map((_, term) => countIn(best, coefficient(group, term))),
      terms,
    ),
  );
  return {
    bound: holds`${named('n')} <= ${combination(totalOf(best), terms)}`,
    provisos: disputing.map((group) => holds`${capacities[group]} >= 1`),
    argument: {
      ...(factor !== undefined && { factor }),
      values,
      groups: capacities,
      views,
      scenarios,
      forced,
      conflict,
    },
  };
}
