// This folder is the certificate checker. It uses no solver, and nothing of the search.
//
// A certificate of scenarios is an indistinguishability argument in three steps.
// 1. Each scenario is a legal execution, and a group that has the same view in two scenarios
//    receives the same messages in both (`scenarios.ts`). So it gives the same output in both.
// 2. That output must be valid in every scenario with the view, and the valid hulls meet only in
//    the view's own input (`outputs.ts`). Such a view is called forced.
// 3. Two forced views with different inputs are honest in one scenario, so agreement fails there.
//
// For example, take three processes on a line, one of which may be faulty. A has input 0, B has 1,
// and C shows 0 to A and 1 to B. A cannot tell this from a run in which C is honest and B is
// faulty, so it outputs 0. Likewise B outputs 1.
//
// A certificate for `cycle` is a reduction instead, and `reduction.ts` checks it.
//
// A certificate for all sizes has cases, each with such an argument, whose groups are formulas.
// `sizes.ts` does the counting for both kinds. Every size of the claim must lie in some case.
import { range } from '../../exact/combinatorics.js';
import { all, ALWAYS, any, holdsAt, namesIn, type Condition } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { IllegalRun } from '../../kernel/errors.js';
import { factorsOf } from '../../spaces/convexity/space.js';
import { groupName, type AnyCertificate, type Case, type Forced, type GeneralCertificate } from '../certificate.js';
import type { ScenarioArgument } from '../certificate.js';
import { isInstance, readCondition, rulesIn, sizeIn, withFormulas, type Problem } from '../scope.js';
import { mismatch, specOf, type SettingRules } from '../settings.js';
import { demand, geometryOf, type OutputGeometry } from './outputs.js';
import { checkReduction } from './reduction.js';
import { lateLinks, partitionFlaw, present, scenarioFlaw, validValues, worldFlaw } from './scenarios.js';
import { groupSizes, judgeOf, type Judge, type Refuter } from './sizes.js';

type Rules = SettingRules<unknown>;

function refuse(flaw: string | undefined): void {
  if (flaw !== undefined) throw new IllegalRun(flaw);
}

/** Runs a check, and puts `where` before its reason if it fails. */
function within(where: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof IllegalRun ? new IllegalRun(`in ${where}, ${error.message}`) : error;
  }
}

/** `peopled` are the forced views whose groups are sure to have a process. */
function checkScenarios(problem: Problem, argument: ScenarioArgument, peopled: readonly Forced[], judge: Judge): void {
  const { params } = problem;
  const { factor, values } = argument;
  const rules = rulesIn(problem);
  const spec = factorsOf(specOf(params))[factor ?? 0];
  const isProduct = params.space?.kind === 'product';
  demand(spec !== undefined && isProduct === (factor !== undefined), 'the factor does not fit the space');
  const geometry = geometryOf(spec, values, params.epsilon);

  checkExecutions(problem, argument, judge);
  checkForced(argument, rules, geometry);
  checkConflict(argument, peopled, rules, geometry);
}

/** Each scenario is an execution, in which each group has the view that is claimed for it. */
function checkExecutions(problem: Problem, argument: ScenarioArgument, judge: Judge): void {
  const { values, groups, scenarios } = argument;
  const [rules, { excess }] = [rulesIn(problem), groupSizes(problem, groups, judge)];
  refuse(worldFlaw(argument, values.length));
  for (const [at, scenario] of scenarios.entries()) {
    const areValues = present(scenario.inputs).every((input) => input < values.length);
    within(`scenario ${at + 1}`, () =>
      refuse(areValues ? scenarioFlaw(argument, scenario, rules, excess) : 'an input is not a value'),
    );
  }
}

/** Each forced view has an output, and it is the view's own input. */
function checkForced(argument: ScenarioArgument, rules: Rules, geometry: OutputGeometry): void {
  const { views, scenarios, forced } = argument;
  const complete = scenarios.filter((scenario) => rules.iterative || lateLinks(argument, scenario).length === 0);
  for (const claim of forced) {
    demand(claim.view < views.length, `there is no view ${claim.view}`);
    const { group, input } = views[claim.view];
    const who = `group ${groupName(group)}`;
    // Messages can be held back only for a finite time, so the view must decide in a run where none is.
    demand(
      complete.some((scenario) => scenario.views[group] === claim.view),
      `nothing makes ${who} decide, since messages are late in every scenario with its view`,
    );
    const hulls = claim.steps.map(({ scenario: at }) => {
      demand(
        scenarios[at]?.views[group] === claim.view,
        `the views are not equal: ${who} has another in scenario ${at + 1}`,
      );
      return validValues(argument, scenarios[at], rules);
    });
    geometry.confine(claim, hulls, input, who);
  }
}

