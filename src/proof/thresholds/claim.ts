// Proofs for all sizes of threshold protocols: message-level models whose rules fire once, broadcast, and only compare
// counts with formulas. A property is reduced to obligations of integer arithmetic, and a proof refutes the denial of
// each. docs/primitives.md has the argument.
//
//   interpreter.ts   runs the model's text on the values of opaque.ts, with the library of built-ins.ts
//   vocabulary.ts    the processes and messages that the model names
//   process.ts       a rule's questions as thresholds, on each of its paths (paths.ts), through handlers.ts
//   automaton.ts     the rules as threshold automata
//   counters.ts      what is true of every run of those
//   world.ts         a property as conditions on their counters
//   claim.ts         the obligations, and the check of a proof
//   account.ts       what was read, in words
import { range } from '../../exact/combinatorics.js';
import { all, named, namesIn, NEVER, not, type Condition } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { showCondition } from '../../exact/show-formula.js';
import { unlessRefused, unprovable, Unprovable } from '../../guard/free-sizes.js';
import { ModelError } from '../../guard/model-error.js';
import { placeOfCode } from '../../guard/place.js';
import type { Synchrony } from '../../kernel/params.js';
import type { Property } from '../../kernel/system.js';
import type { Instance } from '../../protocol/processes/instance.js';
import type { GeneralPart } from '../../protocol/processes/model.js';
import type { NamedRule, World } from '../../protocol/processes/spec.js';
import { denialOf, flawIn, type Obligation, type Refutation } from '../arithmetic/refutation.js';
import { factsOfSizes, faultLimitIn, sizeIn, type Scope } from '../scope.js';
import { accountOf } from './account.js';
import { groupsOf } from './automaton.js';
import { Counters, isNone, isSome, momentCalled, NOW, occupancy, sum, type Moment } from './counters.js';
import { Interpreter } from './interpreter.js';
import { Unfollowed } from './opaque.js';
import { pathsOf, type Decide } from './paths.js';
import type { Reading } from './process.js';
import { Vocabulary } from './vocabulary.js';
import { cohortsOf, isRefusal, SINCE_OUTPUT, TIME, worldOf } from './world.js';

/** Something about all runs at all sizes in a scope. It is true if each of its obligations is. */
export interface Claim {
  readonly counters: Counters;
  readonly obligations: readonly Obligation[];
}

/** The proof of one obligation. It may use that support comes first for any sets of thresholds, by their positions. */
export interface Discharge {
  readonly supported: readonly (readonly number[])[];
  readonly refutation: Refutation;
}

/** The proof of some properties under one network, as it is saved. */
export interface ThresholdProof {
  readonly network?: Synchrony;
  /** The protocol's `account`. */
  readonly reads: readonly string[];
  /** The proof of `sendersExist`. */
  readonly senders: readonly Discharge[];
  readonly theorems: readonly { readonly property: string; readonly discharges: readonly Discharge[] }[];
}

export function withSupport(
  { counters }: Claim,
  { facts, goal }: Obligation,
  sets: Discharge['supported'],
): Obligation {
  const keysAt = (positions: readonly number[]): string[] =>
    [...counters.thresholds.keys()].filter((_, at) => positions.includes(at));
  return { facts: all(facts, ...sets.map((positions) => counters.support(keysAt(positions)))), goal };
}

/** Why these do not prove the claim, if they do not. */
export function flawInProof(claim: Claim, proof: readonly Discharge[]): string | undefined {
  if (proof.length !== claim.obligations.length) return 'it does not have one refutation for each case';
  for (const [at, { supported, refutation }] of proof.entries()) {
    const flaw = flawIn(denialOf(withSupport(claim, claim.obligations[at], supported)), refutation);
    if (flaw) return `in case ${at + 1} ${flaw}`;
  }
  return undefined;
}

