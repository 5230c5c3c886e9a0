// The search for a counterexample to a halting rule. The honest processes are split into two
// symmetry classes and the faulty ones form a third. All members of a class take the same steps,
// one straight after another. So three processes with weights stand for all, and the cost does not
// depend on n.
//
// The search is breadth first, over all promising splits at once. It tries only such runs, so
// finding none proves nothing. One that it finds is concretised, with a step for each member, and
// replayed.
import { range } from '../../exact/combinatorics.js';
import type { Budget } from '../../kernel/budget.js';
import { sameData } from '../../kernel/data.js';
import { earlyStop } from '../../protocol/halting/narrate.js';
import { NO_EARLY_STOP } from '../../protocol/halting/rule.js';
import { running, type HaltingSetup, type HaltingState, type HaltingStep } from '../../protocol/halting/state.js';
import { after, enabledness, initialState, stepsOf } from '../../protocol/halting/steps.js';

/**
 * Two estimates tell a slow class from a quick one. Each round that need not be run takes one more.
 */
export const largestEstimate = ({ rule }: HaltingSetup): number => 2 + (rule.idle ?? 0);

/** Runs are followed this far past the largest estimate, which is far enough for them to loop. */
const SPARE_ROUNDS = 3;
const MOST_STATES = 40_000;
const STATES_PER_PAUSE = 256;
/** How long a run is followed to see whether anyone stops. */
const MOST_STEPS_TO_STOP = 100;

/** A division of the processes into classes. */
interface Split {
  /** The real processes of each class. */
  readonly members: readonly (readonly number[])[];
  /** The system with one weighted process for each class. */
  readonly quotient: HaltingSetup;
}

/** A state of a quotient, and how the search came to it. */
interface Reached {
  readonly split: Split;
  readonly state: HaltingState;
  readonly from?: { readonly step: HaltingStep; readonly reached: Reached };
}

/** The steps of a run that may break a property, and where it loops back to. */
export interface CandidateRun {
  readonly steps: HaltingStep[];
  readonly loop?: number;
}

/** The split whose first class has `size` honest processes. Empty classes are left out. */
function splitOf(setup: HaltingSetup, size: number): Split {
  const honestClasses = [setup.honest.slice(0, size), setup.honest.slice(size)].filter((each) => each.length > 0);
  const members = setup.faulty.length > 0 ? [...honestClasses, setup.faulty] : honestClasses;
  const honest = range(honestClasses.length);
  const faulty = range(members.length).slice(honestClasses.length);
  return { members, quotient: { ...setup, honest, faulty, weight: (at) => members[at].length } };
}

/**
 * The splits in which a class just fills a threshold, alone or with the faulty processes, or just
 * fails to.
 */
function splitsOf(setup: HaltingSetup): Split[] {
  const { rule, honest, faulty } = setup;
  const thresholds = [rule.quorum, rule.needs, rule.hears ?? 1];
  const sizes = [1, ...thresholds.flatMap((count) => [count - faulty.length, count - 1, count])]
    .filter((size) => size > 0 && size < honest.length)
    .map((size) => Math.min(size, honest.length - size));
  return [honest.length, ...new Set(sizes)].map((size) => splitOf(setup, size));
}

const fairSteps = (quotient: HaltingSetup, state: HaltingState): HaltingStep[] =>
  stepsOf(quotient, state, 1).filter((step) => enabledness(quotient, state, step) === 'must');

/** A round that the classes can run again and again, if there is one. */
function endlessRound(quotient: HaltingSetup, start: HaltingState): HaltingStep[] | undefined {
  const going = running(quotient, start);
  const steps = (['report', 'finish'] as const).flatMap((kind) => going.map((process) => ({ kind, process })));
  let state = start;
  for (const step of steps) {
    if (enabledness(quotient, state, step) === 'never') return undefined;
    state = after(quotient, state, step);
  }
  return sameData(state, start) ? steps : undefined;
}

/** The run to a state and round its `cycle`, with each step of a class taken by every member. */
function concretised({ split: { members }, from }: Reached, cycle: readonly HaltingStep[]): CandidateRun {
  const path: HaltingStep[] = [];
  for (let link = from; link; link = link.reached.from) path.unshift(link.step);
  const byEachMember = (step: HaltingStep): HaltingStep[] =>
    members[step.process].flatMap((process): HaltingStep | HaltingStep[] =>
      step.kind === 'receive' ? members[step.from].map((from) => ({ ...step, process, from })) : { ...step, process },
    );
  const steps = path.flatMap(byEachMember);
  return cycle.length === 0 ? { steps } : { steps: [...steps, ...cycle.flatMap(byEachMember)], loop: steps.length };
}

/**
 * If a state breaks the property, the cycle of steps by which it does. That is empty if the run
 * just ends there.
 */
function violation({ split: { quotient }, state }: Reached, property: string): HaltingStep[] | undefined {
  if (property === NO_EARLY_STOP) return earlyStop(quotient, state) === undefined ? undefined : [];
  if (running(quotient, state).length === 0) return undefined;
  const due = fairSteps(quotient, state);
  if (due.length === 0) return [];
  return due.every(({ kind }) => kind === 'report') ? endlessRound(quotient, state) : undefined;
}

/**
 * The size of its first class names a split. The order in which halts were broadcast does not
 * matter.
 */
const keyOfState = ({ members }: Split, { processes, announced }: HaltingState): string =>
  JSON.stringify([members[0].length, processes, announced.map((halt) => JSON.stringify(halt)).sort()]);

/**
 * Runs that break a property, those with the fewest steps of whole classes first. Each is a guess
 * until it is replayed.
 */
export async function* candidateRuns(
  setup: HaltingSetup,
  property: string,
  budget: Budget,
): AsyncGenerator<CandidateRun> {
  const largest = largestEstimate(setup);
  const queue = splitsOf(setup).map((split): Reached => ({ split, state: initialState(split.quotient) }));
  const seen = new Set<string>();
  for (const reached of queue) {
    const { split, state } = reached;
    budget.states++;
    if (budget.states % STATES_PER_PAUSE === 0) await budget.pause();
    const cycle = violation(reached, property);
    if (cycle) yield concretised(reached, cycle);
    if (queue.length >= MOST_STATES) continue;
    for (const step of stepsOf(split.quotient, state, largest)) {
      budget.transitions++;
      const next = after(split.quotient, state, step);
      if (next.processes.some((each) => each && each.round > largest + SPARE_ROUNDS)) continue;
      const key = keyOfState(split, next);
      if (seen.has(key)) continue;
      seen.add(key);
      queue.push({ split, state: next, from: { step, reached } });
    }
  }
}

/**
 * Whether anyone stops when all are quick and the faulty processes help. If not, that nobody stops
 * early says nothing.
 */
export function anyoneStops(setup: HaltingSetup): boolean {
  const { quotient } = splitOf(setup, setup.honest.length);
  let state = initialState(quotient);
  for (let taken = 0; taken < MOST_STEPS_TO_STOP && running(quotient, state).length > 0; taken++) {
    const steps = stepsOf(quotient, state, 1);
    const step = steps.findLast(({ kind }) => kind === 'lie') ?? steps[0];
    if (!step) break;
    state = after(quotient, state, step);
  }
  return running(quotient, state).length === 0;
}
