// What the searches for scenarios share. A value here is a number, which stands for one set of the
// adversarial family.
import type { Assignment } from '../../smt/solver.js';
import type { Numeric, Term, Variable } from '../../smt/term.js';
import type { Scenario, CertificateWorld } from '../certificate.js';
import type { SettingRules } from '../settings.js';

/** An impossibility proof, before points are chosen for its values. */
export interface Argument {
  readonly world: CertificateWorld;
  /** The execution in which agreement fails. */
  readonly conflict: Scenario;
  readonly forced: readonly {
    readonly view: number;
    /** An execution with that view in which no message is late, where the rules call for one. */
    readonly decides?: Scenario;
    /** For each other value, an execution with that view in which validity excludes it. */
    readonly exclusions: ReadonlyMap<number, Scenario>;
  }[];
}

/** A family of arguments, as constraints on how many processes take each role. */
export interface ArgumentQuery {
  /** The fault limits may be unknowns too. */
  assertions(faults: SettingRules<Numeric>['faults']): Term[];
  /** The numbers of processes that take each role. They add up to n. */
  readonly sizes: readonly Variable[];
  /** Constraints under which the argument would be easier to follow than this one, the most welcome first. */
  plainer?(solution: Assignment): Term[];
  /** The argument that a solution stands for. */
  build(solution: Assignment): Argument;
}

export const countIn = (solution: Assignment, variable: Variable): number => Number(solution.number(variable).num);

/** Numbers the processes from 0, group after group. */
export function groupsOf(sizes: readonly number[]): number[][] {
  let next = 0;
  return sizes.map((size) => Array.from({ length: size }, () => next++));
}

/** The scenario in which the groups without an input are faulty. */
export const scenarioOf = ({ network, inputs, views }: Omit<Scenario, 'faulty'>): Scenario => ({
  network,
  faulty: inputs.flatMap((input, group) => (input === null ? group : [])),
  inputs,
  views,
});
