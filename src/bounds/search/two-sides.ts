// Arguments against any protocol: two views that are honest together, each held to its own input by validity.
import { range } from '../../exact/combinatorics.js';
import { keyOf } from '../../kernel/data.js';
import type { Assignment } from '../../smt/solver.js';
import { and, bool, eq, ge, implies, int, le, or, sum, type Term, type Variable } from '../../smt/term.js';
import type { Scenario } from '../certificate.js';
import { lateLinks, scenarioFlaw, validValues } from '../check/scenarios.js';
import type { Rules } from '../settings.js';
import { countIn, type Argument, type Plan } from './argument.js';
import { FACES, facesOf, legalExecutions, perform, ROLES, stageOf, type Cast, type Execution } from './executions.js';

const sizes = ROLES.map(({ name }) => int(`size ${name}`));
/** How many processes have a copy with this input. */
const holding = (face: number, value: number): Variable => int(`copy ${face} with value ${value}`);
/** The values are symmetric, so the two views that disagree have 0 and 1. */
const WITNESSES = [0, 1];
const isForced = (face: number, value: number): Variable => bool(`copy ${face} is forced to ${value}`);

const rolesThatAre = ({ conduct }: Execution, wanted: string): Variable[] =>
  sizes.filter((_, role) => conduct[role] === wanted);
const honestFaces = ({ conduct }: Execution): number[] => conduct.filter((each) => typeof each === 'number');

/** The execution has few enough faults, even when it must make each value of `excluded` invalid in turn. */
function fits(execution: Execution, rules: Rules, excluded: readonly number[] = []): Term {
  const within = (more: readonly Term[]): Term =>
    le(sum([...rolesThatAre(execution, 'faulty'), ...more]), rules.faults[execution.network]!);
  const excludes = (value: number): Term =>
    rules.validated
      ? le(sum(execution.reached.map((face) => holding(face, value))), 0)
      : within(honestFaces(execution).map((face) => holding(face, value)));
  return and([...rolesThatAre(execution, 'absent').map((size) => le(size, 0)), within([]), ...excluded.map(excludes)]);
}

function constraints(executions: readonly Execution[], rules: Rules, m: number): Term[] {
  const faces = range(FACES.length);
  const inputs = faces.flatMap((face) => [
    ...range(m).map((value) => ge(holding(face, value), 0)),
    eq(sum(range(m).map((value) => holding(face, value))), sizes[FACES[face].role]),
  ]);
  const excludesRest = executions.map((_, at) => bool(`execution ${at} excludes the other values`));
  const rest = executions.map((execution, at) => implies(excludesRest[at], fits(execution, rules, range(m).slice(2))));
  const forced = faces.flatMap((face) => {
    const seen = executions.filter((execution) => honestFaces(execution).includes(face));
    return WITNESSES.map((value) =>
      implies(
        isForced(face, value),
        and([
          ge(holding(face, value), 1),
          or(seen.filter(({ complete }) => complete).map((execution) => fits(execution, rules))),
          or(seen.map((execution) => fits(execution, rules, [1 - value]))),
          or(seen.map((execution) => excludesRest[executions.indexOf(execution)])),
        ]),
      ),
    );
  });
  const conflicts = executions.map((execution) =>
    and([
      fits(execution, rules),
      ...WITNESSES.map((value) => or(honestFaces(execution).map((face) => isForced(face, value)))),
    ]),
  );
  return [...sizes.map((size) => ge(size, 0)), ...inputs, ...rest, ...forced, or(conflicts)];
}

/** Splits each role into groups whose members have the same inputs. */
function castOf(solution: Assignment, m: number): Cast[] {
  const cast = ROLES.flatMap((_, role) => {
    const rows = facesOf(role).map((face) =>
      range(m).flatMap((value) => range(countIn(solution, holding(face, value))).map(() => value)),
    );
    const groups = new Map<string, Cast>();
    for (const member of range(countIn(solution, sizes[role]))) {
      const inputs = rows.map((row) => row[member]);
      groups.set(inputs.join(), { role, inputs, size: (groups.get(inputs.join())?.size ?? 0) + 1 });
    }
    return [...groups.values()];
  });
  const rank = ({ inputs }: Cast): number => (inputs.length === 1 ? inputs[0] : m + 2 - inputs.length);
  return cast.sort((a, b) => rank(a) - rank(b));
}

function build(solution: Assignment, executions: readonly Execution[], rules: Rules, m: number): Argument {
  const stage = stageOf(castOf(solution, m));
  const candidates = WITNESSES.map((value) =>
    range(stage.views.length).filter(
      (view) => stage.views[view].input === value && solution.truth(isForced(stage.faces[view], value)),
    ),
  );
  const late = (scenario: Scenario): number => Math.sign(lateLinks(stage, scenario).length);
  /** The legal scenarios that leave out a value, the plainest first. */
  const legal = (without?: number): Scenario[] => {
    const performed = executions.map((execution) => perform(stage, execution, without));
    return [...new Map(performed.map((scenario) => [keyOf(scenario), scenario])).values()]
      .filter((scenario) => !scenarioFlaw(stage, scenario, rules))
      .filter((scenario) => without === undefined || !validValues(stage, scenario, rules).includes(without))
      .sort((a, b) => late(a) - late(b) || a.faulty.length - b.faulty.length);
  };
  const plain = legal();
  const honestIn = (scenario: Scenario) => (view: number) => scenario.views.includes(view);
  const conflict = plain.find((scenario) => candidates.every((views) => views.some(honestIn(scenario))))!;
  const witnesses = candidates.map((views) => views.find(honestIn(conflict))!);
  const without = [...new Set(stage.views.map(({ input }) => input))].map((value) => [value, legal(value)] as const);
  const forced = witnesses.map((view) => {
    const first = (scenarios: readonly Scenario[]): Scenario => scenarios.find((each) => honestIn(each)(view))!;
    const others = without.filter(([value]) => value !== stage.views[view].input);
    const alibis = new Map(others.map(([value, scenarios]) => [value, first(scenarios)]));
    const decides = first([conflict, ...alibis.values(), ...plain].filter((scenario) => !late(scenario)));
    return { view, decides, alibis };
  });
  return { world: stage, conflict, forced };
}

/** The arguments on up to `m` values. */
export function twoSides(rules: Rules, m: number): Plan {
  const executions = legalExecutions(rules);
  return {
    assertions: constraints(executions, rules, m),
    sizes,
    build: (solution) => build(solution, executions, rules, m),
  };
}
