// `rate --all-sizes`. The counting rules give the least factor at a few sizes, and a formula is guessed
// from those. It is reported only once it is proved with the sizes free. Where that fails, the prover
// names sizes, which give one more sample. A run has one size, so the witness is at a small instance.
import { describeMeasure } from '../engines/rounds/prove/complete/words.js';
import { countedFactor, measureOf, proveRate } from '../engines/rounds/rate-bounds.js';
import { quotientThrough, type RateSample } from '../engines/rounds/rate-formulas.js';
import { Factor } from '../exact/factor.js';
import { factorAt, holdsAt } from '../exact/formula.js';
import { parseFormula } from '../exact/parse-formula.js';
import { showFormula } from '../exact/show-formula.js';
import { sizesOf } from '../guard/counts.js';
import { SIZES, Unprovable } from '../guard/free-sizes.js';
import { watched } from '../guard/watch.js';
import type { Budget } from '../kernel/budget.js';
import { OutOfBudget } from '../kernel/errors.js';
import type { Model, Part } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import type { Assumption, Finding } from '../kernel/verdict.js';
import { Subject } from '../proof/reading/subject.js';
import { factsOfSizes, type Scope } from '../proof/scope.js';
import { claimOf } from '../protocol/rounds/euclidean/measures.js';
import type { GeneralPart } from '../protocol/rounds/euclidean/model.js';
import { withReach } from './all-sizes.js';
import { instances } from './check-options.js';
import { isWithinLimits, scopesOf, showSizes, type FreeInstance, type Sizes } from './free-instance.js';
import { bracket, roundsPartOf, witnessOf, type Bracket } from './rate-instance.js';
import type { RateOptions, RateResult } from './rate-result.js';
import { resolveParams, shownParams, takenBy } from './resolve-params.js';
import { bySize, smallInstances } from './small-instances.js';

/** Each small instance is sampled with this many more processes too, so that the samples tell n from f. */
const MORE_PROCESSES = [0, 1, 8];

const MOST_SAMPLED_INSTANCES = 3;
const MOST_GUESSES = 6;
const MOST_CONSTANTS = 3;

/** How many instances are searched for a run that breaks a claim that was not proved. */
const MOST_SEARCHED_INSTANCES = 3;

/** Bounds that no quotient of sums gives: that of means over all subsets, and that of means with one value in common. */
const lastResorts = (limit: string): string[] => [`1 - 1 / binomial(n, n - ${limit})`, '1 - 1 / n', '1'];

/** A bound with the findings that prove it under each network, or else the finding that is no proof. */
type Bound = { readonly upper: string; readonly proofs: readonly Finding[] } | { readonly failure: Finding };

class GeneralRate {
  readonly small: readonly Sizes[];
  private readonly scopes: readonly Scope[];
  private readonly limits: readonly string[];
  private readonly samples = new Map<string, RateSample | undefined>();
  private readonly bounds = new Map<string, Bound>();
  private parts: { readonly part: Part; readonly subject: Subject }[] = [];

  constructor(
    private readonly model: Model,
    private readonly instance: FreeInstance,
    private readonly budget: Budget,
  ) {
    this.scopes = scopesOf(model, instance);
    this.small = smallInstances(this.scopes[0], instance.free).filter(isWithinLimits);
    this.limits = takenBy(model).includes('ts') ? ['ts', 'ta'] : ['f'];
  }

  paramsAt(sizes: Sizes): Params {
    return resolveParams(this.model, { ...this.instance.fixed, ...sizes });
  }

  /** Reads the model with the sizes free, and gives its subject under each network. Throws `Unprovable` if it cannot. */
  read(): Subject[] {
    this.parts = this.scopes.map((scope) => {
      const part = roundsPartOf<GeneralPart>(this.model, scope.params, 'general');
      return { part, subject: new Subject(scope, part.protocol, part.rule) };
    });
    return this.parts.map(({ subject }) => subject);
  }

