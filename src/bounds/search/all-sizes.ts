// The search for a certificate that covers all sizes that meet a condition.
//
// 1. With the fault limits as unknowns, the solver finds the least limits at which some n has an
//    argument and lies in no case so far. The argument for the largest such n is found as usual.
// 2. `generalise.ts` gives its groups formulas, which makes it a case.
// 3. This repeats until the cases cover the condition. If the solver finds no further size first,
//    the cases cover all sizes that have an argument, and those that are left have none.
// 4. The checker runs, and a refutation is found for each comparison that it makes.
import { discharge } from '../../engines/shared/refute.js';
import { all, ALWAYS, any, FormulaError, not, substituted, substitutedIn } from '../../exact/formula.js';
import type { Bindings, Condition } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { showCondition, showFormula } from '../../exact/show-formula.js';
import type { Budget } from '../../kernel/budget.js';
import { OutOfBudget, UsageError } from '../../kernel/errors.js';
import { LIMITS } from '../../kernel/limits.js';
import type { Refutation } from '../../proof/arithmetic/refutation.js';
import { REFUTATION } from '../../proof/arithmetic/shape.js';
import { eq, int, sum } from '../../smt/term.js';
import { GENERAL_VERSION, MOST_CASES, type Case, type GeneralCertificate } from '../certificate.js';
import type { ScenarioCertificate } from '../certificate.js';
import { checkCase, checkCertificate, checkCoverage } from '../check/certificate.js';
import { setAgreementIsUnsolvable } from '../check/reduction.js';
import type { Refuter } from '../check/sizes.js';
import { FEWEST, freeIn, isInstance, readCondition, sizeIn, sizeNames, type Problem } from '../scope.js';
import { isReal, rulesOf, specOf, type AskedParams, type BoundParams } from '../settings.js';
import { ask, largest } from './ask.js';
import { adversarialFamily } from './family.js';
import { generalised, type GeneralArgument } from './generalise.js';
import { searchReduction } from './reduction.js';
import { queryFor, searched, searchScenarios } from './scenarios.js';
import { assertionOf, isSatisfiable, least, type Sizes } from './sizes.js';

export interface GeneralSearch {
  readonly params: AskedParams;
  readonly when?: string;
  /** It has passed the checker. */
  readonly certificate?: GeneralCertificate;
  /** Without a certificate: the least sizes that are left, and in `scope` what was searched. */
  readonly unobstructed?: Pick<BoundParams, 'n' | 'f' | 'ts' | 'ta'>;
  readonly scope: string;
  readonly notes?: readonly string[];
}

/** The arguments of a setting, with all sizes free. */
interface Supply {
  /** With whatever the search chose filled in. */
  readonly params: AskedParams;
  readonly scope: string;
  /** An argument that covers sizes which these do not, if there is one. */
  beyond(found: readonly GeneralArgument[]): Promise<GeneralArgument | undefined>;
}

const coveredBy = (found: readonly GeneralArgument[]): Condition =>
  any(...found.map(({ bound, provisos }) => all(bound, ...provisos)));

const allFree = ({ setting, params: { d, space, epsilon, signatures } }: Problem): Problem => ({
  setting,
  params: { d, space, epsilon, signatures },
});

async function reductions(problem: Problem, budget: Budget): Promise<Supply> {
  const { certificate, scope } = await searchReduction({ ...problem.params, n: 3, f: 2 }, budget);
  if (!certificate) return { params: problem.params, scope, beyond: () => Promise.resolve(undefined) };
  const { anchors, parts, params } = certificate;
  const [bound, ...provisos] = setAgreementIsUnsolvable(allFree(problem));
  const only = { bound, provisos, argument: { anchors, parts } };
  return {
    params: { ...problem.params, epsilon: params.epsilon },
    scope: '2-set agreement is solvable',
    beyond: (found) => Promise.resolve(found.length === 0 ? only : undefined),
  };
}

