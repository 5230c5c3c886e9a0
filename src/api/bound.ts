// `helly bound`: reads the instance, and has `bounds/` search for a proof that no protocol exists.
import type { AnyCertificate } from '../bounds/certificate.js';
import type { GeneralSearch } from '../bounds/search/all-sizes.js';
import { mismatch, SETTINGS, type AskedParams, type BoundParams, type Setting } from '../bounds/settings.js';
import { Rational } from '../exact/rational.js';
import { DEFAULT_OUT } from '../files/save.js';
import { Budget, type BudgetOptions, type Stats } from '../kernel/budget.js';
import { OutOfBudget, UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import type { Assumption } from '../kernel/verdict.js';
import { capitalised, listed } from '../kernel/words.js';
import { readSpaceParams, type SpaceOptions } from '../spaces/options.js';
import { admitOptions, withNotes } from './admit-options.js';
import { idleInInstance, idleInWork, notesOn } from './idle-flags.js';
import { requireBudget, requireInteger } from './option-ranges.js';
import { faultLimits as hybridLimits } from './resolve-params.js';

export interface BoundOptions extends BudgetOptions {
  /** By default, the largest number of processes that the search rules out. */
  readonly n?: number;
  readonly f?: number;
  /** For `hybrid`, where `f` sets both. */
  readonly ts?: number;
  readonly ta?: number;
  readonly d?: number;
  /** Such as `box:2` or `monophonic:cycle:5`. */
  readonly space?: string;
  /** The distance within which outputs must agree. By default any; for `cycle`, the largest that is ruled out. */
  readonly epsilon?: string;
  /** The protocol may use unforgeable signatures. */
  readonly signatures?: boolean;
  /** Every size that is not given is free, and one certificate covers all that meet `when`. */
  readonly allSizes?: boolean;
  /** Such as `n <= (d+2) f`. By default, the weakest condition that the search has arguments for. */
  readonly when?: string;
  /** The folder for certificates. */
  readonly out?: string;
}

export interface BoundResult {
  readonly setting: Setting;
  /** A size is missing if it is free, or if the search for the default of `n` was cut short. */
  readonly params: Partial<BoundParams>;
  /** For all sizes: the condition on the free ones, with numbers in place of d, ω and the others. */
  readonly when?: string;
  /** For all sizes, with `no-obstruction`: the least that meet the condition and have no argument. */
  readonly unobstructed?: Pick<BoundParams, 'n' | 'f' | 'ts' | 'ta'>;
  readonly verdict: 'impossible' | 'no-obstruction' | 'inconclusive';
  /** What was ruled out, or what was searched in vain; for `inconclusive`, why, and what to try. */
  readonly scope: string;
  readonly assumes: readonly Assumption[];
  /** The path of the saved certificate. */
  readonly certificate?: string;
  /** The argument in plain words, a line at a time. */
  readonly story?: readonly string[];
  /** With `no-obstruction`: the built-in model whose proof would show that a protocol exists. */
  readonly model?: string;
  readonly notes?: readonly string[];
  readonly stats: Stats;
}

function faultLimits(setting: Setting, { f, ts, ta }: BoundOptions): Pick<BoundParams, 'f' | 'ts' | 'ta'> {
  if (setting !== 'hybrid') {
    if (ts === undefined && ta === undefined) return { f: f ?? (setting === 'cycle' ? 2 : 1) };
    throw new UsageError(`${setting} has one fault limit, --f; only hybrid takes --ts and --ta.`);
  }
  const limits = hybridLimits({ f, ts, ta });
  return { ts: limits.ts, ta: limits.ta };
}

/** Those of the limits that were given, by their own names or by `f`. */
function givenLimits(setting: Setting, options: BoundOptions): Pick<BoundParams, 'f' | 'ts' | 'ta'> {
  const limits = Object.entries(faultLimits(setting, options));
  return Object.fromEntries(limits.filter(([name]) => (Reflect.get(options, name) ?? options.f) !== undefined));
}

function distance(setting: Setting, epsilon: string): string {
  const value = Rational.parse(`${epsilon}`);
  if (value && value.sign() >= (setting === 'cycle' ? 0 : 1)) return `${value}`;
  const wanted = setting === 'cycle' ? 'a whole number of edges' : 'a positive number such as 0.1 or 1/10';
  throw new UsageError(`--epsilon must be ${wanted}, not "${epsilon}".`);
}

export async function readAsked(
  setting: Setting,
  options: BoundOptions & SpaceOptions,
  limitsOf = faultLimits,
): Promise<AskedParams> {
  const { n, d, epsilon, signatures = false } = options;
  requireInteger('n', n, 1, LIMITS.n);
  requireInteger('d', d, 1, LIMITS.d);
  for (const name of ['f', 'ts', 'ta'] as const) requireInteger(name, options[name], 0, LIMITS.n);
  requireBudget(options);
  const named = options.space ?? (setting === 'cycle' && d === undefined ? 'geodesic:cycle:9' : undefined);
  const read = await readSpaceParams({ space: named, d, onNote: options.onNote });
  const problem = {
    ...(read.space ? { space: read.space } : { d: read.d ?? d ?? 2 }),
    ...(epsilon !== undefined && { epsilon: distance(setting, epsilon) }),
    signatures,
  };
  const flaw = mismatch(setting, { ...faultLimits(setting, options), ...problem });
  if (flaw) throw new UsageError(`${flaw.startsWith(setting) ? flaw : capitalised(flaw)}.`);
  return {
    ...(n !== undefined && { n }),
    ...limitsOf(setting, options),
    ...problem,
  };
}

/** Searches for a proof that no protocol exists. A certificate is checked and saved before it is reported. */
export async function bound(named: string, options: BoundOptions = {}): Promise<BoundResult> {
  // A network that the setting names anyway asks for nothing more.
  const { network } = Object(options) as { network?: string };
  const isOwnNetwork = network !== undefined && [network, `simple-${network}`].includes(named);
  const remarks = admitOptions('bound', isOwnNetwork ? { ...options, network: undefined } : options);
  const budget = new Budget(options);
  const setting = SETTINGS.find((each) => each === named);
  if (!setting) throw new UsageError(`There is no setting "${named}"; there are ${listed(SETTINGS)}.`);
  if (options.when !== undefined && !options.allSizes) throw new UsageError('--when needs --all-sizes.');
  const limitsOf = options.allSizes ? givenLimits : faultLimits;
  const asked = await readAsked(setting, { ...options, onNote: (note) => remarks.push(note) }, limitsOf);
  const noted = (result: BoundResult): BoundResult =>
    withNotes(result, [...remarks, ...notesOn(options, idleInInstance(options), idleInWork(budget))]);
  const [{ derive, saveCertificate }, { assumptionsOf, caveatsOf, problemOf, protocolFor }, { storyOf }] =
    await Promise.all([
      import('../bounds/derive.js'),
      import('../bounds/tell/claim.js'),
      import('../bounds/tell/story.js'),
    ]);
  try {
    const search: Omit<GeneralSearch, 'certificate'> & { certificate?: AnyCertificate } = options.allSizes
      ? await (
          await import('../bounds/search/all-sizes.js')
        ).searchAllSizes({ setting, params: asked }, options.when, budget)
      : await derive(setting, asked, budget);
    const { params, certificate, scope, when, unobstructed } = search;
    const notes = [...(search.notes ?? []), ...caveatsOf(setting, params, certificate !== undefined)];
    const general = { ...(when !== undefined && { when }), ...(unobstructed && { unobstructed }) };
    const finding = certificate
      ? {
          verdict: 'impossible' as const,
          scope: `there is no ${problemOf(setting, params, when)}`,
          assumes: assumptionsOf(setting, params),
          certificate: saveCertificate(certificate, options.out ?? DEFAULT_OUT),
          story: storyOf(certificate),
        }
      : { verdict: 'no-obstruction' as const, scope, assumes: [], model: protocolFor(setting, params) };
    return noted({ setting, params, ...general, ...finding, ...(notes.length > 0 && { notes }), stats: budget.stats });
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
    const scope = error.message;
    return noted({ setting, params: asked, verdict: 'inconclusive', scope, assumes: [], stats: budget.stats });
  }
}
