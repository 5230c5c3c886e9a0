// A model with some sizes left free: which those are, and the condition on them.
import { FormulaError, numberIn, type Condition } from '../exact/formula.js';
import { parseCondition } from '../exact/parse-formula.js';
import { SIZES, unlessRefused, Unprovable, withFreeSizes, type FreeSizes, type Size } from '../guard/free-sizes.js';
import { ModelError } from '../guard/model-error.js';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import type { Model } from '../kernel/model.js';
import type { ParamName, Params } from '../kernel/params.js';
import type { Scope } from '../proof/scope.js';
import { subjectAmong } from '../proof/subjects.js';
import { resolveParams, shownParams, takenBy } from './resolve-params.js';

export type Sizes = Readonly<Partial<Record<Size, number>>>;

/** All the instances of a model that have the `fixed` parameters, and whose `free` sizes meet a condition. */
export interface FreeInstance {
  readonly fixed: Partial<Params>;
  readonly free: readonly Size[];
  readonly when: string;
}

function parsed(text: string): Condition | undefined {
  try {
    return parseCondition(text, [...SIZES, 'ω']);
  } catch (error) {
    if (error instanceof FormulaError) return undefined;
    throw error;
  }
}

/** The model's resilience, if it is a condition. In `n > 3f; n > 2f for crash`, the second is for the variant `crash`. */
export function resilienceOf(
  { resilience = '', variants = {} }: Model,
  variant: string | undefined,
): string | undefined {
  const clauses = resilience.split(';').map((clause) => /^(.*?)(?: for (\S+))?$/s.exec(clause.trim())!);
  const isReadable = clauses.every(
    ([, text, name]) => parsed(text) && (name === undefined || Object.hasOwn(variants, name)),
  );
  const clauseFor = (wanted: string | undefined): string | undefined =>
    clauses.find(([, , name]) => name === wanted)?.[1];
  return isReadable ? (clauseFor(variant) ?? clauseFor(undefined)) : undefined;
}

/** The number in a part of the condition such as `d = 1`, if `--d` could give it. */
function dimensionIn(when: string | undefined): number | undefined {
  const condition = when === undefined ? undefined : parsed(when);
  const parts = condition?.op === 'and' ? condition.parts : [condition];
  const values = parts.map(
    (part) => part?.op === '=' && part.left.op === 'name' && part.left.name === 'd' && numberIn(part.right),
  );
  const d = (values.find(Boolean) || undefined)?.toNumber() ?? NaN;
  return Number.isInteger(d) && d >= 1 && d <= LIMITS.d ? d : undefined;
}

/** Whether the model is on a line by default, and is a mistake in the plane, as one that sorts its values is. */
function isForLineOnly(model: Model, usual: Params): boolean {
  if (usual.d !== 1) return false;
  const params = { ...usual, d: 2 };
  try {
    const subject = subjectAmong(model.parts(params), { params });
    subject?.sortBefore(subject.rounds.length);
    return false;
  } catch (error) {
    if (error instanceof Unprovable) return false;
    if (error instanceof ModelError || error instanceof UsageError) return true;
    throw error;
  }
}

/** The model's own instance with the given parameters, whatever n is given. With many faults, its n may be too large. */
export function usualInstance(model: Model, given: Partial<Params>): Params {
  try {
    return resolveParams(model, { ...given, n: undefined });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return resolveParams(model, { ...given, n: LIMITS.n });
  }
}

/** Every size that is not given is free, and d too unless the model is for one dimension only. */
export function freeSizesIn(model: Model, given: Partial<Params>, when?: string): Omit<FreeInstance, 'when'> {
  const takes = takenBy(model);
  if (!takes.includes('n') || given.graph)
    throw new UsageError(
      `--all-sizes needs a free number of processes, which ${given.graph ? 'a graph' : model.name} does not have.`,
    );
  const usual = usualInstance(model, given);
  const pinned = takes.includes('d') && !usual.space ? (given.d ?? dimensionIn(when)) : usual.d;
  const d = pinned ?? (isForLineOnly(model, usual) ? 1 : undefined);
  const limits = takes.includes('ts')
    ? (['ts', 'ta'] as const)
    : (['f'] as const).filter((size) => takes.includes(size));
  const free = [
    ...(given.n === undefined ? (['n'] as const) : []),
    ...limits.filter((size) => given[size] === undefined && given.f === undefined),
    ...(d === undefined ? (['d'] as const) : []),
  ];
  // With two limits, f is only their larger one.
  const isFixed = ([name]: [string, unknown]): boolean =>
    !free.includes(name as Size) && !(name === 'f' && takes.includes('ts'));
  const fixed = Object.entries(shownParams(model, { ...usual, n: given.n ?? usual.n, d: d ?? usual.d })).filter(
    isFixed,
  );
  return { fixed: Object.fromEntries(fixed), free };
}