async function scenarios(problem: Problem, budget: Budget): Promise<Supply> {
  const setting = problem.setting as ScenarioCertificate['setting'];
  const { params } = allFree(problem);
  const family = await adversarialFamily(specOf(params), params.epsilon, budget);
  const rules = rulesOf(setting, { ...params, f: 1, ts: 1, ta: 1 });
  const unknownLimits = rulesOf(setting, { signatures: false, f: int('f'), ts: int('ts'), ta: int('ta') }).faults;
  const limitNames = sizeNames(setting).slice(1);
  const label = `${setting} argument at new sizes`;

  const beyond = async (found: readonly GeneralArgument[]): Promise<GeneralArgument | undefined> => {
    if (family.size < 2) return undefined;
    const query = queryFor(rules, family);
    const isNew = assertionOf(all(isInstance({ setting, params }), not(coveredBy(found))));
    const hasArgument = [...query.assertions(unknownLimits), eq(sum(query.sizes), int('n')), isNew];
    const sizes = await least(label, [...limitNames, 'n'], hasArgument, budget);
    if (!sizes) return undefined;
    const atLimits = query.assertions(rulesOf(setting, { ...params, ...sizes }).faults);
    const reaches = async (n: number): Promise<boolean> =>
      (await ask(label, [...atLimits, eq(sum(query.sizes), n)], budget)) !== undefined;
    const n = await largest(sizes.n!, Number.MAX_SAFE_INTEGER, reaches);
    const { certificate } = await searchScenarios(setting, { ...params, ...sizes, n }, budget);
    return generalised(certificate!, budget);
  };
  return { params: problem.params, scope: searched(rules, family), beyond };
}

/** The condition that was written, with a number for each name but the free sizes. */
async function conditionOf(problem: Problem, text: string, budget: Budget): Promise<Condition> {
  const spec = specOf(problem.params);
  const [n, larger, smaller = larger] = sizeNames(problem.setting).map((name) => sizeIn(problem, name));
  // The Helly number of a finite space takes a search.
  const ω = text.includes('ω') ? (await adversarialFamily(spec, undefined, budget)).size : undefined;
  const bindings = { n, f: larger, ts: larger, ta: smaller, ...(isReal(spec) && { d: spec.d }), ω };
  try {
    return readCondition(problem, showCondition(readCondition(problem, text, bindings)));
  } catch (error) {
    throw error instanceof FormulaError ? new UsageError(`The condition cannot be read: ${error.message}.`) : error;
  }
}

const bindingsOf = ({ params: { n, f, ts, ta } }: Problem): Bindings => ({ n, f, ts, ta });

/** The argument with the problem's fixed sizes filled in. */
function narrowed({ bound, provisos, argument }: GeneralArgument, problem: Problem): GeneralArgument {
  const fixed = bindingsOf(problem);
  return {
    bound: substitutedIn(bound, fixed),
    provisos: provisos.map((proviso) => substitutedIn(proviso, fixed)),
    argument:
      'groups' in argument
        ? { ...argument, groups: argument.groups.map((size) => substituted(size, fixed)) }
        : argument,
  };
}

/** Leaves out, in turn, each item without which the rest still suffice. */
async function fewest<T>(
  items: readonly T[],
  suffice: (rest: readonly T[]) => Promise<boolean>,
): Promise<readonly T[]> {
  let kept = items;
  for (const item of items) {
    const rest = kept.filter((each) => each !== item);
    if (await suffice(rest)) kept = rest;
  }
  return kept;
}

/** The levels of JSON that a refutation takes. */
const nestingOf = (refutation: Refutation): number =>
  'sum' in refutation ? 3 : 2 + Math.max(0, ...refutation.cases.map(nestingOf));

/** The levels above a refutation in a certificate. */
const OUTER_NESTING = 4;

/** Runs a part of the checker, and finds the refutations that it asks for. */
function refutationsFor(check: (refuter: Refuter) => void): Refutation[] {
  const found: Refutation[] = [];
  check((obligation) => {
    const { refutation } = discharge(obligation);
    const canBeSaved =
      refutation && OUTER_NESTING + nestingOf(refutation) <= LIMITS.nesting && REFUTATION.safeParse(refutation).success;
    if (!canBeSaved) {
      throw new OutOfBudget(`no short proof was found that ${showCondition(obligation.goal)}; try a simpler --when`);
    }
    found.push(refutation);
    return refutation;
  });
  return found;
}

function certificateOf(problem: Problem, condition: Condition, found: readonly GeneralArgument[]): GeneralCertificate {
  const cases = found.map((each): Case => {
    const { argument } = each;
    const written = 'groups' in argument ? { ...argument, groups: argument.groups.map(showFormula) } : argument;
    const draft = { when: showCondition(coveredBy([each])), ...written, refutations: [] };
    return { ...draft, refutations: refutationsFor((refuter) => checkCase(problem, draft, refuter)) };
  });
  const when = showCondition(condition);
  const draft = { format: 'helly-certificate', version: GENERAL_VERSION, ...problem, when, cases } as const;
  const [coverage] = refutationsFor((refuter) => checkCoverage(draft, refuter));
  const certificate = { ...draft, ...(coverage && { coverage }) };
  checkCertificate(certificate);
  return certificate;
}

/** Whether all sizes with two processes or more that meet the facts also meet the goal. */
const implies = async (problem: Problem, facts: Condition, goal: Condition, budget: Budget): Promise<boolean> =>
  !(await isSatisfiable(all(isInstance(problem), facts, not(goal)), budget));

