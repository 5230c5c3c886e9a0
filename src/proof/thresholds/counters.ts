// What is true of every run, as arithmetic. The unknowns are the size of each group, and the number of processes that
// have made each move by some moment. docs/primitives.md proves each fact.
import { all, any, applied, constant, named, type Condition, type Formula } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { showCondition } from '../../exact/show-formula.js';
import { cached } from '../../kernel/memo.js';
import type { Automaton, Group, Location, Move, Sent } from './automaton.js';
import type { Path } from './paths.js';
import { messageKey, type Threshold } from './process.js';

export const ZERO = constant(0);

export const sum = (terms: readonly Formula[]): Formula => terms.reduce((a, b) => applied('+', [a, b]), ZERO);

export const difference = (a: Formula, b: Formula): Formula => applied('-', [a, b]);

export const isNone = (count: Formula): Condition => holds`${count} <= 0`;

export const isSome = (count: Formula): Condition => holds`${count} >= 1`;

export const sizeOf = ({ id }: Group): Formula => named(`group${id}`);

/** A moment of a run: how many processes have made a move by then. */
export type Moment = (move: Move) => Formula;

export const momentCalled =
  (name: string): Moment =>
  ({ id }) =>
    named(`${name}_${id}`);

/** The moment at which a property is evaluated. */
export const NOW = momentCalled('now');

/** How many processes of a group are in a location. */
export function occupancy(group: Group, { locations, moves }: Automaton, location: Location, moment: Moment): Formula {
  const entered =
    location === locations[0] ? sizeOf(group) : sum(moves.filter(({ to }) => to === location).map(moment));
  return difference(entered, sum(moves.filter(({ from }) => from === location).map(moment)));
}

/** For each value that a process has sent on a threshold's topic, whether it counts. */
type Test = (counts: readonly boolean[]) => boolean;

const SOME_COUNT: Test = (counts) => counts.includes(true);
const MIXED: Test = (counts) => counts.includes(true) && counts.includes(false);

const reaches = (count: Formula, { sizes }: Threshold): Condition =>
  all(...sizes.map((size) => holds`${count} >= ${size}`));

const misses = (count: Formula, { sizes }: Threshold): Condition =>
  any(...sizes.map((size) => holds`${count} < ${size}`));

export class Counters {
  readonly moves: readonly Move[];
  /** The thresholds that some move needs, by their keys. */
  readonly thresholds: ReadonlyMap<string, Threshold>;

  constructor(readonly groups: readonly Group[]) {
    this.moves = groups.flatMap(({ automata }) => automata.flatMap(({ moves }) => moves));
    this.thresholds = new Map(this.moves.flatMap(({ needs }) => needs.map((each) => [each.key, each] as const)));
  }

  /** The groups make up the n processes. A named process is there if n is large enough. */
  population(n: Formula, faultLimit: Formula): Condition {
    const total = (test: (group: Group) => boolean): Formula => sum(this.groups.filter(test).map(sizeOf));
    const numbers = new Set(this.groups.map(({ role }) => role).filter((role) => role !== 'anonymous'));
    const isThere = (p: number): Condition => {
      const count = total(({ role }) => role === p);
      const there = holds`${count} = 1 and ${n} > ${p}`;
      return p === 0 ? there : all(holds`${count} <= 1`, any(there, holds`${count} = 0 and ${n} <= ${p}`));
    };
    return all(
      ...this.groups.map((group) => holds`${sizeOf(group)} >= 0`),
      holds`${total(() => true)} = ${n}`,
      holds`${total(({ isHonest }) => !isHonest)} <= ${faultLimit}`,
      ...[...numbers].map(isThere),
    );
  }

  /** No more processes have left a location than have entered it, and each threshold that they used had support. */
  reachable(moment: Moment): Condition {
    const occupancies = this.groups.flatMap((group) =>
      group.automata.flatMap((each) => each.locations.map((location) => occupancy(group, each, location, moment))),
    );
    return all(
      ...[...this.moves.map(moment), ...occupancies].map((count) => holds`${count} >= 0`),
      ...[...this.thresholds.keys()].map((key) => this.support([key], moment)),
    );
  }

