// Arguments against any protocol: two views are honest together, and validity holds each to its own
// input.
//
// The query asks how many processes take each role of `executions.ts`, and with which inputs. A
// view is forced to its input if it occurs in an execution without late messages, so that it
// decides, and for each other value in an execution in which that value is not valid. A value stops
// being valid when all who hold it are faulty, so each such execution is a linear bound on the
// counts.
//
// The values are symmetric, so the two views have the values 0 and 1, and the first lives on the
// left. All other values are counted together, which makes the query the same size in every space.
// `assignInputs` shares them out afterwards. Throughout, m is the number of values.
import { range } from '../../exact/combinatorics.js';
import type { Assignment } from '../../smt/solver.js';
import { and, atMost, bool, eq, ge, implies, int, le, minus, number, or, sum, times } from '../../smt/term.js';
import type { Numeric, Term, Variable } from '../../smt/term.js';
import type { SettingRules } from '../settings.js';
import { countIn, type Argument, type ArgumentQuery } from './argument.js';
import { argumentOn } from './assemble.js';
import {
  COPIES,
  copiesOf,
  legalExecutions,
  ROLES,
  scenarioFrame,
  type ProcessGroup,
  type RoleExecution,
} from './executions.js';

/** The values of the two views that disagree. */
const DISPUTED = [0, 1];
/** The kind of input that stands for all m - 2 further values. */
const OTHER = 2;
const KINDS = [...DISPUTED, OTHER];

const sizes = ROLES.map(({ name }) => int(`size ${name}`));
/** How many processes have this copy with this kind of input. */
const holding = (copy: number, kind: number): Variable => int(`copy ${copy} with value ${kind}`);
const isForced = (copy: number, value: number): Variable => bool(`copy ${copy} is forced to ${value}`);
const isConflict = (execution: number): Variable => bool(`execution ${execution} breaks agreement`);
const excludesOthers = (execution: number): Variable => bool(`execution ${execution} excludes other values`);

const rolesThatAre = ({ conduct }: RoleExecution, wanted: string): Variable[] =>
  sizes.filter((_, role) => conduct[role] === wanted);
const honestCopies = ({ conduct }: RoleExecution): number[] => conduct.filter((each) => typeof each === 'number');

/** The copies whose inputs are valid in an execution. */
const validCopies = (execution: RoleExecution, { validated }: SettingRules<unknown>): readonly number[] =>
  validated ? execution.reached : honestCopies(execution);

function constraints(executions: readonly RoleExecution[], rules: SettingRules<Numeric>, m: number): Term[] {
  /** How many more processes may be faulty. */
  const spare = (execution: RoleExecution): Term =>
    minus(rules.faults[execution.network]!, sum(rolesThatAre(execution, 'faulty')));
  const fits = (execution: RoleExecution): Term =>
    and([...rolesThatAre(execution, 'absent').map((size) => le(size, 0)), ge(spare(execution), 0)]);
  /** A value is excluded by making its holders faulty, unless theirs is valid even then. */
  const excludes = (execution: RoleExecution, kind: number): Term => {
    const holders = sum(validCopies(execution, rules).map((copy) => holding(copy, kind)));
    const room = rules.validated ? number(0) : times(kind === OTHER ? m - 2 : 1, spare(execution));
    return and([fits(execution), le(holders, room)]);
  };
  const forces = (copy: number, value: number): Term => {
    const seen = executions.filter((execution) => honestCopies(execution).includes(copy));
    return and([
      ge(holding(copy, value), 1),
      or(seen.filter(({ complete }) => complete).map(fits)),
      or(seen.map((execution) => excludes(execution, 1 - value))),
      or(seen.map((execution) => excludesOthers(executions.indexOf(execution)))),
    ]);
  };
  const disagrees = (execution: RoleExecution): Term[] =>
    DISPUTED.map((value) => or(mayDispute(execution, value).map((copy) => isForced(copy, value))));
  return [
    ...COPIES.flatMap(({ role }, copy) => [
      ...KINDS.map((kind) => ge(holding(copy, kind), 0)),
      ...(m > 2 ? [] : [le(holding(copy, OTHER), 0)]),
      eq(sum(KINDS.map((kind) => holding(copy, kind))), sizes[role]),
      ...DISPUTED.map((value) => implies(isForced(copy, value), forces(copy, value))),
    ]),
    ...sizes.map((size) => ge(size, 0)),
    ...executions.flatMap((execution, at) => [
      implies(excludesOthers(at), excludes(execution, OTHER)),
      implies(isConflict(at), and([fits(execution), ...disagrees(execution)])),
    ]),
    or(executions.map((_, at) => isConflict(at))),
  ];
}

