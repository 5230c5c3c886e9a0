// An argument of a checked certificate as plain data, for the terminal and for drawings.
import { rational } from '../../exact/rational.js';
import { showVector } from '../../exact/vector.js';
import type { Synchrony } from '../../kernel/params.js';
import { groupName, type Group, type Reduction, type SavedPoint } from '../certificate.js';
import type { Scenario, ScenarioArgument } from '../certificate.js';
import { forged, lateLinks, present, validValues } from '../check/scenarios.js';
import type { Problem } from '../scope.js';
import { rulesOf } from '../settings.js';

/** What one group does in one scenario. Values are positions in `Account.values`. */
export interface GroupAccount {
  readonly group: string;
  readonly faulty: boolean;
  /** Of an honest group. */
  readonly input?: number;
  /** Of an honest group, where one is claimed. A group cannot tell apart scenarios in which it has one view. */
  readonly view?: number;
  /** Of a faulty group: each input that it claims to have, and to whom. None means that it is silent. */
  readonly shows: readonly { readonly input: number; readonly to: readonly string[] }[];
  /** Of an honest group: those that its messages reach too late. */
  readonly lateTo: readonly string[];
}

export interface ScenarioAccount {
  /** From 1. */
  readonly number: number;
  readonly network: Synchrony;
  readonly parts: readonly GroupAccount[];
  /** The values in whose hull the outputs must lie. */
  readonly valid: readonly number[];
  /** The honest groups about whose messages the faulty ones lie. */
  readonly misquoted: readonly string[];
  /** Whether agreement fails here. */
  readonly conflict: boolean;
}

export interface Account {
  /** In a product, the factor that the values lie in. */
  readonly factor?: number;
  /** For a reduction, each anchor and its part. A reduction has no groups and no scenarios. */
  readonly values: readonly { readonly label: string; readonly points: readonly SavedPoint[] }[];
  readonly groups: readonly { readonly name: string; readonly members: Group }[];
  readonly scenarios: readonly ScenarioAccount[];
  /** The groups that must output their own input. Scenarios are given by their numbers. */
  readonly forced: readonly {
    readonly group: string;
    readonly view: number;
    readonly value: number;
    /** All that have this view. */
    readonly sameIn: readonly number[];
    /** Those whose validity the proof uses. */
    readonly validIn: readonly number[];
  }[];
}

export const showPoint = (point: SavedPoint): string =>
  typeof point === 'string' ? point : showVector(point.map((x) => rational(x)));

function partsOf(argument: ScenarioArgument, scenario: Scenario): GroupAccount[] {
  const listeners = present(scenario.views).map((view) => argument.views[view]);
  const late = lateLinks(argument, scenario);
  return scenario.inputs.map((input, group) => {
    const shown = input === null ? [...new Set(present(listeners.map(({ hears }) => hears[group])))] : [];
    return {
      group: groupName(group),
      faulty: input === null,
      input: input ?? undefined,
      view: scenario.views[group] ?? undefined,
      shows: shown.map((copy) => ({
        input: argument.views[copy].input,
        to: listeners.filter(({ hears }) => hears[group] === copy).map((view) => groupName(view.group)),
      })),
      lateTo: late.filter(([from]) => from === group).map(([, to]) => groupName(to)),
    };
  });
}

function ofScenarios({ setting, params }: Problem, argument: ScenarioArgument): Account {
  const { factor, values, groups, views, scenarios, forced, conflict } = argument;
  const rules = rulesOf(setting, params);
  return {
    factor,
    values: values.map((points) => ({
      label: points.length === 1 ? showPoint(points[0]) : `{${points.map(showPoint).join(', ')}}`,
      points,
    })),
    groups: groups.map((members, group) => ({ name: groupName(group), members })),
    scenarios: scenarios.map((scenario, at) => ({
      number: at + 1,
      network: scenario.network,
      parts: partsOf(argument, scenario),
      valid: validValues(argument, scenario, rules),
      misquoted: rules.iterative ? [] : [...new Set(forged(argument, scenario).map((v) => groupName(views[v].group)))],
      conflict: at === conflict,
    })),
    forced: forced.map(({ view, steps }) => ({
      group: groupName(views[view].group),
      view,
      value: views[view].input,
      sameIn: scenarios.flatMap((scenario, at) => (scenario.views[views[view].group] === view ? at + 1 : [])),
      validIn: steps.map(({ scenario }) => scenario + 1).sort((a, b) => a - b),
    })),
  };
}

const ofReduction = ({ anchors, parts }: Reduction): Account => ({
  values: anchors.map((label, at) => ({ label, points: parts[at] })),
  groups: [],
  scenarios: [],
  forced: [],
});

/** The argument must have passed the checker. */
export const accountOf = (problem: Problem, argument: ScenarioArgument | Reduction): Account =>
  'anchors' in argument ? ofReduction(argument) : ofScenarios(problem, argument);
