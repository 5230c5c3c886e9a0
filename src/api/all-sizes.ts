// `check --all-sizes`. The engines try a proof with the sizes free. That is the only way to `proved`:
// small instances are checked too, but only to find a counterexample, and to see that a proof is not
// vacuous.
import { Unprovable } from '../guard/free-sizes.js';
import type { Code } from '../guard/inspect.js';
import { ModelError } from '../guard/model-error.js';
import { rewritesIn } from '../guard/rewrites.js';
import { Budget } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import { cachedAsync } from '../kernel/memo.js';
import type { Model } from '../kernel/model.js';
import type { Assumption, Finding } from '../kernel/verdict.js';
import { counted } from '../kernel/words.js';
import type { Scope } from '../proof/scope.js';
import { flagOf } from './admit-options.js';
import { validateOptions, type LocalCheckOptions } from './check-options.js';
import type { CheckQuestion, Decision, Piece } from './check-pieces.js';
import type { CheckResult, PropertyResult } from './check-result.js';
import { conclude, decidePieces, piecesOf, selected } from './decide.js';
import {
  freeInstanceOf,
  isWithinLimits,
  scopesOf,
  showSizes,
  usualInstance,
  type FreeInstance,
  type Sizes,
} from './free-instance.js';
import { readParams, resolveParams, shownParams } from './resolve-params.js';
import { bySize, smallInstances } from './small-instances.js';

/** How many instances that are slow to check are tried for a counterexample, besides those that a failed proof suggests. */
const MOST_SLOW_INSTANCES = 3;
const SECONDS_PER_INSTANCE = 20;

/** Once one property is violated, so is the theorem. The search for the others then goes on for only so long. */
const SECONDS_ONCE_VIOLATED = 2;

/** How many instances are asked for a run with outputs. */
const MOST_VACUOUS_INSTANCES = 3;

function requireGeneralQuestion(options: LocalCheckOptions): void {
  const ofOneInstance = (['faulty', 'inputs', 'rounds', 'faultDomain'] as const).find(
    (flag) => options[flag] !== undefined,
  );
  if (ofOneInstance)
    throw new UsageError(`--all-sizes cannot be combined with ${flagOf(ofOneInstance)}, which is about one instance.`);
  if (options.engine === 'explore' || options.engine === 'simulate')
    throw new UsageError(`--engine ${options.engine} works on one instance, so it cannot cover --all-sizes.`);
}

/** In a verdict for all sizes, an assumption says for which sizes its command checks it. */
export const withReach = (assumption: Assumption): Assumption =>
  assumption.checkedBy
    ? { ...assumption, checkedFor: assumption.checkedBy.includes('--all-sizes') ? 'all sizes' : 'some sizes' }
    : assumption;

/** What the engines made of the free sizes. */
export interface GeneralAttempt {
  readonly pieces: readonly Piece[];
  readonly decisions: readonly Decision[];
  /** Why the model has no parts at free sizes, if it was refused. */
  readonly refusal?: string;
}

/** One question about all sizes. */
export class AllSizes {
  readonly scopes: readonly Scope[];
  /** Small instances that meet the condition. */
  readonly instances: readonly Sizes[];
  private readonly checks = new Map<string, PropertyResult[]>();

  constructor(
    private readonly model: Model,
    readonly instance: FreeInstance,
    private readonly options: LocalCheckOptions,
    private readonly budget: Budget,
  ) {
    this.scopes = scopesOf(model, instance);
    this.instances = smallInstances(this.scopes[0], instance.free).filter(isWithinLimits);
  }

  /** The properties that are asked for. Some parts exist only at a fixed size, so an instance names them. */
  properties(): string[] {
    const [smallest] = this.instances;
    const parts = smallest
      ? piecesOf(this.model, { ...this.questionAt(smallest), property: undefined }).pieces
      : this.generalPieces();
    return selected(
      this.model,
      parts.flatMap(({ part }) => part.properties),
      this.options.property,
    );
  }

  /** Which of the properties an engine takes with the sizes free, and which it does not. */
  async reach(names: readonly string[]): Promise<{ general: string[]; fixedOnly: string[]; refusal?: string }> {
    const { pieces, refusal } = await this.attempt([]);
    const general = refusal ? [] : names.filter((name) => this.isCovered(name, pieces));
    return { general, fixedOnly: names.filter((name) => !general.includes(name)), refusal };
  }

