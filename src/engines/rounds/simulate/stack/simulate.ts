// `--engine simulate` for a round protocol in R^d: random runs of the stack
// (protocol/rounds/stack).
//
//   plans.ts      the adversary's plan for a run, which fast-check draws and shrinks
//   drive.ts      one run as a plan has it
//   adversary.ts  the lies and deliveries of one round of a plan
//   lookahead.ts  a better plan for a round, found by trying views on the model's update
//   edits.ts      how a counterexample is simplified further
//   scope.ts      what a pass covers, in words
//
// A run of the stack is judged by its outputs. A property about single rounds goes to the random
// runs of ../rounds, which take the contracts on trust. Neither can prove anything.
import fc from 'fast-check';
import type { Finding, Run } from '../../../../kernel/verdict.js';
import { counted } from '../../../../kernel/words.js';
import type { RoundsPart } from '../../../../protocol/rounds/euclidean/model.js';
import type { Goal } from '../../../../protocol/rounds/goal.js';
import { isAboutOutputs } from '../../../../protocol/rounds/stack/judge.js';
import { attempts, type Trial } from '../../../shared/attempts.js';
import { shortened } from '../../../shared/runs.js';
import type { Checker, Task } from '../../../shared/task.js';
import { counterexample, findingOf, noEvidence, partial } from '../../../shared/verdict.js';
import { caveatsOf } from '../../caveats.js';
import { DEFAULT_REPETITIONS, search } from '../rounds/search.js';
import { drive, type DrivenRun } from './drive.js';
import { stackEdits } from './edits.js';
import { plansFor, staggering } from './plans.js';
import { describeRuns, isObserved, stackCaveats, type RunSummary } from './scope.js';

/** One round of Bracha's broadcasts has 2n³ messages, and they are all in memory. */
const MOST_PROCESSES = 64;

/** Without `--runs`, how many turns the round-level search works out for each process. */
const TURNS_PER_PROCESS = 800;

/** How many steps may be replayed to shorten one counterexample. */
const SHORTENING_EFFORT = 3000;

/**
 * How long a check looks for a run of the stack, when a proof fails over how processes stop. It ends
 * at the first of these limits. A round of plain messages has few, but its updates may be dear.
 */
const SEARCH_EFFORT = {
  hard: { runs: 1000, messages: 3_000_000, rounds: 20_000 },
  brief: { runs: 100, messages: 300_000, rounds: 400 },
};

/** The shortest run that is found from one that breaks the property. */
async function shortestFrom(
  part: RoundsPart,
  task: Task,
  property: string,
  { shrunk }: Trial<DrivenRun>,
): Promise<Run> {
  const run = await shrunk((each) => (each.broken.includes(property) ? each.run : undefined));
  return shortened(part, property, run, task.budget, SHORTENING_EFFORT, stackEdits(task));
}

/**
 * Looks for a run of the stack that breaks a property. Under a halting rule, half of the runs aim
 * to make processes stop in different rounds.
 */
export async function breakStack(
  part: RoundsPart,
  task: Task,
  goal: Goal,
  triesHard: boolean,
): Promise<{ run?: Run; runs: number }> {
  if (!isAboutOutputs(goal) || task.params.n > MOST_PROCESSES) return { runs: 0 };
  const most = triesHard ? SEARCH_EFFORT.hard : SEARCH_EFFORT.brief;
  const plain = plansFor(task.params, task.faulty);
  const plans = part.halting ? fc.oneof(plain, plain.map(staggering)) : plain;
  let runs = 0;
  let messages = 0;
  let rounds = 0;
  for await (const attempt of attempts(plans, { ...task, runs: most.runs }, (plan) => drive(part, task, plan))) {
    runs++;
    if (attempt.outcome.broken.includes(goal.name))
      return { run: await shortestFrom(part, task, goal.name, attempt), runs };
    messages += attempt.outcome.messages;
    rounds += attempt.outcome.rounds;
    if (messages > most.messages || rounds > most.rounds) break;
  }
  return { runs };
}

