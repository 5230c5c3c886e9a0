// The solver only counts processes. This file picks the scenarios that its solution promises.
import type { Scenario } from '../certificate.js';
import { lateLinks, scenarioFlaw, validValues, type Excess } from '../check/scenarios.js';
import type { SettingRules } from '../settings.js';
import type { Argument } from './argument.js';
import { scenarioIn, type RoleExecution, type ScenarioFrame } from './executions.js';

/**
 * Gathers, for each of the two views that disagree, legal scenarios that share it and between them
 * exclude every other value.
 */
export function argumentOn(
  frame: ScenarioFrame,
  disputing: readonly number[],
  executions: readonly RoleExecution[],
  rules: SettingRules,
): Argument {
  const late = (scenario: Scenario): number => Math.sign(lateLinks(frame, scenario).length);
  const excess: Excess<number> = (groups, limit) => {
    const size = groups.reduce((total, group) => total + frame.groups[group].length, 0);
    return size > limit ? { size, limit } : undefined;
  };
  /** The legal scenarios that leave out a value, the plainest first. */
  const legal = (without?: number): Scenario[] => {
    const all = executions.map((execution) => scenarioIn(frame, execution, without));
    return [...new Map(all.map((scenario) => [JSON.stringify(scenario), scenario])).values()]
      .filter((scenario) => !scenarioFlaw(frame, scenario, rules, excess))
      .filter((scenario) => without === undefined || !validValues(frame, scenario, rules).includes(without))
      .sort((a, b) => late(a) - late(b) || a.faulty.length - b.faulty.length);
  };
  const firstWith = (views: readonly number[], scenarios: readonly Scenario[]): Scenario =>
    scenarios.find((scenario) => views.every((view) => scenario.views.includes(view)))!;
  const plain = legal();
  const conflict = firstWith(disputing, plain);
  const without = [...new Set(frame.views.map(({ input }) => input))].map((value) => [value, legal(value)] as const);
  const forced = disputing.map((view) => {
    const others = without.filter(([value]) => value !== frame.views[view].input);
    const exclusions = new Map(others.map(([value, scenarios]) => [value, firstWith([view], scenarios)]));
    const complete = [conflict, ...exclusions.values(), ...plain].filter((scenario) => !late(scenario));
    return { view, decides: firstWith([view], complete), exclusions };
  });
  return { world: frame, conflict, forced };
}