/** The honest copies that may be the view with this disputed value. */
const mayDispute = (execution: RoleExecution, value: number): number[] =>
  honestCopies(execution).filter((copy) => value > 0 || COPIES[copy].side === 0);

/**
 * For each copy, the inputs of its processes. No execution of `excluding` gets more holders of a
 * value than it can bear.
 */
function assignInputs(
  solution: Assignment,
  excluding: readonly RoleExecution[],
  rules: SettingRules,
  m: number,
): number[][] {
  const count = (variable: Variable): number => countIn(solution, variable);
  // For each execution and value, how many more holders can be made faulty.
  const rooms = excluding.map((execution) => {
    const faults = rolesThatAre(execution, 'faulty').reduce((total, size) => total + count(size), 0);
    return range(m).map(() => rules.faults[execution.network]! - faults);
  });
  const roomsOf = (copy: number): number[][] =>
    rooms.filter((_, at) => validCopies(excluding[at], rules).includes(copy));
  const rows = COPIES.map((_, copy) =>
    DISPUTED.flatMap((value) => range(count(holding(copy, value))).map(() => value)),
  );
  // A copy that counts in both executions needs room in both, so those go first.
  for (const copy of range(COPIES.length).sort((a, b) => roomsOf(b).length - roomsOf(a).length)) {
    for (let left = count(holding(copy, OTHER)); left > 0; left--) {
      const value = range(m).find((each) => each >= OTHER && roomsOf(copy).every((room) => room[each] > 0))!;
      for (const room of roomsOf(copy)) room[value]--;
      rows[copy].push(value);
    }
  }
  return rows;
}

/** Splits each role into groups whose members have the same inputs. */
function processGroupsOf(solution: Assignment, rows: readonly (readonly number[])[], m: number): ProcessGroup[] {
  const groups = new Map<string, ProcessGroup>();
  for (const role of range(ROLES.length)) {
    for (const member of range(countIn(solution, sizes[role]))) {
      const inputs = copiesOf(role).map((copy) => rows[copy][member]);
      const key = `${role} ${inputs}`;
      groups.set(key, { role, inputs, size: (groups.get(key)?.size ?? 0) + 1 });
    }
  }
  // Groups with one copy come first, by input. The two-faced follow, and then the unheard.
  const rank = ({ inputs }: ProcessGroup): number => (inputs.length === 1 ? inputs[0] : m + 2 - inputs.length);
  return [...groups.values()].sort((a, b) => rank(a) - rank(b));
}

function build(solution: Assignment, executions: readonly RoleExecution[], rules: SettingRules, m: number): Argument {
  const conflict = executions.find((_, at) => solution.truth(isConflict(at)))!;
  const copies = DISPUTED.map((value) =>
    mayDispute(conflict, value).find((copy) => solution.truth(isForced(copy, value)))!,
  );
  const excluding = copies.map((copy) =>
    executions.find((each, at) => honestCopies(each).includes(copy) && solution.truth(excludesOthers(at)))!,
  );
  const frame = scenarioFrame(processGroupsOf(solution, assignInputs(solution, excluding, rules, m), m));
  const disputing = copies.map((copy, value) =>
    frame.views.findIndex(({ input }, view) => input === value && frame.copies[view] === copy),
  );
  return argumentOn(frame, disputing, executions, rules);
}

/**
 * An argument is plainer with fewer roles, and when two-faced processes show just the two values
 * that are in dispute.
 */
function plainer(solution: Assignment): Term[] {
  const occupied = sizes.filter((size) => countIn(solution, size) > 0).length;
  const within = (roles: number): Term =>
    atMost(
      roles,
      sizes.map((size) => ge(size, 1)),
    );
  const twoFaced = ROLES.findIndex((_, role) => copiesOf(role).length === 2);
  const disputed = copiesOf(twoFaced).map((copy, value) => holding(copy, value));
  const isTidy = disputed.every((count) => countIn(solution, count) === countIn(solution, sizes[twoFaced]));
  const tidy = and(disputed.map((count) => eq(count, sizes[twoFaced])));
  return [...(occupied > 1 ? [within(occupied - 1)] : []), ...(isTidy ? [] : [and([within(occupied), tidy])])];
}

/** The arguments on up to `m` values. */
export function twoSides(rules: SettingRules, m: number): ArgumentQuery {
  const executions = legalExecutions(rules);
  return {
    assertions: (faults) => constraints(executions, { ...rules, faults }, m),
    sizes,
    plainer,
    build: (solution) => build(solution, executions, rules, m),
  };
}