  /** No move is undone. */
  order(earlier: Moment, later: Moment): Condition {
    return all(...this.moves.map((move) => holds`${earlier(move)} <= ${later(move)}`));
  }

  /**
   * Support comes first. Take the first move of a run that needs one of these thresholds, if there is one. That
   * threshold was reached by lies, and by the messages of earlier moves, none of which needs any of them.
   */
  support(keys: readonly string[], moment = NOW): Condition {
    const thresholds = [...this.thresholds.values()].filter(({ key }) => keys.includes(key));
    const dependent = this.moves.filter(({ needs }) => needs.some(({ key }) => keys.includes(key)));
    const earlier = this.without(keys, moment);
    return any(isNone(sum(dependent.map(moment))), ...thresholds.map((each) => this.mayReach(each, earlier)));
  }

  /** A moment, without the moves that a process can make only on or after one of these thresholds. */
  without(keys: readonly string[], moment = NOW): Moment {
    const automata = this.groups.flatMap((group) => group.automata);
    const reachable = new Set(automata.map(({ locations }) => locations[0]));
    const isFree = ({ from, needs }: Move): boolean =>
      reachable.has(from) && !needs.some(({ key }) => keys.includes(key));
    for (const move of this.moves) if (isFree(move)) reachable.add(move.to);
    return (move) => (isFree(move) ? moment(move) : ZERO);
  }

  /** Enough has been sent, or can be made up, for an inbox to reach a threshold. */
  mayReach(threshold: Threshold, moment: Moment): Condition {
    return reaches(this.senders(this.groups, threshold, SOME_COUNT, moment), threshold);
  }

  /**
   * What honest processes had sent at one moment has arrived at another. An honest process that has then not fired a
   * rule has an inbox on which that rule does not fire.
   */
  delivery(sent: Moment, arrived: Moment): Condition {
    const honest = this.groups.filter(({ isHonest }) => isHonest);
    // Of two values from one sender, either may be the one that arrives first.
    const heard = (threshold: Threshold): Formula =>
      difference(this.senders(honest, threshold, SOME_COUNT, sent), this.senders(honest, threshold, MIXED, arrived));
    const isPossible = ({ answers }: Path<Threshold, unknown>): Condition =>
      all(
        ...answers.map(({ question, answer }) =>
          answer ? this.mayReach(question, arrived) : misses(heard(question), question),
        ),
      );
    const waiting = new Map<string, { excuse: Condition; counts: Formula[] }>();
    for (const group of honest) {
      for (const automaton of group.automata) {
        for (const location of automaton.locations) {
          for (const excuse of location.waits.map((paths) => any(...paths.map(isPossible)))) {
            const { counts } = cached(waiting, showCondition(excuse), () => ({ excuse, counts: [] }));
            counts.push(occupancy(group, automaton, location, arrived));
          }
        }
      }
    }
    return all(...[...waiting.values()].map(({ excuse, counts }) => any(isNone(sum(counts)), excuse)));
  }

  /** How many processes pass a test. One that does goes on doing so, and only one of its automata uses the topic. */
  private senders(groups: readonly Group[], { topic, counted }: Threshold, test: Test, moment: Moment): Formula {
    return sum(
      groups.flatMap((group) => {
        const passes = (sent: readonly Sent[]): boolean => {
          const onTopic = [...group.sent, ...sent].filter((each) => each.topic.key === topic.key);
          return test(onTopic.map(({ value }) => counted.has(messageKey(group.role, value))));
        };
        if (passes([])) return [sizeOf(group)];
        const moves = group.automata.flatMap((each) => each.moves);
        return moves.filter(({ from, to }) => passes(to.sent) && !passes(from.sent)).map(moment);
      }),
    );
  }
}
