import { product, range } from '../../exact/combinatorics.js';
import type { Params } from '../../kernel/params.js';
import { breaches, type Heard } from '../../protocol/contract.js';
import type { Round } from '../../protocol/rounds/protocol.js';
import type { TurnAction } from '../../protocol/rounds/state.js';
import { has, keyOfBits, type Bits } from '../../spaces/convexity/bits.js';
import type { Cast, Exchange, Offer } from './exchange.js';
import type { Turns } from './turns.js';

interface Taken {
  readonly view: Heard<number>;
  readonly options: Bits;
}

/** The exchange with no reduction: every view of every process, kept if the contract's own test allows it. */
export class PlainExchange implements Exchange {
  readonly symmetric = false;
  private readonly known = new Map<Round, Map<string, readonly Offer[]>>();

  constructor(
    private readonly turns: Turns,
    private readonly params: Params,
    private readonly tick: () => void,
  ) {}

  offers(round: Round, cast: Cast, values: readonly number[]): readonly Offer[] {
    const known = this.known.get(round) ?? this.known.set(round, new Map()).get(round)!;
    const key = `${cast.honest};${values}`;
    if (!known.has(key)) {
      const offers = new Map<string, Offer>();
      for (const taken of this.assignments(round, cast, values)) {
        const offer = taken.map(({ options }) => options);
        offers.set(offer.map(keyOfBits).join(), offer);
      }
      known.set(key, [...offers.values()]);
    }
    return known.get(key)!;
  }

  actions(round: Round, cast: Cast, values: readonly number[], wanted: readonly (number | undefined)[]): TurnAction[] {
    for (const taken of this.assignments(round, cast, values)) {
      if (!wanted.every((next, at) => next === undefined || has(taken[at].options, next))) continue;
      return wanted.flatMap((next, at) =>
        next === undefined ? [] : this.turns.action(round, cast.honest[at], values[at], taken[at].view, next),
      );
    }
    throw new Error('No views give what was offered');
  }

  /** Each way to give every honest process a view. */
  private assignments(round: Round, { honest }: Cast, values: readonly number[]): Generator<Taken[]> {
    const rules = round.contract.guarantees(this.params);
    const sent = range(this.params.n).map((p) => values[honest.indexOf(p)] ?? null);
    const lies = this.turns.liesBeside(values);
    const allows = (views: readonly (Heard<number> | null)[]): boolean => {
      this.tick();
      return breaches(rules, { sent, views }).next().done === true;
    };
    const nobody: (Heard<number> | null)[] = sent.map(() => null);
    const candidates = honest.map((p, at) => {
      const found: Taken[] = [];
      for (const view of product(sent.map((value) => [...(value === null ? lies : [value]), null]))) {
        if (allows(nobody.with(p, view)))
          found.push({ view, options: this.turns.results(round, p, values[at], view).options });
      }
      return found;
    });
    function* from(at: number, views: readonly (Heard<number> | null)[]): Generator<Taken[]> {
      if (at === honest.length) return yield [];
      for (const taken of candidates[at]) {
        const more = views.with(honest[at], taken.view);
        if (allows(more)) for (const rest of from(at + 1, more)) yield [taken, ...rest];
      }
    }
    return from(0, nobody);
  }
}
