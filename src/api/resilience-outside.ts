// What happens just outside a proved condition. A failed proof there shows nothing, so tightness rests
// on replayed runs at a few sizes, or on a certificate that no protocol exists at any.
import { UsageError } from '../kernel/errors.js';
import { listed } from '../kernel/words.js';
import { bound } from './bound.js';
import type { PropertyResult } from './check-result.js';
import { isWithinLimits, showSizes, type Sizes } from './free-instance.js';
import { mostFaults, tooFewBy, type Sample } from './resilience-guess.js';
import type { Outside, OutsideBound, ResilienceResult } from './resilience-result.js';
import type { Found, NotFound, ResilienceSearch } from './resilience-search.js';
import { resolveParams, shownParams } from './resolve-params.js';

/** Besides one for each threshold, this many of the smallest samples are checked. */
const SMALLEST = 3;

/** A check at fixed sizes grows fast, so no further sample is checked that has more processes. */
const MOST_PROCESSES = 8;

const isViolated = ({ verdict }: PropertyResult): boolean => verdict === 'violated';

/** The first violation among the properties, or else the first result that is no proof. */
async function checked(search: ResilienceSearch, sizes: Sizes, names: readonly string[]): Promise<Outside> {
  const { model, instance } = search;
  const results = await search.under(search.ample).at(search.freeAmong(sizes), names);
  const result = results.find(isViolated) ?? results.find(({ verdict }) => verdict !== 'proved') ?? results[0];
  return { ...result, params: shownParams(model, resolveParams(model, { ...instance.fixed, ...sizes })) };
}

type Hopeless = NonNullable<NotFound['hopeless']>;

/**
 * Where no n gave a proof, the checks of instances with more processes than the usual bounds ask for. There are two,
 * since a rule such as the median may fail only if n is odd.
 */
export async function amongMany(search: ResilienceSearch, { sizes, property }: Hopeless): Promise<Outside[]> {
  const n = ((sizes.d ?? 1) + 4) * Math.max(1, mostFaults(sizes)) + 1;
  if (!isWithinLimits({ ...sizes, n: n + 1 })) return [];
  const first = await checked(search, { n, ...sizes }, [property]);
  return first.verdict === 'proved' ? [first, await checked(search, { n: n + 1, ...sizes }, [property])] : [first];
}

/** The smallest samples, and for each threshold the smallest at which it alone asks for so many processes. */
function samplesToCheck({ samples }: ResilienceSearch, { thresholds }: Found): Sample[] {
  const instances = samples.filter(({ sizes, tooFew }) => tooFew > mostFaults(sizes));
  const ordered = instances.toSorted((a, b) => a.tooFew - b.tooFew);
  const telling = thresholds.map((threshold) => {
    const others = thresholds.filter((other) => other !== threshold);
    return ordered.find(({ sizes, tooFew }) => tooFewBy(others, sizes) < tooFew);
  });
  return ordered.filter((it, at) => telling.includes(it) || (at < SMALLEST && it.tooFew <= MOST_PROCESSES));
}

/** The problem that a `lowerBound` names has these properties. */
const OF_AGREEMENT = ['validity', 'agreement', 'termination'];

/** A certificate for all sizes in one dimension that fail the condition and have a fault, if the model names its problem. */
async function boundOutside(
  { model, instance, options, budget, limits }: ResilienceSearch,
  condition: string,
  names: readonly string[],
  d: number,
): Promise<OutsideBound | undefined> {
  const { lowerBound } = model;
  const usual = resolveParams(model, { ...instance.fixed, ...(instance.free.includes('d') && { d }) });
  const problem = typeof lowerBound === 'function' ? lowerBound(usual) : lowerBound;
  const isWholeProblem = OF_AGREEMENT.every((name) => names.includes(name)) && !usual.network && !usual.space;
  if (!problem || !isWholeProblem || budget.isSpent || !/^n > /.test(condition) || condition.includes(' and '))
    return undefined;
  const when = `${condition.replace('>', '<=')} and ${limits[0]} >= 1`;
  const { f, ts, ta } = instance.fixed;
  const { out, signal, maxMemory } = options;
  const timeout = options.timeout && Math.ceil(budget.secondsLeft);
  const asked = { f, ts, ta, d, signatures: problem.signatures, allSizes: true, when, out, signal, maxMemory, timeout };
  try {
    const { certificate, scope } = await bound(problem.setting, asked);
    return certificate === undefined ? undefined : { d, when, scope, certificate };
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

const sizesOf = (some: readonly Outside[]): string =>
  listed(some.map(({ params }) => `(${showSizes(params as Sizes)})`));

/** A pass there is `inconclusive`, since a contract or a primitive is outside its own resilience. */
const lacksAssumptions = ({ scope }: Outside): boolean => scope.includes('it holds if its assumptions do');

function tightnessShown(outside: readonly Outside[], bounds: readonly OutsideBound[]): string {
  const unbroken = outside.filter((each) => !isViolated(each));
  const clause = (some: readonly Outside[], what: string, why = ''): string[] =>
    some.length > 0 ? [`${what} at ${sizesOf(some)}${why}`] : [];
  const dimensions = listed(bounds.map(({ d }) => d));
  return [
    ...clause(outside.filter(isViolated), 'a replayed run breaks a property'),
    ...clause(
      unbroken.filter(lacksAssumptions),
      'the check is inconclusive, not violated,',
      ', outside the resilience of a contract that the model assumes',
    ),
    ...clause(
      unbroken.filter((each) => !lacksAssumptions(each)),
      'no violation was found',
    ),
    ...(bounds.length > 0 ? [`for d=${dimensions}, no protocol exists at any size outside that has a fault`] : []),
    `no ${outside.length > 0 ? 'other ' : ''}size outside the condition was checked`,
  ].join('; ');
}

export async function justOutside(
  search: ResilienceSearch,
  found: Found,
  names: readonly string[],
): Promise<Pick<ResilienceResult, 'tight' | 'scope' | 'outside' | 'bounds'>> {
  const outside: Outside[] = [];
  const points = samplesToCheck(search, found).map(({ sizes, tooFew }) => ({ n: tooFew, ...sizes }));
  const { tooHigh, model, instance } = search;
  if (tooHigh) points.push({ n: tooFewBy(found.thresholds, tooHigh) + 1, ...tooHigh });
  for (const sizes of points.filter(isWithinLimits)) {
    // The property that was broken at the last size is likely to be broken again, which saves a search for the others.
    const likeliest = outside.findLast(isViolated)?.property;
    const first = likeliest === undefined ? undefined : await checked(search, sizes, [likeliest]);
    outside.push(first && isViolated(first) ? first : await checked(search, sizes, names));
  }

  // A certificate is about one dimension. Where d is free, one is sought only in place of a run.
  const usual = resolveParams(model, instance.fixed);
  const open = outside.filter((each) => !isViolated(each)).map(({ params }) => params.d ?? usual.d);
  const bounds: OutsideBound[] = [];
  for (const d of instance.free.includes('d') ? new Set(open) : [usual.d]) {
    const certified = await boundOutside(search, found.question.instance.when, names, d);
    if (certified) bounds.push(certified);
  }
  const hasEvidence = outside.length > 0 || bounds.length > 0;
  const tight = hasEvidence && open.every((d) => bounds.some((each) => each.d === d));
  const cutShort = search.budget.isSpent && !tight ? 'the search outside the condition was cut short: ' : '';
  return { tight, scope: `${cutShort}${tightnessShown(outside, bounds)}`, outside, bounds };
}
