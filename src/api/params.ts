import { Rational } from '../exact/rational.js';
import { readGraphParams, type GraphOptions } from '../graphs/options.js';
import { readSpaceParams, type SpaceOptions } from '../spaces/options.js';
import type { BudgetOptions } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import type { ModelInfo } from '../kernel/model.js';
import type { Network, ParamName, Params } from '../kernel/params.js';
import { listed } from '../kernel/words.js';
import { asWritten, requireOptions } from './option-types.js';

/** Parameters as a user gives them. Whatever is left out is the model's smallest correct instance. */
export interface ParamOptions extends GraphOptions, SpaceOptions {
  readonly n?: number;
  readonly f?: number;
  readonly d?: number;
  readonly ts?: number;
  readonly ta?: number;
  readonly network?: Network;
  readonly variant?: string;
  readonly epsilon?: string;
  readonly rounds?: number;
}

/** The parameters that the user gave, with every file that they name read in. */
export async function readParams(options: ParamOptions): Promise<Partial<Params>> {
  const { n, f, d, ts, ta, network, variant, epsilon, rounds } = options;
  const fromFiles = defined({ ...(await readGraphParams(options)), ...(await readSpaceParams(options)) });
  return defined({ n, f, d, ts, ta, network, variant, epsilon, rounds, ...fromFiles });
}

const defined = <T extends object>(record: T): T =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;

export function requireInteger(
  name: string,
  value: number | undefined,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  const bounds = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new UsageError(`--${name} must be a whole number ${bounds}, not ${asWritten(value)}.`);
}

/** Every command gives its options to this, so it checks their names and types too. */
export function requireBudget(options: BudgetOptions): void {
  requireOptions(options);
  const { timeout, maxStates, maxMemory } = options;
  requireInteger('max-states', maxStates, 1);
  requireInteger('max-memory', maxMemory, 1);
  if (timeout !== undefined && !(timeout > 0)) {
    throw new UsageError(`--timeout must be a positive number of seconds, not ${timeout}.`);
  }
}

export function requireChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new UsageError(`--${name} must be ${listed(choices, 'or')}, not "${value}".`);
}

export const takenBy = (model: ModelInfo): ParamName[] => [
  ...(model.takes ?? ['n', 'f']),
  ...(model.variants ? ['variant' as const] : []),
];

function validate(model: ModelInfo, given: Partial<Params>): void {
  const takes = takenBy(model);
  // --f sets both limits of a model that takes them.
  const foreign = Object.keys(given).find(
    (name) => !takes.includes(name as ParamName) && !(name === 'f' && takes.includes('ts')),
  );
  if (foreign)
    throw new UsageError(`${model.name} takes no --${foreign.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}.`);
  requireInteger('n', given.n, 1, LIMITS.n);
  requireInteger('d', given.d, 1, LIMITS.d);
  requireInteger('rounds', given.rounds, 1, LIMITS.rounds);
  for (const name of ['f', 'ts', 'ta'] as const) requireInteger(name, given[name], 0, LIMITS.n);
  requireChoice('network', given.network, ['sync', 'async']);
  requireChoice('variant', given.variant, Object.keys(model.variants ?? {}));
  if (given.epsilon !== undefined && Rational.parse(`${given.epsilon}`)?.sign() !== 1) {
    throw new UsageError(`--epsilon must be a positive number such as 0.1 or 1/10, not "${given.epsilon}".`);
  }
}

function faultLimits({ f, ts: givenTs, ta: givenTa }: Partial<Params>): Pick<Params, 'f' | 'ts' | 'ta'> {
  const ts = givenTs ?? f ?? Math.max(1, givenTa ?? 1);
  const ta = givenTa ?? f ?? ts;
  if (ta > ts)
    throw new UsageError(
      `--ta (${ta}) may not exceed --ts (${ts}), since a synchronous run is also an asynchronous one.`,
    );
  return { f: ts, ts, ta };
}

/** Checks the given parameters, and fills in the others. */
export function resolveParams(model: ModelInfo, given: Partial<Params>): Params {
  validate(model, given);
  const chosen = defined({ ...model.defaults?.({ d: 2, ...given, ...faultLimits(given) }), ...given });
  const limits = faultLimits(chosen);
  const epsilon = chosen.epsilon && Rational.parse(`${chosen.epsilon}`)?.toString();
  const params = defined({ n: 3 * limits.f + 1, d: 2, ...chosen, ...limits, epsilon });
  requireInteger('n', params.n, 1, LIMITS.n);
  if (params.f >= params.n && takenBy(model).some((name) => name === 'f' || name === 'ts')) {
    throw new UsageError(`With ${params.f} faults among ${params.n} processes, none would be honest.`);
  }
  return params;
}

/** The parameters that the model reads, as they are reported and saved. */
export const shownParams = (model: ModelInfo, params: Params): Partial<Params> =>
  defined(
    Object.fromEntries(takenBy(model).map((name) => [name, name === 'd' && params.space ? undefined : params[name]])),
  );