  /** Tries to prove the properties with the sizes free. */
  async attempt(names: readonly string[]): Promise<GeneralAttempt> {
    const { when } = this.instance;
    try {
      const pieces = this.generalPieces().map((piece) => ({
        ...piece,
        properties: names.filter((name) => piece.part.properties.includes(name)),
      }));
      const question = { ...this.search, params: this.scopes[0].params, when, saveProof: this.options.saveProof };
      return { pieces, decisions: await decidePieces(pieces, question, this.budget) };
    } catch (error) {
      if (!(error instanceof Unprovable)) throw error;
      const rewrites = typeof error.code === 'function' ? rewritesIn(error.code as Code) : [];
      const advice = rewrites.length > 0 ? `: ${rewrites.join('; ')}` : '';
      return {
        pieces: [],
        decisions: [],
        refusal: `the prover cannot follow the model, because ${error.message}${advice}`,
      };
    }
  }

  /** The result for each property, with a counterexample wherever a small instance has one. */
  async results(names: readonly string[], attempt: GeneralAttempt): Promise<PropertyResult[]> {
    const { pieces, decisions } = attempt;
    const general = names.filter((name) => this.isCovered(name, pieces));
    const concluded = conclude(this.model, { names: general, pieces }, decisions);
    const proved = concluded.filter(({ verdict }) => verdict === 'proved').map(({ property }) => property);
    const vacuous = await this.vacuousAmong(proved);
    const findings = decisions.flatMap((decision) => decision.findings);
    const small = await this.atSmallSizes(
      names.filter((name) => !proved.includes(name)),
      findings,
    );
    return names.map((property) => {
      const result = concluded.find((each) => each.property === property);
      const assumes = (result?.assumes ?? []).map(withReach);
      if (vacuous.has(property)) return { property, verdict: 'inconclusive', scope: vacuous.get(property)!, assumes };
      const isUnbroken = !small.some((each) => each.result.property === property && each.result.verdict === 'violated');
      if (result?.verdict === 'proved' || (result?.verdict === 'bounded' && isUnbroken)) return { ...result, assumes };
      return this.unproved(property, result?.scope ?? attempt.refusal, small, {
        assumes,
        hasGeneralPart: pieces.length > 0,
      });
    });
  }

  /** An ordinary check of one instance, with a time limit of its own. */
  at(sizes: Sizes, properties: readonly string[], seconds = SECONDS_PER_INSTANCE): Promise<PropertyResult[]> {
    const { model, budget, options } = this;
    return cachedAsync(this.checks, `${showSizes(sizes)} ${properties}`, async () => {
      const question = { ...this.questionAt(sizes), property: properties };
      const own = new Budget({
        ...options,
        timeout: Math.min(seconds, options.timeout === undefined ? Infinity : Math.ceil(budget.secondsLeft)),
      });
      Object.assign(own, budget.counters);
      try {
        const plan = piecesOf(model, question);
        const results = conclude(model, plan, await decidePieces(plan.pieces, question, own), options.out);
        Object.assign(budget, own.counters);
        return results;
      } catch (error) {
        // The user did not pick this instance, and needs it to see the mistake again.
        if (error instanceof ModelError) error.message += ` That is at ${showSizes(sizes)}.`;
        throw error;
      }
    });
  }

  private get search(): Omit<CheckQuestion, 'params'> {
    const { engine = 'auto', reduction = 'auto', seed = 0 } = this.options;
    return { engine, reduction, seed };
  }

  private questionAt(sizes: Sizes): CheckQuestion {
    return { ...this.search, params: resolveParams(this.model, { ...this.instance.fixed, ...sizes }) };
  }

  private generalPieces(): Piece[] {
    const parts = this.scopes.flatMap(({ params }) => this.model.parts(params).map((part) => ({ part, params })));
    return parts.map((piece, at) => ({ ...piece, at, properties: piece.part.properties }));
  }

  /** Whether a general part has the property under each network that has it at a fixed size. */
  private isCovered(property: string, pieces: readonly Piece[]): boolean {
    const networksOf = (some: readonly Piece[]): unknown[] =>
      some.filter(({ part }) => part.properties.includes(property)).map(({ params }) => params.network);
    const [smallest] = this.instances;
    const fixed = smallest ? piecesOf(this.model, this.questionAt(smallest)).pieces : [];
    const covered = networksOf(pieces);
    return covered.length > 0 && networksOf(fixed).every((network) => covered.includes(network));
  }