/** What a protocol uses that threshold automata lack, as a field's name and a phrase. */
function foreignFeature({ protocol, params, network, rules, types }: Instance): [string, string] | undefined {
  if (params.graph) return ['graph', 'runs on a graph'];
  if (network === 'lockstep') return ['lockstep', 'runs in lock step'];
  if (protocol.on) return ['on', 'handles single messages with `on`'];
  for (const field of ['placements', 'allows'] as const) if (protocol[field]) return [field, 'places its own faults'];
  for (const field of ['after', 'perProcess'] as const)
    if (rules.some((rule) => rule[field])) return [field, `has a rule with \`${field}\``];
  for (const type of types) {
    const declared = protocol.messages[type];
    if (declared.tags === 'processes') return ['tags', `tags ${type} with processes`];
    for (const field of ['reliable', 'service', 'repeats'] as const)
      if (declared[field]) return [field, `has a type with \`${field}\``];
  }
  return undefined;
}

const MOST_READINGS = 12;

/** The most ticks of the clock whose deliveries a proof follows. */
const MOST_TICKS = 8;

/** A model's claims in one scope. The constructor and each method throw `Unprovable` if the model cannot be followed. */
export class ThresholdProtocol {
  /** What was read of the rules, in words. */
  readonly account: readonly string[];
  private reading: Reading;
  private counters!: Counters;
  /** The size of the vocabulary that `counters` was read with. */
  private readWith = -1;
  /** Its size before any property had added to it. */
  private readonly rulesAlone: number;

  constructor(
    { instance, sizes, code }: GeneralPart,
    private readonly scope: Scope,
  ) {
    const [field, feature] = foreignFeature(instance) ?? [];
    const advice = 'only rules that fire once, broadcast and count messages are proved for all sizes';
    if (feature) throw unprovable(`it ${feature}`, placeOfCode(code, field), advice);
    this.reading = { instance, sizes, vocabulary: new Vocabulary(), interpreter: new Interpreter() };
    this.rulesAlone = this.settled(() => this.reading.vocabulary.size);
    this.account = accountOf(this.counters.groups, instance.rules);
  }

  /** That every process which the model lists among some `senders` exists. */
  sendersExist(): Claim {
    const { instance } = this.reading;
    const last = Math.max(0, ...instance.types.flatMap((type) => instance.type(type).senders || []));
    const goal = holds`${sizeIn(this.scope, 'n')} > ${last}`;
    return { counters: this.counters, obligations: [{ facts: factsOfSizes(this.scope), goal }] };
  }

  neverFires(rule: NamedRule): Claim {
    const { counters } = this;
    const goal = isNone(sum(counters.moves.filter((move) => move.rule === rule).map(NOW)));
    return { counters, obligations: [{ facts: this.facts(), goal }] };
  }

  /**
   * That an `always` property holds, that an `eventually` one does, or that a `sometimes` one is never reached. Rules
   * fire once, so every fair run comes to rest, and what holds at rest holds eventually.
   */
  claimOf(property: Property<World>): Claim {
    // A saved proof needs the same obligations whatever was asked before, so the processes that others named are dropped.
    if (this.reading.vocabulary.size !== this.rulesAlone) {
      this.reading = { ...this.reading, vocabulary: new Vocabulary() };
      this.readWith = -1;
    }
    return this.settled(() => {
      const { counters } = this;
      const facts = this.facts();
      const atAnyTime = property.kind === 'eventually' ? [] : this.failures(property, false);
      const covered = new Set(atAnyTime.map(showCondition));
      const atRest = this.failures(property, true).filter((failure) => !covered.has(showCondition(failure)));
      const denied = (failure: Condition, known: Condition): Obligation[] =>
        this.clocks(failure).map((clocks) => ({ facts: all(known, clocks, failure), goal: NEVER }));
      const obligations = [
        ...atAnyTime.flatMap((failure) => denied(failure, facts)),
        ...atRest.flatMap((failure) => denied(failure, all(facts, counters.delivery(NOW, NOW)))),
      ];
      return { counters, obligations };
    });
  }

