// The worlds that the search ranges over, and their legal executions.
//
// A world runs copies of the processes on two sides, left and right, and all copies on a side hear
// the same copies. So a process has one of six roles. It may have one copy, on either side, which
// its own side or both sides hear. It may be two-faced, with a copy on each side. Or nobody may
// hear it.
//
// In an execution each role is honest as one of its copies, slow, or faulty. Whether that is legal
// depends on the roles alone, apart from the number of faults. So the executions are listed once,
// with one process in each role, and the checker's own `scenarioFlaw` says which are legal.
import { product, range } from '../../exact/combinatorics.js';
import { cached } from '../../kernel/memo.js';
import type { Synchrony } from '../../kernel/params.js';
import type { Scenario, CertificateWorld } from '../certificate.js';
import { lateLinks, reached, scenarioFlaw } from '../check/scenarios.js';
import type { SettingRules } from '../settings.js';
import { groupsOf, scenarioOf } from './argument.js';

/** The copies, each with its role and the side that it lives on. */
export const COPIES = [
  { role: 0, side: 0 },
  { role: 1, side: 0 },
  { role: 2, side: 1 },
  { role: 3, side: 1 },
  { role: 4, side: 0 },
  { role: 4, side: 1 },
] as const;

/** For each role, the copy that each side hears. */
export const ROLES = [
  { name: 'left, heard by both', heard: [0, 0] },
  { name: 'left, heard by left', heard: [1, null] },
  { name: 'right, heard by both', heard: [2, 2] },
  { name: 'right, heard by right', heard: [null, 3] },
  { name: 'two-faced', heard: [4, 5] },
  { name: 'unheard', heard: [null, null] },
] as const;

export const copiesOf = (role: number): number[] => range(COPIES.length).filter((copy) => COPIES[copy].role === role);

/**
 * What a role does in an execution. A number is the copy that it honestly is; a slow role is honest
 * but unheard.
 */
export type Conduct = number | 'slow' | 'faulty' | 'absent';

export interface RoleExecution {
  readonly network: Synchrony;
  /** By role. The execution is legal in each world that has no process in an absent role. */
  readonly conduct: readonly Conduct[];
  /** No message is late. */
  readonly complete: boolean;
  /** The copies whose messages can reach an honest process. */
  readonly reached: readonly number[];
}

/** A group: processes with the same role and the same input for each of its copies. */
export interface ProcessGroup {
  readonly role: number;
  readonly size: number;
  readonly inputs: readonly number[];
}

/** The groups and views that all scenarios of one argument share. */
export interface ScenarioFrame extends CertificateWorld {
  readonly processGroups: readonly ProcessGroup[];
  /** For each view, the copy that it is. */
  readonly copies: readonly number[];
  viewOf(group: number, copy: number): number;
}

export function scenarioFrame(processGroups: readonly ProcessGroup[]): ScenarioFrame {
  const views = processGroups.flatMap(({ role, inputs }, group) =>
    copiesOf(role).map((copy, at) => ({ group, copy, input: inputs[at] })),
  );
  const viewOf = (group: number, copy: number): number =>
    views.findIndex((view) => view.group === group && view.copy === copy);
  const sides = [0, 1].map((side) =>
    processGroups.map(({ role }, group) =>
      ROLES[role].heard[side] === null ? null : viewOf(group, ROLES[role].heard[side]),
    ),
  );
  return {
    processGroups,
    groups: groupsOf(processGroups.map(({ size }) => size)),
    views: views.map(({ group, copy, input }) => ({ group, input, hears: sides[COPIES[copy].side] })),
    copies: views.map(({ copy }) => copy),
    viewOf,
  };
}

/**
 * An execution as a scenario. Groups that would be honest with the value `without` are faulty, and
 * behave the same.
 */
export function scenarioIn(
  frame: ScenarioFrame,
  execution: Pick<RoleExecution, 'network' | 'conduct'>,
  without?: number,
): Scenario {
  const views = frame.processGroups.map(({ role }, group) => {
    const conduct = execution.conduct[role];
    const view = typeof conduct === 'number' ? frame.viewOf(group, conduct) : null;
    return view === null || frame.views[view].input === without ? null : view;
  });
  // Nobody hears a slow group, so it may have any input but the one that is excluded.
  const slowInput = without === 0 ? 1 : 0;
  const inputs = views.map((view, group) => {
    if (view !== null) return frame.views[view].input;
    const isSlow = execution.conduct[frame.processGroups[group].role] === 'slow';
    return isSlow ? slowInput : null;
  });
  return scenarioOf({ network: execution.network, inputs, views });
}

/** The legal executions, by their conducts joined with commas. */
function everyExecution(network: Synchrony, rules: SettingRules): Map<string, RoleExecution> {
  const found = new Map<string, RoleExecution>();
  for (const taken of product(ROLES.map(() => [true, false]))) {
    const frame = scenarioFrame(taken.flatMap((is, role) => (is ? { role, size: 1, inputs: [0, 0] } : [])));
    const options = taken.map((is, role): Conduct[] => (is ? [...copiesOf(role), 'slow', 'faulty'] : ['absent']));
    for (const conduct of product(options)) {
      if (!conduct.some((each) => typeof each === 'number')) continue;
      const scenario = scenarioIn(frame, { network, conduct });
      if (scenarioFlaw(frame, scenario, rules, () => undefined)) continue;
      const complete = lateLinks(frame, scenario).length === 0;
      const copies = reached(frame, scenario).map((view) => frame.copies[view]);
      found.set(conduct.join(), { network, conduct, complete, reached: copies });
    }
  }
  return found;
}

/** The conducts that ask less of a world: a faulty role need not be empty, and an honest one uses no fault. */
function cheaperThan(conduct: Conduct, role: number): Conduct[] {
  if (conduct === 'absent') return ['faulty'];
  return conduct === 'faulty' ? [...copiesOf(role), 'slow'] : [];
}

/** Whether another execution does all that this one can, with one role fewer absent or faulty. */
function isDominated(
  execution: RoleExecution,
  all: ReadonlyMap<string, RoleExecution>,
  { validated }: SettingRules,
): boolean {
  return execution.conduct.some((conduct, role) => {
    const harmless = [...execution.reached, ...(conduct === 'absent' ? copiesOf(role) : [])];
    return cheaperThan(conduct, role).some((change) => {
      const other = all.get(execution.conduct.with(role, change).join());
      if (!other || (execution.complete && !other.complete)) return false;
      return !validated || other.reached.every((copy) => harmless.includes(copy));
    });
  });
}

const known = new Map<string, RoleExecution[]>();

/**
 * Every execution that the rules allow if there are few enough faults, but for those that another
 * one dominates.
 */
export function legalExecutions(rules: SettingRules): RoleExecution[] {
  return (Object.keys(rules.faults) as Synchrony[]).flatMap((network) => {
    const key = `${network} ${rules.signatures} ${rules.validated}`;
    return cached(known, key, () => {
      const all = everyExecution(network, rules);
      return [...all.values()].filter((execution) => !isDominated(execution, all, rules));
    });
  });
}
