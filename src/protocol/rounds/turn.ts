// One process's turn in a round: which views it may have, and what the model's update makes of one.
import { blame, notDeterministic, withoutChance } from '../../guard/blame.js';
import { ModelError } from '../../guard/model-error.js';
import { sameData, toJson, type Json } from '../../kernel/data.js';
import { IllegalRun } from '../../kernel/errors.js';
import { cached } from '../../kernel/memo.js';
import { recording, Stuck, type Chooser } from '../../spaces/choice.js';
import { opaqueListIn } from '../../spaces/euclidean/opaque-list.js';
import { breaches, type Heard } from '../contract.js';
import type { Domain, TurnEffects } from './domain.js';
import { isByzantine, obeys, updateOf, type Follows, type Round, type Turn, type Update } from './protocol.js';
import { held, honestOnly, present, type RoundState, type RoundWorld } from './state.js';

export const roundOf = ({ protocol }: Pick<RoundWorld, 'protocol'>, state: RoundState): Round =>
  protocol.phases[state.phase].rounds[state.round];

/** A process's next value, or why it has none. */
export type TurnOutcome<C> =
  { readonly value: C; readonly stuck?: undefined } | { readonly stuck: string; readonly value?: undefined };

export const AN_UPDATE = 'An update';

/** Calls a model's update, which may only read its view. */
export function callUpdate(update: Update<unknown, unknown>, view: unknown[], turn: Turn<unknown>): unknown {
  try {
    return update(opaqueListIn(view) ? view : Object.freeze(view), turn);
  } catch (error) {
    throw error instanceof Stuck ? error : blame(error, AN_UPDATE, update);
  }
}

function computeOnce<C>(
  domain: Domain<C>,
  update: Update<unknown, unknown>,
  self: number,
  own: C | null,
  view: Heard<C>,
  effects: TurnEffects,
): TurnOutcome<C> {
  const entries = held(view);
  // The prover does not see these two ways to be stuck, so they stand even if the model catches them.
  let stuck: Stuck | undefined;
  const becomeStuck = (reason: string): never => {
    stuck = new Stuck(reason);
    throw stuck;
  };
  const run = (wrap: (value: C) => unknown): unknown => {
    const turn: Turn<unknown> = {
      get own() {
        return own === null ? becomeStuck('it has no value of its own') : wrap(own);
      },
      others: Object.freeze(entries.filter(([sender]) => sender !== self).map(([, value]) => wrap(value))),
      self,
      senders: Object.freeze(entries.map(([sender]) => sender)),
      choose<T extends Json>(options: readonly T[]): T {
        if (options.length === 0) becomeStuck('it has nothing to choose from');
        return options.length === 1 ? options[0] : (effects.choose(options) as T);
      },
    };
    const handed = entries.map(([, value]) => wrap(value));
    const result = callUpdate(update, handed, turn);
    if (stuck) throw stuck;
    return result;
  };
  try {
    return { value: domain.compute(run, effects) };
  } catch (error) {
    if (error instanceof Stuck) return { stuck: error.message };
    throw error instanceof ModelError ? error.within(update) : error;
  }
}

/**
 * To catch an update that is not deterministic, the first turns are all worked out twice, and later ones now and then.
 */
const RETEST = { first: 100, every: 61 };
const turnsIn = new WeakMap<object, { count: number }>();
const noTurns = (): { count: number } => ({ count: 0 });

/** Runs one update on concrete values. */
export function compute<C>(
  domain: Domain<C>,
  update: Update<unknown, unknown>,
  self: number,
  own: C | null,
  view: Heard<C>,
  effects: TurnEffects,
): TurnOutcome<C> {
  const turns = cached(turnsIn, domain, noTurns);
  turns.count++;
  const isRetested = turns.count <= RETEST.first || turns.count % RETEST.every === 0;
  if (!isRetested) return computeOnce(domain, update, self, own, view, effects);
  const picks: Json[] = [];
  const choose = recording(effects.choose, picks);
  const chooseAgain: Chooser = () => {
    if (picks.length === 0) throw notDeterministic(AN_UPDATE, update);
    return picks.shift()!;
  };
  const outcome = withoutChance(AN_UPDATE, () => computeOnce(domain, update, self, own, view, { ...effects, choose }));
  const again = computeOnce(domain, update, self, own, view, { choose: chooseAgain });
  if (picks.length > 0 || !sameData(outcome, again)) throw notDeterministic(AN_UPDATE, update);
  return outcome;
}

/** What process `p` makes of a view in the current round. */
export function takeTurn<C>(
  world: RoundWorld<C>,
  state: RoundState<C>,
  p: number,
  view: Heard<C>,
  effects: TurnEffects,
  follows?: Follows,
): TurnOutcome<C> {
  const update = updateOf(world.protocol, roundOf(world, state), world.faulty.includes(p), follows);
  return compute(world.domain, update, p, state.values[p] ?? view[p], view, effects);
}

/** Gives out saved picks in order. Throws `IllegalRun` for one that is missing or not allowed. */
export function replaying(picks: readonly Json[]): Chooser & { readonly unused: () => number } {
  let at = 0;
  const choose: Chooser = (options, allows = (pick) => options.some((option) => sameData(option, pick))) => {
    if (at >= picks.length) throw new IllegalRun('a choice is missing');
    if (!allows(picks[at])) throw new IllegalRun(`${JSON.stringify(picks[at])} is not one of the choices`);
    return picks[at++];
  };
  return Object.assign(choose, { unused: () => picks.length - at });
}

/** Reads a saved view. Throws `IllegalRun` for a malformed value. */
export function readView<C>({ domain }: RoundWorld<C>, { values }: RoundState<C>, heard: readonly Json[]): Heard<C> {
  return heard.map((saved, q) => {
    if (saved === null) return null;
    const value = sameData(saved, toJson(values[q])) ? values[q] : domain.read(saved, present(values)[0]);
    if (value === undefined) throw new IllegalRun(`what it heard from process ${q} is not a value`);
    return value;
  });
}

/** Why the contract and the faults do not let `p` have this view beside those that others have. */
export function whyNotHeard<C>(
  world: RoundWorld<C>,
  state: RoundState<C>,
  p: number,
  view: Heard<C>,
): string | undefined {
  const spec = roundOf(world, state);
  if (obeys(world.protocol, spec)) {
    const forged = world.faulty.find((q) => view[q] !== null && !sameData(view[q], state.values[q]));
    if (forged !== undefined) return `process ${forged} cannot have sent that value`;
  }
  const exchanged = { sent: honestOnly(world, state.values), views: state.views.with(p, view) };
  if (spec.contract.forbids) return spec.contract.forbids(world.params, exchanged, world.faulty);
  // A process that can only crash, and still takes its turn, has finished its broadcast as an honest one would.
  const sent = isByzantine(world.protocol)
    ? exchanged.sent
    : exchanged.sent.map((value, q) => (exchanged.views[q] ? state.values[q] : value));
  const [breach] = breaches(spec.contract.guarantees(world.params), { ...exchanged, sent });
  return breach && `${breach.reason}, against ${spec.contract.name}`;
}
