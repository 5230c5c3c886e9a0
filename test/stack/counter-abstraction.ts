// An oracle for the closed form in `proof/rules/halting.ts`: the same properties of a halting rule, by
// a counter abstraction at one size.
//
// The idea is to forget which process does what, and in which round, and to keep only counts. Each
// round r of a fair run has its `Counters`: how many honest processes ever enter r, and how many of
// the halts that are ever broadcast count in r. Under a test that looks only back, a halt that
// counts in r counts in every later round, and reliable broadcast brings it to all who wait. So the
// counters of r say what can and must happen in r (`dangers`), and bound those of r + 1
// (`successors`).
//
// The invariant: the counters of every round of every fair run are among those that are visited.
// They hold no round number, so there are few of them. Some belong to no run, so a danger is only a
// doubt.
import { range } from '../../src/exact/combinatorics.js';
import {
  HALTING,
  NO_EARLY_STOP,
  startsWith,
  testsMidRound,
  type HaltingRule,
} from '../../src/protocol/halting/rule.js';

/** What is kept of one round of a run. */
interface Counters {
  /** How many honest processes ever enter the round. */
  readonly running: number;
  /** How many halts count in it. No more than `needs` are told apart. */
  readonly halts: number;
  /** The least round that an honest one among them names. */
  readonly honestHalt: 'none' | 'this round' | 'earlier';
  /** Processes could stop in the round before, so fewer may be running. */
  readonly someMayHaveStopped: boolean;
}

/** By property, what the abstraction cannot rule out. */
export type Doubts = Map<string, string>;

type Doubt = [property: string, reason: string];

/** Why the argument does not apply to a rule at all, if it does not. */
function whyInapplicable(rule: HaltingRule, n: number): string | undefined {
  const { accepts, starts } = rule;
  const looksOnlyBack = accepts === "r' < r" || accepts === "r' <= r";
  if (!looksOnlyBack) return `a halt that fails the test ${accepts} may never count, or count too soon`;
  const mayStartUnestimated = starts !== undefined && range(n + 1).some((heard) => starts(false, heard));
  return mayStartUnestimated ? 'a process may begin round 1 without its estimate' : undefined;
}

/** The doubts that arise before any round is counted. */
function* doubtsAtStart(rule: HaltingRule, n: number, honest: number): Generator<Doubt> {
  const { announces } = rule;
  const reason = whyInapplicable(rule, n);
  if (reason) for (const property of [NO_EARLY_STOP, HALTING]) yield [property, reason];
  // Before round 1, a process is sure to hear only the honest halts that are sent at once.
  const surelyHeard = announces === 'at once' ? honest : 0;
  if (range(n + 1).some((heard) => heard >= surelyHeard && !startsWith(rule, true, heard)))
    yield [HALTING, 'a process may never begin round 1'];
}

/** What may go wrong in a round r that has these counters. */
function* dangers(rule: HaltingRule, honest: number, faulty: number, counters: Counters): Generator<Doubt> {
  const { quorum, needs, hears = 0, idle = 0 } = rule;
  const { running, halts, honestHalt } = counters;
  const canStop = halts >= needs;
  const canStopMidRound = canStop && testsMidRound(rule);
  const announcesAtOnce = rule.announces === 'at once';

  // Stopping too soon. An honest halt names an estimate, so it bounds the smallest one, R. Both of
  // the next two numbers are relative to r: the rounds finished by one that stops, and the most
  // that R asks for.
  const finished = testsMidRound(rule) ? -1 : 0;
  const required = (honestHalt === 'earlier' ? -1 : 0) - idle;
  if (canStop && honestHalt === 'none') yield [NO_EARLY_STOP, 'the faulty processes alone may stop a process'];
  if (canStop && finished < required) yield [NO_EARLY_STOP, 'a process may stop before the end of round R'];

  // Waiting for ever. At worst the faulty processes are silent, and all others stop before they
  // report.
  const surelyHeard = announcesAtOnce ? honest : halts;
  const mustStop = canStopMidRound && surelyHeard >= hears;
  const sureReports = canStopMidRound ? 1 : running;
  if (!mustStop && sureReports < quorum) yield [HALTING, 'a process may wait for a round that too few take part in'];

  // Running for ever. All that keep running pass their estimates, and so send their halts.
  const canFinishRound = running + faulty >= quorum;
  const sureHalts = announcesAtOnce ? honest : running;
  const mayLackHalts = Math.max(halts, sureHalts) < needs || sureHalts < hears;
  if (canFinishRound && mayLackHalts) yield [HALTING, 'there may never be enough halts'];
}

/**
 * One more halt, one process fewer, or the next round. Together these reach all counters that can
 * follow.
 */
function* successors(rule: HaltingRule, faulty: number, counters: Counters): Generator<Counters> {
  const { running, halts, honestHalt, someMayHaveStopped } = counters;
  const canStop = halts >= rule.needs;
  if (!canStop) {
    const mostLies = rule.counts === 'messages' && faulty > 0 ? Infinity : faulty;
    if (halts < mostLies) yield { ...counters, halts: halts + 1 };
    // At worst a new honest halt names the latest round that the test lets through.
    const latest = rule.accepts === "r' < r" ? 'earlier' : 'this round';
    yield { ...counters, halts: halts + 1, honestHalt: honestHalt === 'none' ? latest : honestHalt };
  }
  if (someMayHaveStopped && running > 1) yield { ...counters, running: running - 1 };
  const canFinishRound = running + faulty >= rule.quorum;
  if (canFinishRound)
    yield { running, halts, honestHalt: honestHalt === 'none' ? 'none' : 'earlier', someMayHaveStopped: canStop };
}

const keyOfCounters = ({ running, halts, honestHalt, someMayHaveStopped }: Counters): string =>
  `${running} ${halts} ${honestHalt} ${someMayHaveStopped}`;

/**
 * Visits all counters with `faulty` of the n processes faulty. A property with no doubt holds in
 * every run.
 */
export function doubtsOf(rule: HaltingRule, n: number, faulty: number): Doubts {
  const honest = n - faulty;
  const doubts: Doubts = new Map(doubtsAtStart(rule, n, honest));
  const first: Counters = { running: honest, halts: 0, honestHalt: 'none', someMayHaveStopped: false };
  // A map is iterated in the order of insertion, new entries included, so it is the queue as well.
  const seen = new Map([[keyOfCounters(first), first]]);
  for (const counters of seen.values()) {
    for (const [property, doubt] of dangers(rule, honest, faulty, counters))
      if (!doubts.has(property)) doubts.set(property, doubt);
    for (const next of successors(rule, faulty, counters)) seen.set(keyOfCounters(next), next);
  }
  return doubts;
}