  /** For each proved property that says nothing at any instance that is tried, why. */
  private async vacuousAmong(proved: readonly string[]): Promise<Map<string, string>> {
    let vacuous = new Map(
      proved.map((property) => [property, 'the check is vacuous: no instance is small enough to run']),
    );
    for (const sizes of this.instances.slice(0, MOST_VACUOUS_INSTANCES)) {
      if (vacuous.size === 0) break;
      const results = await this.at(sizes, [...vacuous.keys()]);
      const broken = results.find(({ verdict }) => verdict === 'violated');
      if (broken)
        throw new Error(`${broken.property} was proved for all sizes, and is violated at ${showSizes(sizes)}`);
      vacuous = new Map(
        results.flatMap(({ property, scope }) => (scope.includes('the check is vacuous') ? [[property, scope]] : [])),
      );
    }
    return this.instances.length === 0 ? new Map() : vacuous;
  }

  /** Checks ever larger instances, each for the properties that none before it has broken. */
  private async atSmallSizes(open: readonly string[], findings: readonly Finding[]): Promise<Checked[]> {
    const suspects = findings.flatMap((finding) => finding.suspects ?? []).filter(isWithinLimits);
    const suspected = new Set(suspects.map(showSizes));
    const distinct = new Map([...this.instances, ...suspects].map((sizes) => [showSizes(sizes), sizes]));
    const checked: Checked[] = [];
    let [unbroken, slow, deadline] = [open, 0, Infinity];
    for (const [name, sizes] of [...distinct].sort(([, a], [, b]) => bySize(a, b))) {
      const secondsLeft = Math.ceil(deadline - this.budget.stats.seconds);
      if (unbroken.length === 0 || this.budget.isSpent || secondsLeft <= 0) break;
      if (slow >= MOST_SLOW_INSTANCES && !suspected.has(name)) continue;
      const results = await this.at(sizes, unbroken, Math.min(secondsLeft, SECONDS_PER_INSTANCE));
      checked.push(...results.map((result) => ({ sizes, result })));
      if (results.some(({ evidence }) => evidence !== 'checked')) slow++;
      unbroken = results.filter(({ verdict }) => verdict !== 'violated').map(({ property }) => property);
      if (unbroken.length < open.length)
        deadline = Math.min(deadline, this.budget.stats.seconds + SECONDS_ONCE_VIOLATED);
    }
    return checked;
  }

  /** `reason` says why there is no proof. There is none if no engine takes the property's part with free sizes. */
  private unproved(
    property: string,
    reason: string | undefined,
    checked: readonly Checked[],
    { assumes, hasGeneralPart }: { assumes: readonly Assumption[]; hasGeneralPart: boolean },
  ): PropertyResult {
    const own = checked.filter(({ result }) => result.property === property);
    const broken = own.find(({ result }) => result.verdict === 'violated');
    if (broken) {
      const { sizes, result } = broken;
      const notes = reason?.includes('cannot follow')
        ? [`For all sizes, ${reason}.`, ...(result.notes ?? [])]
        : result.notes;
      const params = shownParams(this.model, this.questionAt(sizes).params);
      return { ...result, scope: `at ${showSizes(sizes)}: ${result.scope}`, params, ...(notes && { notes }) };
    }
    const holding = own.filter(({ result }) => result.verdict === 'proved').map(({ sizes }) => showSizes(sizes));
    const others = holding.length > 1 ? ` and ${counted(holding.length - 1, 'other small size')}` : '';
    const seen =
      holding.length > 0 ? `it is proved at ${holding[0]}${others}` : 'no counterexample was found at small sizes';
    const why = reason ?? 'Helly has no method for all sizes for this kind of model';
    // A side property of a model that is otherwise proved for all sizes holds as far as it was checked.
    const isBounded = reason === undefined && hasGeneralPart && holding.length > 0 && holding.length === own.length;
    if (isBounded) return { property, verdict: 'bounded', scope: `${seen}; ${why}`, assumes: own[0].result.assumes };
    return { property, verdict: 'inconclusive', scope: `no proof for all sizes: ${why}; ${seen}`, assumes };
  }
}

interface Checked {
  readonly sizes: Sizes;
  readonly result: PropertyResult;
}

/** The part of a check's result that depends on the sizes being free, with the findings behind it. */
export async function checkAllSizes(
  model: Model,
  options: LocalCheckOptions,
  budget: Budget,
): Promise<Pick<CheckResult, 'params' | 'allSizes' | 'results'> & GeneralAttempt> {
  requireGeneralQuestion(options);
  const given = await readParams(options);
  const instance = freeInstanceOf(model, given, options.when);
  validateOptions(options, usualInstance(model, given));
  const question = new AllSizes(model, instance, options, budget);
  const names = question.properties();
  const attempt = await question.attempt(names);
  const { fixed, free, when } = instance;
  return { ...attempt, params: fixed, allSizes: { free, when }, results: await question.results(names, attempt) };
}
