// A setting is a class of protocols with the adversary that they face, such as `async`: any
// protocol, in an asynchronous network with f Byzantine faults.
import type { Synchrony, SpaceSpec } from '../kernel/params.js';

export const SETTINGS = ['sync', 'async', 'hybrid', 'validated', 'simple-sync', 'simple-async', 'cycle'] as const;

export type Setting = (typeof SETTINGS)[number];

/**
 * One instance of a setting. `hybrid` has `ts` and `ta` where the others have `f`, and `d` stands
 * for the space R^d.
 */
export interface BoundParams<Size = number> {
  readonly n: Size;
  readonly f?: Size;
  readonly ts?: Size;
  readonly ta?: Size;
  readonly d?: number;
  readonly space?: SpaceSpec;
  /** The distance within which outputs must agree, as an exact number. */
  readonly epsilon?: string;
  readonly signatures: boolean;
}

/** An instance in which the search may choose `n`. For all sizes, any size may be left out, and is then free. */
export type AskedParams<Size = number> = Omit<BoundParams<Size>, 'n'> & { readonly n?: Size };

/** What the adversary and the protocol may do. The search and the checker know a setting only through this. */
export interface SettingRules<Limit = number> {
  /** The most faults, for each network that the protocol must work in. */
  readonly faults: Partial<Record<Synchrony, Limit>>;
  /** A faulty process cannot make up what an honest one said. */
  readonly signatures: boolean;
  /** A process keeps only a value, and replaces it each round by a function of it and the values that it hears. */
  readonly iterative: boolean;
  /** Outputs need only lie in the hull of the valid values, which those of faulty processes are too. */
  readonly validated: boolean;
}

function faultsOf<Size>(setting: Setting, { f, ts, ta }: AskedParams<Size>): SettingRules<Size>['faults'] {
  if (setting === 'hybrid') return { sync: ts, async: ta };
  const isSynchronous = setting === 'sync' || setting === 'simple-sync';
  return isSynchronous ? { sync: f } : { async: f };
}

export function rulesOf<Size>(setting: Setting, params: AskedParams<Size>): SettingRules<Size> {
  return {
    faults: faultsOf(setting, params),
    signatures: params.signatures,
    iterative: setting === 'simple-sync' || setting === 'simple-async',
    validated: setting === 'validated',
  };
}

export const specOf = ({ space, d }: Pick<BoundParams, 'space' | 'd'>): SpaceSpec =>
  space ?? { kind: 'euclidean', d: d! };

export const isReal = (spec: SpaceSpec): spec is SpaceSpec & { kind: 'euclidean' | 'box' } =>
  spec.kind === 'euclidean' || spec.kind === 'box';

/** Why the setting means nothing with these parameters, if it does not. */
export function mismatch(setting: Setting, params: AskedParams<unknown>): string | undefined {
  const { f, ts, ta, d, space, epsilon } = params;
  if ((d === undefined) === (space === undefined)) return 'exactly one of d and space must be given';
  const limits = setting === 'hybrid' ? [ts, ta] : [f];
  const hasForeignLimit = [f, ts, ta].filter((limit) => limit !== undefined).length > limits.length;
  if (limits.includes(undefined) || hasForeignLimit) {
    return setting === 'hybrid' ? 'hybrid has the fault limits ts and ta' : `${setting} has only the fault limit f`;
  }
  const spec = specOf(params);
  if (setting === 'cycle') {
    if (!('graph' in spec)) return 'cycle needs a graph as its space, such as geodesic:cycle:9';
    return /^\d+$/.test(epsilon ?? '0') ? undefined : 'a distance in a graph is a whole number';
  }
  if (isReal(spec)) return undefined;
  if (setting === 'validated') return 'validated needs euclidean:D or box:D, where valid values cannot be guessed';
  return epsilon === undefined ? undefined : `in this space ${setting} is about exact agreement, and has no epsilon`;
}