/** What `--all-sizes` covers. The condition is `--when`, or else the model's resilience. */
export function freeInstanceOf(model: Model, given: Partial<Params>, asked: string | undefined): FreeInstance {
  const when = asked ?? resilienceOf(model, usualInstance(model, given).variant);
  if (when === undefined) {
    if (takenBy(model).includes('graph'))
      throw new UsageError(`${model.name} runs on a graph, and Helly has no proofs for all sizes of such a model.`);
    const what = model.resilience
      ? `The resilience of ${model.name} is not a condition on n, f, d, ts and ta, but "${model.resilience}"`
      : `${model.name} states no resilience`;
    throw new UsageError(`${what}; give one, such as --when "n > 3f".`);
  }
  return { ...freeSizesIn(model, given, when), when };
}

/**
 * A model's `defaults` may set a parameter that it does not take, and so tie that to a free size. No report would show
 * the one value that the proof was for. The dimension is the exception, since every scope names it.
 */
function requireSteadyDefaults(model: Model, usual: Params, unknowns: FreeSizes): void {
  const takes = takenBy(model);
  const isShown = (name: string): boolean =>
    name === 'd' ||
    takes.includes(name as ParamName) ||
    (name in unknowns && name !== 'n') ||
    (name === 'f' && takes.includes('ts'));
  const hidden = Object.keys(model.defaults?.(usual) ?? {}).find((name) => !isShown(name));
  if (hidden === undefined) return;
  try {
    unlessRefused(() => model.defaults!(withFreeSizes(usual, unknowns)));
  } catch (error) {
    if (!(error instanceof Unprovable)) throw error;
    throw new UsageError(
      `The defaults of ${model.name} work out ${hidden} from other sizes; for all sizes it must take ${hidden}.`,
    );
  }
}

/** The scope under each network. Its parameters do not let the free sizes be read. */
export function scopesOf(model: Model, { fixed, free, when }: FreeInstance): Scope[] {
  const takes = takenBy(model);
  if (
    free.some((size) => !takes.includes(size) || size in fixed || (size === 'f' && takes.includes('ts'))) ||
    (free.includes('d') && fixed.space)
  )
    throw new UsageError(`The sizes ${free.join(', ')} cannot all be free in ${model.name}.`);
  const unknowns: FreeSizes = {
    ...Object.fromEntries(free.map((size) => [size, size])),
    ...(free.includes('f') && { ts: 'f', ta: 'f' }),
    ...(free.includes('ts') && { f: 'ts' }),
  };
  const standIns = {
    n: LIMITS.n,
    ...(free.includes('ts') && { ts: fixed.ta ?? 1 }),
    ...(free.includes('ta') && { ta: 0 }),
  };
  const usual = { ...resolveParams(model, { ...fixed, ...standIns }), ...fixed };
  requireSteadyDefaults(model, usual, unknowns);
  const networks = takes.includes('network') && !fixed.network ? (['sync', 'async'] as const) : [fixed.network];
  return networks.map((network) => ({
    params: withFreeSizes({ ...usual, ...(network && { network }) }, unknowns),
    when,
  }));
}

/** Whether a check at these sizes would be accepted. */
export const isWithinLimits = ({ n = 1, d = 1 }: Sizes): boolean => n <= LIMITS.n && d <= LIMITS.d;

export const showSizes = (sizes: Sizes): string =>
  SIZES.flatMap((size) => (sizes[size] === undefined ? [] : `${size}=${sizes[size]}`)).join(', ');
