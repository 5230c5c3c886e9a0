// This folder searches for impossibility arguments. Nothing in it is trusted, since `check/` sees
// every result.
//
// An indistinguishability argument is found in three steps, which this file runs.
// 1. `family.ts` picks the inputs: an adversarial family, as large as the Helly number.
// 2. An `ArgumentQuery` says which arguments exist, as linear constraints on how many processes
//    take each role. `two-sides.ts` has the one against any protocol, and `one-round.ts` the one
//    against iterative protocols. Z3 solves it for the given n.
// 3. The solution becomes an `Argument`, and `embed` puts that on points of the space.
//
// `reduction.ts` is the separate search for `cycle`, and `all-sizes.ts` extends both to all sizes.
import type { Budget } from '../../kernel/budget.js';
import { LIMITS } from '../../kernel/limits.js';
import { cached } from '../../kernel/memo.js';
import type { Assignment } from '../../smt/solver.js';
import { eq, sum, type Term } from '../../smt/term.js';
import { CERTIFICATE_VERSION, type Scenario, type ScenarioCertificate } from '../certificate.js';
import { FEWEST } from '../scope.js';
import { rulesOf, specOf, type AskedParams, type BoundParams, type SettingRules } from '../settings.js';
import type { Argument, ArgumentQuery } from './argument.js';
import { ask, largest } from './ask.js';
import { adversarialFamily, type AdversarialFamily } from './family.js';
import { oneRound } from './one-round.js';
import { twoSides } from './two-sides.js';

type Body = Omit<ScenarioCertificate, 'format' | 'version' | 'setting' | 'params'>;

/** Puts the argument on points of the space. Scenarios that several views share are listed once. */
function embed({ world, conflict, forced }: Argument, family: AdversarialFamily): Body {
  const used = [...new Set(world.views.map(({ input }) => input))].sort((a, b) => a - b);
  const renamed = (value: number): number => used.indexOf(value);
  const scenarios: Scenario[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (scenario: Scenario): number =>
    cached(numbers, JSON.stringify(scenario), () => {
      const inputs = scenario.inputs.map((input) => (input === null ? null : renamed(input)));
      scenarios.push({ ...scenario, inputs });
      return scenarios.length - 1;
    });
  numberOf(conflict);
  const claims = forced.map(({ view, decides, exclusions }) => {
    if (decides) numberOf(decides);
    const steps = [...exclusions].map(([value, scenario]) => ({ value: renamed(value), scenario: numberOf(scenario) }));
    return { view, ...family.proof(steps, used.length) };
  });
  return {
    ...(family.factor !== undefined && { factor: family.factor }),
    values: family.values(used.length),
    groups: world.groups,
    views: world.views.map((view) => ({ ...view, input: renamed(view.input) })),
    scenarios,
    forced: claims,
    conflict: 0,
  };
}

export interface BoundSearch<C> {
  /** With whatever the search chose filled in. */
  readonly params: BoundParams;
  readonly certificate?: C;
  /** Without a certificate: what was searched, or why there was nothing to search. */
  readonly scope: string;
}

export const queryFor = (rules: SettingRules, family: AdversarialFamily): ArgumentQuery =>
  (rules.iterative ? oneRound : twoSides)(rules, family.size);

/** What the search covers, or why there is nothing to search. */
export function searched({ iterative }: SettingRules, { size }: AdversarialFamily): string {
  if (size < 2) return 'every two non-empty convex sets of this space meet';
  return iterative
    ? `the search covered every way to stall a round, with values from an adversarial family of ${size} sets`
    : `the search covered every world of two sides and its legal executions, with inputs from an adversarial family of ${size} sets`;
}

/** Without `n`, it takes the largest n that has an argument. */
export async function searchScenarios(
  setting: ScenarioCertificate['setting'],
  given: AskedParams,
  budget: Budget,
): Promise<BoundSearch<ScenarioCertificate>> {
  const rules = rulesOf(setting, given);
  const family = await adversarialFamily(specOf(given), given.epsilon, budget);
  const scope = searched(rules, family);
  if (family.size < 2) return { params: { n: FEWEST, ...given }, scope };
  const query = queryFor(rules, family);
  const assertions = query.assertions(rules.faults);
  const solveFor = (n: number, ...more: Term[]): Promise<Assignment | undefined> =>
    ask(`${setting} argument with ${n} processes`, [...assertions, eq(sum(query.sizes), n), ...more], budget);

  const hasArgument = async (count: number): Promise<boolean> => (await solveFor(count)) !== undefined;
  const n = given.n ?? (await largest(FEWEST, LIMITS.n, hasArgument)) ?? FEWEST;
  const params = { n, ...given };
  const simplified = async (solution: Assignment): Promise<Assignment> => {
    for (const constraint of query.plainer?.(solution) ?? []) {
      const plainer = await solveFor(n, constraint);
      if (plainer) return simplified(plainer);
    }
    return solution;
  };
  const solution = await solveFor(n);
  if (!solution) return { params, scope };
  const body = embed(query.build(await simplified(solution)), family);
  return {
    params,
    scope,
    certificate: { format: 'helly-certificate', version: CERTIFICATE_VERSION, setting, params, ...body },
  };
}
