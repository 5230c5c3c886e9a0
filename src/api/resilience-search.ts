// The search for the weakest condition that can be proved. With only n free, a proof is cheap, so
// bisection finds how many processes are too few at given f and d. A condition is guessed from a few
// such samples, and is then put to the prover with every size free. Where that fails, it names sizes,
// which give the next sample. The model's own `resilience` is never read.
import type { Size } from '../guard/free-sizes.js';
import { ModelError } from '../guard/model-error.js';
import type { Budget } from '../kernel/budget.js';
import { OutOfBudget } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import type { Model } from '../kernel/model.js';
import type { Finding } from '../kernel/verdict.js';
import { AllSizes, type GeneralAttempt } from './all-sizes.js';
import type { LocalCheckOptions } from './check-options.js';
import { freeInstanceOf, showSizes, type FreeInstance, type Sizes } from './free-instance.js';
import { conditionOf, fitted, mostFaults, thresholdsOver, tooFewBy } from './resilience-guess.js';
import type { Limit, Sample, Threshold } from './resilience-guess.js';
import { takenBy } from './resolve-params.js';

/** The sizes that are sampled before any guess. The last of each tests how a guess extends. */
const FIRST_SAMPLES: Readonly<Record<'one limit' | 'two limits', readonly Sizes[]>> = {
  'one limit': [
    { f: 1, d: 1 },
    { f: 1, d: 2 },
    { f: 2, d: 1 },
    { f: 1, d: 3 },
    { f: 7, d: 4 },
  ],
  'two limits': [
    { ts: 1, ta: 0, d: 1 },
    { ts: 1, ta: 1, d: 1 },
    { ts: 1, ta: 0, d: 2 },
    { ts: 1, ta: 1, d: 2 },
    { ts: 2, ta: 1, d: 3 },
    { ts: 7, ta: 2, d: 4 },
    { ts: 5, ta: 4, d: 3 },
  ],
};

const MOST_GUESSES = 8;

/** If this many processes for each fault and dimension are too few, any number is taken to be. */
const AMPLE = 40;

const ampleFor = (sizes: Sizes): number => AMPLE * Math.max(1, mostFaults(sizes)) * (sizes.d ?? 1);

const isPass = ({ verdict }: Finding): boolean => verdict === 'proved' || verdict === 'bounded';

/** The findings that are no proof. Throws `OutOfBudget` if the attempt was cut short. */
function failuresIn({ decisions }: GeneralAttempt): Finding[] {
  const stopped = decisions.find((decision) => decision.stopped)?.stopped;
  if (stopped) throw new OutOfBudget(stopped);
  return decisions.flatMap(({ findings }) => findings).filter((finding) => !isPass(finding));
}

/** A condition, with the attempt that proved it. */
export interface Found {
  readonly question: AllSizes;
  readonly attempt: GeneralAttempt;
  readonly thresholds: readonly Threshold[];
}

/** Why there is no condition. */
export interface NotFound {
  readonly reason: string;
  /** Sizes at which no number of processes was enough, and the property that was not proved there. */
  readonly hopeless?: { readonly sizes: Sizes; readonly property: string };
}

export class ResilienceSearch {
  readonly samples: Sample[] = [];
  /** The least dimension, if any, in which no number of processes was enough. */
  tooHigh?: Sizes;
  private needsFault = false;
  readonly limits: readonly Limit[];
  private readonly stock: readonly Threshold[];
  /** At each of the sizes that were sampled, what was not proved with the most processes. */
  private readonly failures = new Map<string, Finding[]>();
  /** The property that failed last, which is the likeliest to fail again. */
  private culprit?: string;

  constructor(
    readonly model: Model,
    readonly instance: Omit<FreeInstance, 'when'>,
    readonly options: LocalCheckOptions,
    readonly budget: Budget,
  ) {
    const takes = takenBy(model);
    this.limits = takes.includes('ts') ? ['ts', 'ta'] : takes.filter((name) => name === 'f');
    this.stock = thresholdsOver(this.limits, instance.free.includes('d'));
  }

  under(when: string): AllSizes {
    const { model, instance, options, budget } = this;
    return new AllSizes(model, freeInstanceOf(model, instance.fixed, when), options, budget);
  }

  /** A condition that leaves room for any protocol that more processes can help. */
  get ample(): string {
    return `n > ${AMPLE} ${this.limits[0] ?? ''}`;
  }

  /** Those of the sizes that are free. */
  freeAmong(sizes: Sizes): Sizes {
    return Object.fromEntries(Object.entries(sizes).filter(([size]) => this.instance.free.includes(size as Size)));
  }

  /** What stood in the way of a proof with one process too few. */
  failuresAt(sizes: Sizes): readonly Finding[] {
    return this.failures.get(showSizes(sizes)) ?? [];
  }