/** Why runs without a violation are still no evidence for a goal, if they are not. */
function whyNoEvidence({ kind }: Goal, runs: readonly RunSummary[]): string | undefined {
  const finished = runs.filter(({ ending }) => ending === 'finished').length;
  if (2 * finished < runs.length) return 'most runs did not finish';
  const mayNotTerminate = kind === 'termination' && runs.some(({ ending }) => ending === 'endless');
  return mayNotTerminate ? 'a run that would not stop may go on for ever' : undefined;
}

/** Random runs of the stack, for the goals that are about outputs. */
async function* byMessages(part: RoundsPart, task: Task, goals: readonly Goal[]): AsyncGenerator<Finding> {
  if (goals.length === 0) return;
  const caveats = stackCaveats(part, task);
  const plans = plansFor(task.params, task.faulty);
  const open = new Set(goals);
  const runs: RunSummary[] = [];
  for await (const attempt of attempts(plans, task, (plan) => drive(part, task, plan))) {
    const { run: _, ...summary } = attempt.outcome;
    runs.push(summary);
    for (const goal of [...open].filter(({ name }) => summary.broken.includes(name))) {
      open.delete(goal);
      yield findingOf(goal.name, counterexample(await shortestFrom(part, task, goal.name, attempt)), caveats);
    }
    if (open.size === 0) return;
  }

  const scope = `no violation in ${describeRuns(part, task, runs)}`;
  for (const goal of open) {
    // An unmet assumption is the first thing to say, and `findingOf` says it.
    const doubt = caveats.unmet ? undefined : whyNoEvidence(goal, runs);
    const evidence = doubt ? noEvidence(`${doubt}: ${scope}; try --engine auto`) : partial(scope);
    yield findingOf(goal.name, evidence, caveats);
  }
}

/** Random runs on the contracts, for a property that is about single rounds. */
async function byRounds(part: RoundsPart, task: Task, property: string): Promise<Finding> {
  const { params, seed } = task;
  const caveats = caveatsOf(part.protocol, params);
  const { run, finished } = await search(part, task, property, TURNS_PER_PROCESS * params.n);
  if (run) return findingOf(property, counterexample(run), caveats);
  const repetitions = params.rounds ?? DEFAULT_REPETITIONS;
  const scope = `no violation in ${counted(finished, 'round-level run')} of up to ${repetitions} repetitions, with seed ${seed}`;
  const evidence = finished > 0 ? partial(scope) : noEvidence(`${scope}, but that says nothing; try more --runs`);
  return findingOf(property, evidence, caveats);
}

export const simulate: Checker<RoundsPart> = async function* (part, task) {
  const { protocol } = part;
  const goals = protocol.properties.filter(({ name }) => task.properties.includes(name));
  // A contract that only says which views it forbids gives the stack nothing to implement.
  const hasStack = protocol.phases.every(({ rounds }) => rounds.every(({ contract }) => !contract.forbids));
  const stacked = hasStack ? goals.filter(isAboutOutputs) : [];
  if (task.params.n > MOST_PROCESSES) {
    const reason = `the simulator runs at most ${MOST_PROCESSES} processes; try --engine prove`;
    return yield* goals.map(({ name }) => findingOf(name, noEvidence(reason)));
  }
  for await (const finding of byMessages(part, task, stacked)) {
    // An observer that waits for agreement cannot see a run that never agrees. A round-level run
    // can, by looping.
    const isAgreement = stacked.find(({ name }) => name === finding.property)!.kind === 'agreement';
    const mayLoop = isAgreement && isObserved(part) && finding.verdict !== 'violated';
    const looping = mayLoop ? await byRounds(part, task, finding.property) : undefined;
    yield looping?.verdict === 'violated' ? looping : finding;
  }
  for (const { name } of goals.filter((goal) => !stacked.includes(goal))) yield await byRounds(part, task, name);
};
