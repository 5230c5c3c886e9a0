// Reads a saved proof. A few characters can ask for any amount of arithmetic, as `binomial(100000, 50000)` does. So
// the file and each formula in it are measured before anything is worked out.
import { constant, FormulaError, numberIn, type Condition, type Formula } from '../exact/formula.js';
import { parseCondition, parseFormula } from '../exact/parse-formula.js';
import { Rational } from '../exact/rational.js';
import { SIZES } from '../guard/free-sizes.js';
import { isRecord } from '../kernel/data.js';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import { counted } from '../kernel/words.js';
import type { Step } from '../proof/check.js';
import { BELOW_ONE } from '../proof/claim.js';
import { parseProof, type ProofFile } from '../proof/file.js';

/** `docs/formats.md` states these. */
const MOST = { entries: 500_000, degree: 6, digits: 2_000, digitsInPowers: 100_000 } as const;

function hasTooManyEntries(data: unknown): boolean {
  const found = [data];
  for (const value of found) {
    if (typeof value !== 'object' || value === null) continue;
    const inside: unknown[] = Array.isArray(value) ? value : Object.values(value);
    if (found.length + inside.length > MOST.entries) return true;
    for (const each of inside) found.push(each);
  }
  return false;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** A bound on a formula's value, with no size above `largest`. A quotient has one only if its divisor is a number. */
function ceilingOf(formula: Formula, largest: number): number {
  if (!('args' in formula)) return formula.op === 'name' ? largest : Math.abs(formula.value.toNumber()) + 1;
  const ceilings = formula.args.map((arg) => ceilingOf(arg, largest));
  if (formula.op === '*') return ceilings[0] * ceilings[1];
  if (formula.op === '/') return numberIn(formula.args[1]) ? ceilings[0] : Infinity;
  return formula.op === 'binomial' ? 2 ** ceilings[0] : sum(ceilings);
}

/** About how many digits it can take to work a formula out. */
function digitsOf(formula: Formula, largest: number = LIMITS.n): number {
  if (!('args' in formula)) return `${formula.op === 'name' ? largest : formula.value}`.length;
  const ownDigits = formula.op === 'binomial' ? ceilingOf(formula.args[0], largest) * Math.log10(2) : 0;
  return ownDigits + sum(formula.args.map((arg) => digitsOf(arg, largest)));
}

/** Bounds on the degrees of numerator and denominator, once a formula is multiplied out. */
function degreesOf(formula: Formula): [over: number, under: number] {
  if (!('args' in formula)) return [formula.op === 'name' ? 1 : 0, 0];
  const { op, args } = formula;
  return args.map(degreesOf).reduce(([a, b], [c, d]) => {
    if (op === '*') return [a + c, b + d];
    return op === '/' ? [a + d, b + c] : [Math.max(a + d, b + c), b + d];
  });
}

function requireModest(formula: Formula): Formula {
  if (Math.max(...degreesOf(formula)) > MOST.degree) throw new FormulaError(`its degree is above ${MOST.degree}`);
  if (digitsOf(formula) > MOST.digits) throw new FormulaError(`it may need over ${counted(MOST.digits, 'digit')}`);
  return formula;
}

/** A condition is multiplied out one comparison at a time, and worked out at the example. */
function requireModestCondition({ when, example }: NonNullable<ProofFile['allSizes']>): void {
  const largest = Math.max(LIMITS.n, ...Object.values(example).map(Math.abs));
  const differencesIn = (part: Condition): Formula[] =>
    'parts' in part ? part.parts.flatMap(differencesIn) : [{ op: '-', args: [part.left, part.right] }];
  const differences = differencesIn(parseCondition(when, [...SIZES, 'ω'])).map(requireModest);
  if (sum(differences.map((each) => digitsOf(each, largest))) > MOST.digits)
    throw new FormulaError(`it may need over ${counted(MOST.digits, 'digit')}`);
}

function factorIn(text: string): Formula {
  const value = text.length <= MOST.digits ? Rational.parse(text === BELOW_ONE ? '1' : text) : undefined;
  if (value && value.sign() < 0) throw new FormulaError('a factor may not be below 0');
  return requireModest(value ? constant(value) : parseFormula(text, SIZES));
}

function requireModestStep({ claim, rule, choices }: Step, rounds = 1): void {
  if (claim.kind === 'gap') factorIn(claim.factor);
  if (claim.kind === 'contains') requireModest(parseFormula(claim.count, SIZES));
  // The rules take powers of their chosen factors, and multiply those. The factors 0 and 1 cost nothing.
  const growing = (choices?.factors ?? []).filter((factor) => factor !== '0' && factor !== '1').map(factorIn);
  const exponent = rule === 'fixed length' || rule === 'reach' ? rounds : 1;
  if (exponent * sum(growing.map((factor) => digitsOf(factor))) > MOST.digitsInPowers)
    throw new FormulaError(`its factors may need over ${counted(MOST.digitsInPowers, 'digit')}`);
}

const isSize = (value: unknown, least: number, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most;

/** The usual parameters, each with its test. */
const PLAIN: Readonly<Record<string, (value: unknown) => boolean>> = {
  ...Object.fromEntries(['f', 'ts', 'ta'].map((name) => [name, (value: unknown) => isSize(value, 0, LIMITS.n)])),
  n: (value) => isSize(value, 1, LIMITS.n),
  d: (value) => isSize(value, 1, LIMITS.d),
  network: (value) => value === 'sync' || value === 'async',
  variant: (value) => typeof value === 'string',
};

/** The full schema takes longer to load than a small proof takes to check, so it is only for what is unusual or wrong. */
async function paramsIn({ params }: ProofFile, name: string): Promise<ProofFile['params']> {
  const isPlain = ([field, value]: [string, unknown]): boolean => Object.hasOwn(PLAIN, field) && PLAIN[field](value);
  if (isRecord(params) && Object.entries(params).every(isPlain)) return params;
  const { paramsShape, shaped } = await import('../files/shape.js');
  return shaped(paramsShape, params, `The field params of ${name}`);
}

/** Throws a `UsageError` for a damaged or oversized file. `name` opens that sentence. */
export async function readProof(data: unknown, name: string): Promise<ProofFile> {
  if (hasTooManyEntries(data))
    throw new UsageError(`${name} is larger than the limit of ${counted(MOST.entries, 'entry', 'entries')}.`);
  const file = parseProof(data, name);
  const params = await paramsIn(file, name);
  const reading = (place: string, read: () => unknown): void => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      throw new UsageError(`${name} has a formula that cannot be used, in ${place} (${error.message}).`);
    }
  };
  const { allSizes, derivations } = file;
  if (params.epsilon !== undefined) reading('epsilon', () => factorIn(params.epsilon!));
  if (allSizes) reading('its condition', () => requireModestCondition(allSizes));
  for (const step of derivations.flatMap(({ steps }) => steps))
    reading(`step ${step.step}`, () => requireModestStep(step, params.rounds));
  return { ...file, params };
}