  async find(names: readonly string[]): Promise<Found | NotFound> {
    let pending = FIRST_SAMPLES[this.limits.length === 2 ? 'two limits' : 'one limit'];
    let obstacle = '';
    for (let guesses = 0; guesses < MOST_GUESSES; guesses++) {
      const known = this.failures.size;
      for (const sizes of pending) {
        const hopeless = await this.sample(sizes, names);
        if (hopeless) return hopeless;
      }
      if (guesses > 0 && this.failures.size === known) break;
      const thresholds = fitted(this.stock, this.samples);
      if (!thresholds) return { reason: `no formula was found for the least n, which is ${this.leastShown()}` };
      const question = this.under([...this.restrictions, conditionOf(thresholds, this.limits)].join(' and '));
      const attempt = await question.attempt(names);
      if (attempt.refusal) return { reason: attempt.refusal };
      const [failure] = failuresIn(attempt);
      if (!failure) return { question, attempt, thresholds };
      obstacle = `small sizes suggest ${question.instance.when}, but that gives no proof of ${failure.property}: ${failure.scope}`;
      pending = (failure.suspects ?? []).filter((sizes) => mostFaults(sizes) < LIMITS.n && (sizes.d ?? 1) <= LIMITS.d);
    }
    return { reason: obstacle };
  }

  private get restrictions(): string[] {
    const d = this.tooHigh?.d;
    return [
      ...(d === undefined ? [] : [d === 2 ? 'd = 1' : `d < ${d}`]),
      ...(this.needsFault ? [`${this.limits[0]} >= 1`] : []),
    ];
  }

  private leastShown(): string {
    return this.samples.map(({ sizes, tooFew }) => `${tooFew + 1} at ${showSizes(sizes)}`).join('; ');
  }

  /** The sizes that a threshold can name, with those that are fixed in place of the wanted ones. */
  private nearest(wanted: Sizes): Sizes {
    const { fixed, free } = this.instance;
    const sizes = Object.fromEntries(this.limits.map((limit) => [limit, fixed[limit] ?? wanted[limit]!]));
    if (free.includes('ts')) sizes.ts = Math.max(sizes.ts, sizes.ta);
    if (free.includes('ta')) sizes.ta = Math.min(sizes.ts, sizes.ta);
    return free.includes('d') ? { ...sizes, d: Math.min(wanted.d!, (this.tooHigh?.d ?? Infinity) - 1) } : sizes;
  }

  /** Adds a sample. Where no n is enough, the condition leaves out f = 0 or the high dimensions, or there is none. */
  private async sample(wanted: Sizes, names: readonly string[]): Promise<NotFound | undefined> {
    const sizes = this.nearest(wanted);
    if (this.failures.has(showSizes(sizes))) return undefined;
    this.failures.set(showSizes(sizes), []);
    const tooFew = await this.tooFewAt(sizes, names);
    const worksInFewerDimensions = this.samples.some((each) => showSizes(each.sizes) === showSizes({ ...sizes, d: 1 }));
    if (tooFew !== undefined) this.samples.push({ sizes, tooFew });
    else if (mostFaults(sizes) === 0 && this.samples.length > 0) this.needsFault = true;
    else if (worksInFewerDimensions) this.tooHigh = sizes;
    else {
      const [failure] = this.failuresAt(sizes);
      const where = showSizes(sizes) && `at ${showSizes(sizes)}, `;
      const reason = `${where}${failure.property} is not proved even for every n > ${ampleFor(sizes)}: ${failure.scope}`;
      return { reason, hopeless: { sizes, property: failure.property } };
    }
    return undefined;
  }

  /** The least m with a proof for every n > m. The search strides away from the guess so far, and then bisects. */
  private async tooFewAt(sizes: Sizes, names: readonly string[]): Promise<number | undefined> {
    const guess = this.samples.length > 0 ? fitted(this.stock, this.samples) : undefined;
    const [least, ample] = [mostFaults(sizes), ampleFor(sizes)];
    let [failing, sufficing] = [least - 1, Infinity];
    let next = Math.min(ample, guess ? tooFewBy(guess, sizes) : 3 * least);
    for (let stride = 1; sufficing - failing > 1; stride *= 2) {
      if (await this.isProvedAbove(next, sizes, names)) sufficing = next;
      else if (next === ample) return undefined;
      else failing = next;
      if (sufficing === Infinity) next = Math.min(ample, failing + stride);
      else next = Math.max(sufficing - stride, Math.floor((failing + sufficing) / 2));
    }
    return sufficing;
  }

  private async isProvedAbove(tooFew: number, sizes: Sizes, names: readonly string[]): Promise<boolean> {
    const instance = { fixed: { ...this.instance.fixed, ...sizes }, free: ['n' as const], when: `n > ${tooFew}` };
    const question = new AllSizes(this.model, instance, this.options, this.budget);
    const likeliest = names.filter((name) => name === this.culprit);
    for (const some of [likeliest, names.filter((name) => name !== this.culprit)]) {
      const failures = some.length > 0 ? await this.failuresOf(question, some) : [];
      if (failures.length === 0) continue;
      this.culprit = failures[0].property;
      this.failures.set(showSizes(sizes), failures);
      return false;
    }
    return true;
  }

  /** A count may be out of range at the sizes of a sample, which is then no instance of the model. */
  private async failuresOf(question: AllSizes, names: readonly string[]): Promise<Finding[]> {
    const failure = (scope: string): Finding[] => [{ property: names[0], verdict: 'inconclusive', scope }];
    try {
      const attempt = await question.attempt(names);
      return attempt.refusal ? failure(attempt.refusal) : failuresIn(attempt);
    } catch (error) {
      if (error instanceof ModelError && this.samples.length > 0) return failure(error.message);
      throw error;
    }
  }
}