/** Collects arguments until they cover the condition, or else all that there are. */
async function collect(
  problem: Problem,
  supply: Supply,
  wanted: Condition | undefined,
  budget: Budget,
): Promise<GeneralArgument[]> {
  const general: GeneralArgument[] = [];
  const found: GeneralArgument[] = [];
  while (!wanted || !(await implies(problem, wanted, coveredBy(found), budget))) {
    const next = await supply.beyond(general);
    if (!next) break;
    if (general.push(next) > MOST_CASES) throw new OutOfBudget(`${MOST_CASES} cases do not cover the sizes`);
    const each = narrowed(next, problem);
    const suffice = (rest: readonly Condition[]): Promise<boolean> =>
      implies(problem, all(each.bound, ...rest), coveredBy([each]), budget);
    found.push({ ...each, provisos: await fewest(each.provisos, suffice) });
  }
  return found;
}

/** The least sizes that meet the condition and lie in no case. */
async function leastLeft(
  problem: Problem,
  wanted: Condition,
  covered: Condition,
  budget: Budget,
): Promise<Sizes | undefined> {
  const [n, faults] = sizeNames(problem.setting).map((name) => sizeIn(problem, name));
  // A lone process that may be faulty is no instance, unless nothing else is asked for.
  const allowsSeveral = await isSatisfiable(all(isInstance(problem), wanted), budget);
  const isMeant = allowsSeveral ? holds`${n} >= ${FEWEST} or ${faults} < ${n}` : ALWAYS;
  const isLeft = all(isInstance(problem, 1), wanted, isMeant, not(all(isInstance(problem), covered)));
  return least('sizes that are left', freeIn(problem), [assertionOf(isLeft)], budget);
}

const LONE_PROCESS = `A bound is about ${FEWEST} processes or more. The condition also allows n = 1, with that one process liable to fail, and the certificate says nothing of that.`;

/** Without a condition, it takes the weakest that it has arguments for. */
export async function searchAllSizes(asked: Problem, text: string | undefined, budget: Budget): Promise<GeneralSearch> {
  const written = text === undefined ? undefined : await conditionOf(asked, text, budget);
  const canHold = (...conditions: Condition[]): Promise<boolean> => isSatisfiable(all(...conditions), budget);
  if (written && !(await canHold(isInstance(asked, 1), written))) {
    throw new UsageError(`No sizes meet the condition ${showCondition(written)}.`);
  }
  const supply = await (asked.setting === 'cycle' ? reductions : scenarios)(asked, budget);
  const { params, scope } = supply;
  const problem = { setting: asked.setting, params };
  const found = await collect(problem, supply, written, budget);
  const neededFor = (condition: Condition): Promise<readonly GeneralArgument[]> =>
    fewest(found, (rest) => implies(problem, condition, coveredBy(rest), budget));

  const reach = await neededFor(coveredBy(found));
  if (written || reach.length === 0) {
    const several = params.n === 1 ? ALWAYS : isInstance(problem);
    const left = await leastLeft(problem, written ?? several, coveredBy(reach), budget);
    if (left) return { params, when: written && showCondition(written), ...shortfall(problem, left, reach, scope) };
  }

  // Other cases may cover what a case's provisos leave out, and then the bounds alone say it all.
  const bounds = any(...reach.map(({ bound }) => bound));
  const condition = written ?? ((await implies(problem, bounds, coveredBy(reach), budget)) ? bounds : coveredBy(reach));
  const certificate = certificateOf(problem, condition, await neededFor(condition));
  const allowsOne = written && (await canHold(isInstance(problem, 1), written, not(isInstance(problem))));
  return { params, when: certificate.when, certificate, scope, notes: allowsOne ? [LONE_PROCESS] : [] };
}

/** Which sizes are left, and the least of them. */
function shortfall(
  { setting, params }: Problem,
  left: Sizes,
  found: readonly GeneralArgument[],
  covered: string,
): Pick<GeneralSearch, 'unobstructed' | 'scope'> {
  const sizes = sizeNames(setting).map((name) => [name, left[name] ?? params[name]!] as const);
  const unobstructed = Object.fromEntries(sizes) as Sizes & { n: number };
  const why = unobstructed.n < FEWEST ? 'a lone process has nobody to disagree with' : covered;
  const reach =
    found.length > 0 && unobstructed.n >= FEWEST
      ? `; there are arguments only where ${showCondition(coveredBy(found))}`
      : '';
  return { unobstructed, scope: `at ${sizes.map((size) => size.join('=')).join(', ')}, ${why}${reach}` };
}