  /** `factorFor` gives the factor to prove under one network. */
  async prove(factorFor: (subject: Subject) => string): Promise<Bound> {
    const upper = [...new Set(this.parts.map(({ subject }) => factorFor(subject)))].join(' or ');
    const proofs: Finding[] = [];
    for (const { part, subject } of this.bounds.has(upper) ? [] : this.parts) {
      const finding = await watched(part, () => proveRate(subject, factorFor(subject), this.budget));
      proofs.push(finding);
      if (finding.verdict === 'proved') continue;
      this.bounds.set(upper, { failure: finding });
      break;
    }
    if (!this.bounds.has(upper)) this.bounds.set(upper, { upper, proofs });
    return this.bounds.get(upper)!;
  }

  /** The first guess that is proved, or else the least of the bounds that need no guess. */
  async leastBound(claims: readonly string[]): Promise<Bound> {
    let pending = this.firstSamples();
    let first: Bound | undefined;
    for (let guesses = 0; guesses < MOST_GUESSES && pending.length > 0; guesses++) {
      for (const sizes of pending) await this.sample(sizes);
      const guess = this.guess();
      if (guess === undefined) break;
      const bound = await this.prove(() => guess);
      if ('upper' in bound) return bound;
      first ??= bound;
      pending = this.suspectsOf(bound).filter((sizes) => !this.samples.has(showSizes(sizes)));
    }
    for (const factor of this.leastFirst([...claims, ...lastResorts(this.limits[0])])) {
      const bound = await this.prove(() => factor);
      if ('upper' in bound) return bound;
      first ??= bound;
    }
    return first!;
  }

  suspectsOf(bound: Bound): Sizes[] {
    const facts = factsOfSizes(this.scopes[0]);
    const suspects = 'failure' in bound ? (bound.failure.suspects ?? []) : [];
    return suspects.filter((sizes) => isWithinLimits(sizes) && holdsAt(facts, sizes));
  }

  /** Some rules are for a line alone, so a free d is sampled above 1. */
  private firstSamples(): Sizes[] {
    const facts = factsOfSizes(this.scopes[0]);
    const faulty = this.small.filter(({ f, ts }) => (f ?? ts) !== 0);
    const planar = faulty.filter(({ d }) => d === 2);
    const usable = [planar, faulty, this.small].find((some) => some.length > 0) ?? [];
    const spaced = [
      ...usable.slice(0, MOST_SAMPLED_INSTANCES - 1),
      ...usable.slice(MOST_SAMPLED_INSTANCES - 1).slice(-1),
    ];
    return spaced
      .flatMap(({ n, ...rest }) => MORE_PROCESSES.map((more) => (n === undefined ? rest : { n: n + more, ...rest })))
      .filter((sizes) => isWithinLimits(sizes) && holdsAt(facts, sizes));
  }

  private async sample(sizes: Sizes): Promise<void> {
    const asked = this.paramsAt(sizes);
    const factors: (Factor | undefined)[] = [];
    for (const params of instances(this.model, asked)) {
      const part = roundsPartOf(this.model, params);
      const subject = new Subject({ params }, part.protocol, part.rule);
      factors.push(await watched(part, () => countedFactor(subject, this.budget)));
    }
    const { n, f, d, ts, ta } = asked;
    const isBounded = factors.every((factor) => factor !== undefined);
    this.samples.set(
      showSizes(sizes),
      isBounded ? { sizes: { n, f, d, ts, ta }, factor: Factor.max(factors) } : undefined,
    );
  }

  private get sampled(): RateSample[] {
    return [...this.samples.values()].filter((sample) => sample !== undefined);
  }

  /** A formula that gives each sample, or else the largest of them. */
  private guess(): string | undefined {
    const { sampled } = this;
    if (sampled.length < this.samples.size) return undefined;
    const largest = Factor.max(sampled.map(({ factor }) => factor));
    const isConstant = sampled.every(({ factor }) => largest.le(factor));
    const quotient = isConstant ? undefined : quotientThrough(sampled, this.limits);
    if (quotient) return showFormula(quotient);
    // A factor that grows with the sizes has no largest value, so a constant is not raised again and again.
    return largest.lt(Factor.ONE) && this.bounds.size < MOST_CONSTANTS ? `${largest}` : undefined;
  }

  private leastFirst(factors: readonly string[]): string[] {
    const sizes = this.sampled.at(0)?.sizes ?? {};
    const valueOf = (text: string): Factor => factorAt(parseFormula(text, SIZES), sizes) ?? Factor.ONE;
    return factors.toSorted((a, b) => Number(valueOf(b).lt(valueOf(a))) - Number(valueOf(a).lt(valueOf(b))));
  }
}

