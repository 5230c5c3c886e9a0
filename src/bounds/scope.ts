// The sizes that a certificate speaks of. A size that its parameters leave out is free, and
// formulas call it by its name. All formulas are linear, since the space is fixed.
import { all, constant, FormulaError, named, numberIn, substituted, substitutedIn } from '../exact/formula.js';
import type { Bindings, Condition, Formula } from '../exact/formula.js';
import { holds, parseCondition, parseFormula } from '../exact/parse-formula.js';
import { showFormula } from '../exact/show-formula.js';
import { rulesOf, type AskedParams, type Setting, type SettingRules } from './settings.js';

export type SizeName = 'n' | 'f' | 'ts' | 'ta';

/** A setting with its space, and those of its sizes that are fixed. */
export interface Problem {
  readonly setting: Setting;
  readonly params: AskedParams;
}

/** The fewest processes that can disagree. */
export const FEWEST = 2;

/** n, and then the fault limits, the larger first. */
export const sizeNames = (setting: Setting): SizeName[] => (setting === 'hybrid' ? ['n', 'ts', 'ta'] : ['n', 'f']);

export const freeIn = ({ setting, params }: Problem): SizeName[] =>
  sizeNames(setting).filter((name) => params[name] === undefined);

/** A size as a formula: its number or, if it is free, its name. */
export const sizeIn = ({ params }: Problem, name: SizeName): Formula =>
  params[name] === undefined ? named(name) : constant(params[name]);

/** The parameters, with a formula for each size of the setting. */
export const withFormulas = (problem: Problem): AskedParams<Formula | number> => ({
  ...problem.params,
  ...Object.fromEntries(sizeNames(problem.setting).map((name) => [name, sizeIn(problem, name)])),
});

export const rulesIn = (problem: Problem): SettingRules<Formula | number> =>
  rulesOf(problem.setting, withFormulas(problem));

/** That the sizes are those of an instance with at least so many processes. */
export function isInstance(problem: Problem, fewest = FEWEST): Condition {
  const [n, larger, smaller] = sizeNames(problem.setting).map((name) => sizeIn(problem, name));
  return all(holds`${n} >= ${fewest}`, smaller ? holds`0 <= ${smaller} <= ${larger}` : holds`0 <= ${larger}`);
}

function isLinear({ op, args }: Formula & { args: unknown }): boolean {
  if (op === '*') return args.some(numberIn);
  if (op === '/') return numberIn(args[1])?.sign() === 1;
  return op !== 'sqrt' && op !== 'binomial';
}

function requireLinear(text: Formula | Condition): void {
  if ('parts' in text) text.parts.forEach(requireLinear);
  if ('left' in text) [text.left, text.right].forEach(requireLinear);
  if (!('args' in text)) return;
  text.args.forEach(requireLinear);
  if (isLinear(text)) return;
  throw new FormulaError(`"${showFormula(text)}" is not linear; multiply by numbers, and divide by positive ones`);
}

/** Whether a linear formula is a whole number at every size. */
function isWhole(formula: Formula): boolean {
  if (formula.op === 'number') return formula.value.den === 1n;
  if (formula.op === 'name' || formula.op === 'floor' || formula.op === 'ceil') return true;
  return formula.op !== '/' && formula.args.every(isWhole);
}

/** A condition on the free sizes, and on the further names that `bindings` replace. Throws a `FormulaError`. */
export function readCondition(problem: Problem, text: string, bindings: Bindings = {}): Condition {
  const names = [...new Set([...freeIn(problem), ...Object.keys(bindings)])];
  const condition = substitutedIn(parseCondition(text, names), bindings);
  requireLinear(condition);
  return condition;
}

/** The most processes of a group. Throws a `FormulaError`. */
export function readCapacity(problem: Problem, text: string): Formula {
  const capacity = substituted(parseFormula(text, freeIn(problem)), {});
  requireLinear(capacity);
  if (!isWhole(capacity)) throw new FormulaError(`"${text}" need not be a whole number`);
  return capacity;
}