/**
 * Two forced views are honest together and disagree. In an iterative protocol nobody moves, so the
 * round repeats for ever.
 */
function checkConflict(
  argument: ScenarioArgument,
  peopled: readonly Forced[],
  rules: Rules,
  geometry: OutputGeometry,
): void {
  const { views, scenarios, forced, conflict } = argument;
  demand(conflict < scenarios.length, `there is no scenario ${conflict + 1}`);
  const stuck = (claims: readonly Forced[]): number[] =>
    claims.map(({ view }) => view).filter((view) => scenarios[conflict].views.includes(view));
  const outputs = [...new Set(stuck(peopled).map((view) => views[view].input))];
  demand(
    outputs.some((a) => outputs.some((b) => a !== b && geometry.apart(a, b))),
    `no two honest groups are shown to disagree in scenario ${conflict + 1}`,
  );
  demand(
    !rules.iterative || new Set(stuck(forced)).size === present(scenarios[conflict].inputs).length,
    `an honest group may change its value in scenario ${conflict + 1}, so the round need not repeat`,
  );
}

/** The n processes can be shared out among the groups, so that those of the `peopled` views get one each. */
function checkRoom(problem: Problem, argument: ScenarioArgument, peopled: readonly Forced[], judge: Judge): void {
  const sizes = groupSizes(problem, argument.groups, judge);
  const groups = range(argument.groups.length);
  for (const group of groups) {
    const fewest = Number(peopled.some(({ view }) => argument.views[view].group === group));
    demand(judge(holds`${sizes.of([group])} >= ${fewest}`), `group ${groupName(group)} has too little room`);
  }
  demand(judge(holds`${sizeIn(problem, 'n')} <= ${sizes.of(groups)}`), 'the groups have no room for every process');
}

const factsOf = (problem: Problem, when: string): Condition => all(isInstance(problem), readCondition(problem, when));

/** The case's argument holds at every size that meets its condition. */
export function checkCase(problem: Problem, each: Case, refuter: Refuter): void {
  const judge = judgeOf(factsOf(problem, each.when), refuter);
  demand('anchors' in each === (problem.setting === 'cycle'), 'the argument is not of the kind that the setting has');
  if ('anchors' in each) return checkReduction(problem, each, judge);
  const disputing = each.forced.slice(0, 2);
  checkScenarios(problem, each, disputing, judge);
  checkRoom(problem, each, disputing, judge);
}

/** Every size of the claim lies in some case. */
export function checkCoverage(certificate: GeneralCertificate, refuter: Refuter): void {
  const covered = any(...certificate.cases.map(({ when }) => readCondition(certificate, when)));
  demand(judgeOf(factsOf(certificate, certificate.when), refuter)(covered), 'no case covers the sizes');
}

function checkGeneral(certificate: GeneralCertificate): void {
  // The claim names the fixed sizes without a condition, so they must not make it vacuous.
  const { parts } = isInstance(certificate) as Condition & { op: 'and' };
  demand(
    parts.every((part) => namesIn(part).length > 0 || holdsAt(part, {})),
    'the fixed sizes have a single process, or ta above ts',
  );
  for (const [at, each] of certificate.cases.entries()) {
    const refutations = each.refutations.values();
    within(`case ${at + 1}`, () => checkCase(certificate, each, () => refutations.next().value));
  }
  within('the choice of a case', () => checkCoverage(certificate, () => certificate.coverage));
}

/** Throws `IllegalRun`, with the reason, unless the certificate proves that its setting has no protocol. */
export function checkCertificate(certificate: AnyCertificate): void {
  const isGeneral = 'cases' in certificate;
  refuse(mismatch(certificate.setting, isGeneral ? withFormulas(certificate) : certificate.params));
  if (isGeneral) return checkGeneral(certificate);
  const judge = judgeOf(ALWAYS, () => undefined);
  if (certificate.setting === 'cycle') return checkReduction(certificate, certificate, judge);
  refuse(partitionFlaw(certificate, certificate.params.n));
  checkScenarios(certificate, certificate, certificate.forced, judge);
}