/** The model's claim under one network, as a formula in the free sizes. */
function claimIn(subject: Subject): string | undefined {
  const claim = claimOf(subject.protocol);
  return claim && showFormula(subject.factor(claim.factor));
}

/** What is known with the sizes free. */
interface General {
  measured?: string;
  claimed?: string;
  bound?: Extract<Bound, { upper: string }>;
  reason?: string;
  /** Where to look for a run that breaks the claim, unless the claim is proved or there is none. */
  suspects?: readonly Sizes[];
}

async function proveGenerally(rate: GeneralRate): Promise<General> {
  const general: General = { suspects: [] };
  try {
    const subjects = rate.read();
    general.measured = describeMeasure(subjects[0], measureOf(subjects[0]));
    const claims = [...new Set(subjects.flatMap((subject) => claimIn(subject) ?? []))];
    general.claimed = claims.length > 1 ? `max(${claims.join(', ')})` : claims[0];
    const bound = await rate.leastBound(claims);
    if ('upper' in bound) general.bound = bound;
    else general.reason = `no proof for all sizes: ${bound.failure.scope}`;
    const claim = claims.length > 0 ? await rate.prove((subject) => claimIn(subject) ?? '1') : undefined;
    general.suspects = claim && 'failure' in claim ? rate.suspectsOf(claim) : undefined;
  } catch (error) {
    if (error instanceof Unprovable) general.reason = `the prover cannot follow the model, because ${error.message}`;
    else if (error instanceof OutOfBudget) general.reason = error.message;
    else throw error;
  }
  return general;
}

export async function rateForAllSizes(
  model: Model,
  instance: FreeInstance,
  options: RateOptions,
  budget: Budget,
): Promise<Omit<RateResult, 'model' | 'stats'>> {
  const rate = new GeneralRate(model, instance, budget);
  const { measured, claimed, bound, reason, suspects } = await proveGenerally(rate);

  const candidates = [...rate.small.slice(0, suspects ? MOST_SEARCHED_INSTANCES : 1), ...(suspects ?? [])];
  const distinct = [...new Map(candidates.map((sizes) => [showSizes(sizes), sizes])).values()].sort(bySize);
  const brackets: Bracket[] = [];
  for (const sizes of distinct) {
    const effort = suspects && claimed !== undefined ? 'thorough' : 'quick';
    brackets.push(await bracket(model, rate.paramsAt(sizes), { ...options, effort }, budget));
    if (brackets.at(-1)!.isBroken) break;
  }
  const shown = brackets.find(({ isBroken }) => isBroken) ?? brackets.find(({ lower }) => lower) ?? brackets.at(0);
  for (const { lower, params } of bound ? brackets : []) {
    const there = factorAt(parseFormula(bound!.upper, SIZES), sizesOf(params));
    if (lower && there?.lt(lower.factor))
      throw new Error(`a run contracts by ${lower.factor}, but ${there} was proved`);
  }

  const vacuity = brackets.length > 0 && brackets.every(({ isVacuous }) => isVacuous) ? brackets[0].reason : undefined;
  const proved = vacuity === undefined ? bound : undefined;
  const assumes = proved?.proofs.flatMap((each): readonly Assumption[] => each.assumes ?? []) ?? [];
  const unbroken = proved ? 'proved' : 'inconclusive';
  const isClaimOpen = claimed !== undefined && suspects !== undefined && proved && !shown?.isBroken;
  return {
    params: instance.fixed,
    allSizes: { free: instance.free, when: instance.when },
    verdict: shown?.isBroken ? 'violated' : unbroken,
    measured: measured ?? shown?.measured ?? 'the spread of the values',
    claimed: claimed ?? (shown?.isBroken ? `${shown.claimed}` : null),
    upper: proved?.upper ?? null,
    ...(proved && { evidence: 'checked' as const }),
    ...witnessOf(model, shown, options.out),
    ...(shown?.lower && { witnessParams: shownParams(model, shown.params) }),
    reason: proved ? undefined : (vacuity ?? reason),
    assumes: [...new Map(assumes.map((each) => [each.name, withReach(each)])).values()],
    ...(isClaimOpen && { notes: ['The claim was not proved for all sizes, and no run at a small size breaks it.'] }),
  };
}
