// Arguments against iterative protocols: a round in which validity holds every honest process to
// its value. The adversary can repeat such a round for ever, so the values never draw together.
//
// A process must stay put if, for each other value, those who report it are few enough to be all
// faulty. A faulty process does best to tell each listener its own value, the only one that the
// listener need not rule out. In an asynchronous round the adversary also delays up to f of the
// other values. The query counts the holders of each value, the late ones among them, and the
// faulty.
import { range } from '../../exact/combinatorics.js';
import type { Synchrony } from '../../kernel/params.js';
import type { Assignment } from '../../smt/solver.js';
import { and, ge, implies, int, le, minus, sum, type Numeric, type Term, type Variable } from '../../smt/term.js';
import type { Scenario, GroupView } from '../certificate.js';
import type { SettingRules } from '../settings.js';
import { countIn, groupsOf, scenarioOf, type Argument, type ArgumentQuery } from './argument.js';

const faultyCount = int('faulty');
const holders = (value: number): Variable => int(`honest with value ${value}`);
/** Those of them that a process with another value does not wait for. */
const lateHolders = (value: number): Variable => int(`late with value ${value}`);

function build(solution: Assignment, network: Synchrony, limit: number, m: number): Argument {
  const groups = [
    ...range(m).flatMap((value) => {
      const size = countIn(solution, holders(value));
      const late = Math.max(0, size - limit);
      return [
        { value, size: size - late, late: false },
        { value, size: late, late: true },
      ];
    }),
    { value: null, size: countIn(solution, faultyCount), late: false },
  ].filter(({ size }) => size > 0);
  const honest = groups.filter(({ value }) => value !== null);
  const values = [...new Set(honest.map(({ value }) => value!))];
  // The view of an honest group has the group's number. The faulty group has a view for each value, and those follow.
  const hearing = (own: number): GroupView['hears'] =>
    groups.map(({ value, late }, from) => {
      if (value === null) return honest.length + values.indexOf(own);
      return late && value !== own ? null : from;
    });
  const lies = groups.length > honest.length ? values : [];
  const views: GroupView[] = [
    ...honest.map(({ value }, group) => ({ group, input: value!, hears: hearing(value!) })),
    ...lies.map((input, at) => ({
      group: honest.length,
      input,
      hears: groups.map(({ value }) => (value === null ? honest.length + at : null)),
    })),
  ];
  /** Whoever reports `doubted` is faulty, and everybody else truly has the value that it reports. */
  const excluding = (own: number, doubted: number): Scenario =>
    scenarioOf({
      network,
      inputs: hearing(own)
        .map((heard) => (heard === null ? own : views[heard].input))
        .map((input) => (input === doubted ? null : input)),
      views: groups.map(({ value }, group) => (value === own ? group : null)),
    });
  return {
    world: { groups: groupsOf(groups.map(({ size }) => size)), views },
    conflict: scenarioOf({
      network,
      inputs: groups.map(({ value }) => value),
      views: groups.map(({ value }, group) => (value === null ? null : group)),
    }),
    forced: honest.map(({ value }, view) => ({
      view,
      exclusions: new Map(values.filter((other) => other !== value).map((other) => [other, excluding(value!, other)])),
    })),
  };
}

function constraints(network: Synchrony, limit: Numeric, m: number): Term[] {
  const values = range(m);
  const heard = (value: number): Term => minus(holders(value), lateHolders(value));
  const stays = (own: number): Term => {
    const others = values.filter((value) => value !== own);
    const waits = le(sum(others.map(lateHolders)), network === 'sync' ? 0 : limit);
    return and([waits, ...others.map((value) => le(heard(value), limit))]);
  };
  return [
    ge(faultyCount, 0),
    le(faultyCount, limit),
    ...values.flatMap((value) => [
      ge(lateHolders(value), 0),
      ge(heard(value), 0),
      // Two values must occur, or there is nothing to disagree on.
      ge(holders(value), value < 2 ? 1 : 0),
      implies(ge(holders(value), 1), stays(value)),
    ]),
  ];
}

/** The arguments on up to `m` values. */
export function oneRound(rules: SettingRules, m: number): ArgumentQuery {
  const [[network, limit]] = Object.entries(rules.faults) as [Synchrony, number][];
  return {
    assertions: (faults) => constraints(network, faults[network]!, m),
    sizes: [...range(m).map(holders), faultyCount],
    build: (solution) => build(solution, network, limit, m),
  };
}
