// The rate of a model at one size, under each network that it has.
import { measureRate, type Effort, type Rate } from '../engines/rounds/rate.js';
import { Factor } from '../exact/factor.js';
import { DEFAULT_OUT } from '../files/save.js';
import { watched } from '../guard/watch.js';
import type { Budget } from '../kernel/budget.js';
import { OutOfBudget, UsageError } from '../kernel/errors.js';
import type { Model, Part } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import { weakestGrounds, type Assumption } from '../kernel/verdict.js';
import type { RoundsPart } from '../protocol/rounds/euclidean/model.js';
import { saveTrace } from '../trace/trace.js';
import { instances } from './check-options.js';
import { confirmRun } from './confirm.js';
import { requireObeyed } from './idle-flags.js';
import type { RateOptions, RateResult } from './rate-result.js';

const ON_A_COMPLETE_NETWORK =
  'write its update in a roundsModel, as examples/trimmed-mean.ts does for the trimmed mean';

/** The rounds of a model. With free sizes, their kind is `general`. */
export function roundsPartOf<P extends Part = RoundsPart>(model: Model, params: Params, kind = 'rounds'): P {
  const parts = model.parts(params);
  const part = parts.find((each) => each.kind === kind && 'protocol' in each);
  if (part) return part as P;
  const advice = parts.some((each) => each.kind === 'network') ? `; ${ON_A_COMPLETE_NETWORK}` : '';
  throw new UsageError(
    `${model.name} is not a round-level protocol in R^d on a complete network, so it has no rate${advice}.`,
  );
}

/** The bounds over all networks. `claimed`, `lower` and `params` are those of the network with the worst witness. */
export interface Bracket extends Rate {
  readonly params: Params;
  readonly assumes: readonly Assumption[];
  /** Whether the witness does worse than the claim. */
  readonly isBroken: boolean;
}

/** Whether the witness of `a` contracts less than that of `b`, or is the only one. */
const isSlower = (a: Rate, b: Rate): boolean =>
  a.lower !== undefined && (!b.lower || b.lower.factor.lt(a.lower.factor));

export async function bracket(
  model: Model,
  asked: Params,
  { effort, ...options }: RateOptions & { readonly effort: Effort },
  budget: Budget,
): Promise<Bracket> {
  const rates: (Rate & { readonly params: Params })[] = [];
  for (const params of instances(model, asked)) {
    const part = roundsPartOf(model, params);
    requireObeyed(model.name, [{ at: 0, part, params, properties: part.properties }], options);
    const found: (typeof rates)[number] = { params };
    rates.push(found);
    const task = {
      params,
      properties: [],
      engine: 'auto',
      reduction: 'auto',
      seed: options.seed ?? 0,
      budget,
    } as const;
    try {
      await watched(part, () => measureRate(part, task, found, effort));
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
      if (!found.upper) found.reason = error.message;
    }
  }

  // Each network may have a claim of its own, and one that is broken must not hide behind a larger rate.
  const broken = rates.filter(({ claimed, lower }) => lower && claimed?.lt(lower.factor));
  const worst = (broken.length > 0 ? broken : rates).reduce((a, b) => (isSlower(b, a) ? b : a));
  const unbounded = rates.find(({ upper }) => !upper);
  const upper = unbounded ? undefined : Factor.max(rates.map((each) => each.upper!));
  const { lower } = worst;
  if (lower && upper?.lt(lower.factor)) throw new Error(`a run contracts by ${lower.factor}, but ${upper} was proved`);
  return {
    ...worst,
    upper,
    evidence: upper && weakestGrounds(rates.map(({ evidence }) => evidence)),
    reason: unbounded?.reason,
    isVacuous: rates.some(({ isVacuous }) => isVacuous),
    isBroken: broken.length > 0,
    assumes: [...new Map(rates.flatMap(({ assumes = [] }) => assumes).map((each) => [each.name, each])).values()],
  };
}

/** Replays the run that reaches the lower bound, and saves it. */
export function witnessOf(
  model: Model,
  found: Bracket | undefined,
  out = DEFAULT_OUT,
): Pick<RateResult, 'lower' | 'witness' | 'story'> {
  if (!found?.lower) return { lower: null, witness: null };
  const { factor, property, run } = found.lower;
  const { trace, story } = confirmRun(model, found.params, property, run);
  return { lower: `${factor}`, witness: saveTrace(trace, out), story };
}
