// A halting rule, and what it makes of the halt messages that one process has. The system of
// steps.ts and the processes of the stack both decide by these functions.
/** How the number r' in a halt message must compare with the receiver's round r. */
export type Acceptance = "r' < r" | "r' <= r" | "r' = r" | "r' >= r" | "r' > r";

/**
 * When a process stops repeating its rounds. Each process has its own estimate R, and reliably
 * broadcasts it in a halt message. The rule is data and not code, so that it treats all round
 * numbers alike: the proof for every R rests on that.
 */
export interface HaltingRule<C = number> {
  /** A round ends once this many processes have sent their values and their reports. */
  readonly quorum: C;
  /** When the halt message is sent: at the end of round R, or as soon as R is known. */
  readonly announces: 'after round R' | 'at once';
  /** A halt message waits until it passes this test, and counts from then on. */
  readonly accepts: Acceptance;
  /** A process stops when this many count. */
  readonly needs: C;
  /** It must also have had halt messages, accepted or not, from this many processes. */
  readonly hears?: C;
  /**
   * With `messages`, a sender's halts for different rounds all count. By default only its first
   * does.
   */
  readonly counts?: 'senders' | 'messages';
  /** By default a process can stop in the middle of a round. */
  readonly tests?: 'at any time' | 'after each round';
  /** By default the latest value. The named round is the `needs`-th smallest r' that counts. */
  readonly outputs?: 'its latest value' | 'the value of the named round';
  /** How many of the R rounds need not be run, as when the loop is `while r < R`. */
  readonly idle?: C;
  /** Round 1 begins only when halt messages have come from this many processes. */
  readonly awaits?: C;
  /**
   * Whether round 1 then begins, given how many processes' halt messages have come. By default, once
   * R is known.
   */
  starts?(estimated: boolean, heard: number): boolean;
}

/** The names of a rule's two properties. */
export const NO_EARLY_STOP = 'no-early-stop';
export const HALTING = 'halting';

/** A halt message at its receiver. */
export interface Halt {
  readonly from: number;
  /** r', the round that it names. */
  readonly round: number;
  /** It has passed the rule's test, and counts from now on. */
  readonly accepted?: boolean;
}

/** How many processes a process stands for. */
export type Weight = (process: number) => number;

const ONE: Weight = () => 1;

export const ACCEPTS: Readonly<Record<Acceptance, (named: number, current: number) => boolean>> = {
  "r' < r": (named, current) => named < current,
  "r' <= r": (named, current) => named <= current,
  "r' = r": (named, current) => named === current,
  "r' >= r": (named, current) => named >= current,
  "r' > r": (named, current) => named > current,
};

/** Whether a process can stop in the middle of a round. */
export const testsMidRound = ({ tests }: HaltingRule<unknown>): boolean => tests !== 'after each round';

export const weightOf = (processes: readonly number[], weight = ONE): number =>
  processes.reduce((sum, p) => sum + weight(p), 0);

/** Whether a receiver takes notice of a halt message, beside those that it has. */
export const isNews = ({ counts }: HaltingRule, halts: readonly Halt[], { from, round }: Halt): boolean =>
  !halts.some((halt) => halt.from === from && (counts !== 'messages' || halt.round === round));

/**
 * The halt messages once a process in this round has looked at them. Round 0 is that of the
 * estimate.
 */
export const reviewed = ({ accepts }: HaltingRule, halts: readonly Halt[], round: number): Halt[] =>
  halts.map((halt) => (round > 0 && ACCEPTS[accepts](halt.round, round) ? { ...halt, accepted: true } : halt));

/** How many processes these halts are from. */
const heardOf = (halts: readonly Halt[], weight?: Weight): number =>
  weightOf([...new Set(halts.map(({ from }) => from))], weight);

/** Whether a process begins round 1, when it has halts from so many processes. */
export const startsWith = (rule: HaltingRule, estimated: boolean, heard: number): boolean =>
  heard >= (rule.awaits ?? 0) && (rule.starts?.(estimated, heard) ?? estimated);

/** Whether a process with these halts begins round 1. */
export const mayStart = (rule: HaltingRule, estimated: boolean, halts: readonly Halt[], weight?: Weight): boolean =>
  startsWith(rule, estimated, heardOf(halts, weight));

/** The `needs`-th smallest r' among the halts that count, if there are that many. */
function namedRound({ needs }: HaltingRule, halts: readonly Halt[], weight: Weight): number | undefined {
  let count = 0;
  for (const { from, round } of halts.filter(({ accepted }) => accepted).sort((a, b) => a.round - b.round)) {
    count += weight(from);
    if (count >= needs) return round;
  }
  return undefined;
}

/**
 * If these halt messages stop a process that has finished `done` rounds, the round whose value it
 * outputs.
 */
export function outputRound(rule: HaltingRule, halts: readonly Halt[], done: number, weight = ONE): number | undefined {
  const named = namedRound(rule, halts, weight);
  if (named === undefined || heardOf(halts, weight) < (rule.hears ?? 0)) return undefined;
  return rule.outputs === 'the value of the named round' ? Math.min(done, named) : done;
}
