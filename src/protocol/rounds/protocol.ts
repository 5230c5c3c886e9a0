// Round-level protocols. In a round every process sends its value, gets a view that the round's contract allows, and
// computes its next value. The adversary picks the views, so no message is ever modelled.
//
// This file has the types that a model writes, in which `C` is the type of a count. `phases.ts` builds them,
// `formulas.ts` turns their formulas into numbers, and `well-formed.ts` checks them. One
// interpreter runs them in any `Domain` of values: `state.ts`, `turn.ts` for one process and `system.ts` for the whole.
// `judge.ts` says what the properties mean, and `narrate.ts` and `coverage.ts` put runs and scopes in words.
//
// The fronts supply the domain: `euclidean/` for R^d, `finite/` for other convexity spaces, and `networks/` for
// incomplete graphs. `stack/` runs the same protocol as messages.
import type { Json } from '../../kernel/data.js';
import type { Params } from '../../kernel/params.js';
import type { Assumption } from '../../kernel/verdict.js';
import type { Contract } from '../contract.js';
import type { Estimate } from './estimate.js';
import type { Goal } from './goal.js';

/** What a process knows in a round, besides its view. */
export interface Turn<V> {
  /** Its current value. */
  readonly own: V;
  /** Its view without its own value. */
  readonly others: readonly V[];
  readonly self: number;
  /** Who sent each value of the view. */
  readonly senders: readonly number[];
  /** Picks arbitrarily. With no option, the process is stuck. */
  choose<T extends Json>(options: readonly T[]): T;
}

export type Update<In, Out> = (view: readonly In[], turn: Turn<In>) => Out;

/** Everyone sends its value, gets a view that the contract allows, and computes its next value. */
export interface Round<In = unknown, Out = unknown, C = number> {
  readonly name?: string;
  readonly contract: Contract<C>;
  update(view: readonly In[], turn: Turn<In>): Out;
  /**
   * A value is accepted only with evidence that the previous round computed it, so a Byzantine process must obey or
   * stay unheard. In a first round it means that inputs are validated, and a faulty process's counts as a valid one.
   */
  readonly verified?: boolean;
  /** What a Byzantine process can get past the next round's verification, besides the result of `update`. */
  tolerated?(view: readonly In[], turn: Turn<In>): Out;
  /** How a process works out, from this round's view, how often to repeat what follows. */
  readonly estimate?: Estimate<C>;
}

export interface Phase<C = number> {
  readonly rounds: readonly Round<unknown, unknown, C>[];
  /** `Infinity` stands for "as often as ε needs". */
  readonly times: C;
  /** The coordinate that this phase makes the values agree on, if only one. */
  readonly along?: C;
  /** Helly sets this where `--rounds` has taken the place of `Infinity`. */
  readonly fixed?: boolean;
}

/** Whether claims about one repetition are about this phase. They still are if `--rounds` lets it run only once. */
export const isRepeated = ({ times, fixed }: Phase<unknown>): boolean => times !== 1 || fixed === true;

/** A loop is a phase with no fixed number of repetitions. */
export const isLoop = ({ times }: Phase<unknown>): boolean => times === Infinity;

/** Whether the phase was written to repeat as often as ε needs, so that an estimate is about it. */
export const isOpenEnded = ({ times, fixed }: Phase<unknown>): boolean => times === Infinity || fixed === true;

/**
 * A `byzantine` process sends anything. A `crash` process follows the protocol until it stops, perhaps in the middle of
 * a broadcast. A `wrong-input` process does the same, from an input that does not count towards validity.
 */
export type FaultKind = 'byzantine' | 'crash' | 'wrong-input';

export interface RoundProtocol<C = number> {
  /** `byzantine` by default. */
  readonly faults?: FaultKind;
  readonly phases: readonly Phase<C>[];
  readonly properties: readonly Goal<C>[];
  /** What the model takes for granted besides its contracts. */
  readonly assumes?: readonly Assumption[];
}

/** The rounds of all phases. */
export const roundsOf = <C>({ phases }: RoundProtocol<C>): Round<unknown, unknown, C>[] =>
  phases.flatMap(({ rounds }) => rounds);

/** The most faults under the instance's network. */
export function faultLimit({ network, f, ts, ta }: Params): number {
  if (network === 'sync') return ts;
  return network === 'async' ? ta : f;
}

type AnyRound = Round<unknown, unknown, unknown>;

export const isByzantine = ({ faults = 'byzantine' }: RoundProtocol<unknown>): boolean => faults === 'byzantine';

/** Whether a faulty process's value in this round is its input, or what it computed, rather than anything at all. */
export const obeys = (protocol: RoundProtocol<unknown>, { verified }: AnyRound): boolean =>
  !isByzantine(protocol) || verified === true;

/** Whether the inputs of faulty processes count towards validity. */
export const faultyInputsCount = (protocol: RoundProtocol<unknown>): boolean =>
  protocol.faults !== 'wrong-input' && obeys(protocol, protocol.phases[0].rounds[0]);

/** Whether faulty processes compute in a round, because a round that can follow it uses their results. */
export function faultyCompute(protocol: RoundProtocol<unknown>, phase: number, at: number): boolean {
  const { rounds } = protocol.phases[phase];
  const usesThem = (next: AnyRound | undefined): boolean => next !== undefined && obeys(protocol, next);
  if (at + 1 < rounds.length) return usesThem(rounds[at + 1]);
  return usesThem(protocol.phases[phase + 1]?.rounds[0]) || (isRepeated(protocol.phases[phase]) && usesThem(rounds[0]));
}

/** Marks the turn of a Byzantine process that runs `update` although the round has a `tolerated`. */
export type Follows = 'update' | undefined;

/** Only a Byzantine process can do what is merely tolerated. One that crashes follows the protocol. */
const mayStray = (protocol: RoundProtocol<unknown>, { tolerated }: AnyRound, isFaulty: boolean): boolean =>
  isFaulty && isByzantine(protocol) && tolerated !== undefined;

/** The ways in which a process can take its turn in a round. */
export const waysOf = (protocol: RoundProtocol<unknown>, spec: AnyRound, isFaulty: boolean): Follows[] =>
  mayStray(protocol, spec, isFaulty) ? [undefined, 'update'] : [undefined];

/** The code that gives a process's next value. */
export const updateOf = (
  protocol: RoundProtocol<unknown>,
  spec: AnyRound,
  isFaulty: boolean,
  follows: Follows,
): Update<unknown, unknown> => (mayStray(protocol, spec, isFaulty) && !follows ? spec.tolerated! : spec.update);