  /** Reads the rules, and then whatever `read` does, until neither meets a new process or message. */
  private settled<T>(read: () => T): T {
    const { vocabulary } = this.reading;
    try {
      for (let readings = 0; readings < MOST_READINGS; readings++) {
        const size = vocabulary.size;
        if (size !== this.readWith) this.counters = new Counters(unlessRefused(() => groupsOf(this.reading)));
        this.readWith = size;
        if (vocabulary.size !== size) continue;
        const result = unlessRefused(read);
        if (vocabulary.size === size) return result;
      }
    } catch (error) {
      if (error instanceof Unfollowed) throw unprovable(error.message, undefined, error.advice);
      // The automata allow more than the model does, so no real run need make this mistake.
      if (error instanceof ModelError)
        throw new Unprovable(`it may make a mistake: ${error.message.replace(/\.$/, '')}`);
      throw error;
    }
    throw new Unprovable('its rules keep making new values');
  }

  /** What is true at any moment of any run. */
  private facts(): Condition {
    const { counters, scope } = this;
    return all(
      factsOfSizes(scope),
      counters.population(sizeIn(scope, 'n'), faultLimitIn(scope)),
      counters.reachable(NOW),
    );
  }

  /** The conditions under which a property goes against its claim, or throws. */
  private failures({ name, kind, holds: test }: Property<World>, quiet: boolean): Condition[] {
    const { reading } = this;
    const cohorts = cohortsOf(reading, this.counters.groups);
    const isAsClaimed = (decide: Decide<Condition>): boolean => {
      try {
        return reading.interpreter.call(test, [worldOf(reading, cohorts, quiet, decide)]) === (kind !== 'sometimes');
      } catch (error) {
        if (isRefusal(error)) throw error;
        return false;
      }
    };
    return pathsOf(`the property ${name}`, isAsClaimed)
      .filter(({ result }) => !result)
      .map(({ answers }) => all(...answers.map(({ question, answer }) => (answer ? question : not(question)))));
  }

  /** Cases that cover all values of the clocks which a condition reads, each with what those values say of the run. */
  private clocks(condition: Condition): Condition[] {
    const last = Math.min(this.reading.instance.horizon, MOST_TICKS);
    const casesOf = (clock: string, atFirstTick: (moment: Moment) => Condition): Condition[] =>
      range(last + 1).map((ticks) => {
        const value = ticks < last ? holds`${named(clock)} = ${ticks}` : holds`${named(clock)} >= ${ticks}`;
        const moments = range(ticks + 1).map((tick) => momentCalled(`${clock}${tick}`));
        return all(value, atFirstTick(moments[0]), this.ticking(moments));
      });
    const reads = namesIn(condition);
    const times = reads.includes(TIME) ? casesOf(TIME, () => all()) : [all()];
    const sinces = reads.includes(SINCE_OUTPUT)
      ? [holds`${named(SINCE_OUTPUT)} = -1`, ...casesOf(SINCE_OUTPUT, (moment) => this.hasOutput(moment))]
      : [all()];
    return times.flatMap((time) => sinces.map((since) => all(time, since)));
  }

  /** These are successive ticks of the past. What has been sent at one has arrived at the next. */
  private ticking(ticks: readonly Moment[]): Condition {
    const { counters } = this;
    return all(
      ...ticks.map((tick, at) => all(counters.reachable(tick), counters.order(tick, ticks[at + 1] ?? NOW))),
      ...ticks.slice(1).map((tick, before) => counters.delivery(ticks[before], tick)),
    );
  }

  private hasOutput(moment: Moment): Condition {
    const counts = this.counters.groups
      .filter(({ isHonest }) => isHonest)
      .flatMap((group) => {
        const [visible] = group.automata;
        const decided = visible.locations.filter(({ output }) => output !== undefined);
        return decided.map((location) => occupancy(group, visible, location, moment));
      });
    return isSome(sum(counts));
  }
}
