// What a pass of the simulator covers, in words: which layers ran as messages, which were ideal,
// and what became of the runs.
import { counted, listed } from '../../../../kernel/words.js';
import { epsilonOf, isFixedLength } from '../../../../protocol/rounds/estimate.js';
import type { RoundsPart } from '../../../../protocol/rounds/euclidean/model.js';
import { roundsOf, type Round } from '../../../../protocol/rounds/protocol.js';
import { meansOf } from '../../../../protocol/rounds/stack/exchange.js';
import type { Task } from '../../../shared/task.js';
import { caveatsOf } from '../../caveats.js';
import type { DrivenRun, RunEnding } from './drive.js';

/** What is kept of a run for the scope. */
export type RunSummary = Omit<DrivenRun, 'run'>;

const UNFINISHED: Record<Exclude<RunEnding, 'finished'>, string> = {
  overgrown: 'outgrew exact arithmetic',
  endless: 'would not stop',
  withheld: 'got no view from an ideal service',
  stuck: 'got stuck',
};

export const hasEndlessPhase = ({ protocol }: RoundsPart): boolean =>
  protocol.phases.some(({ times }) => times === Infinity);

/** Whether an observer, and no halting rule, decides when a phase ends. */
export const isObserved = (part: RoundsPart): boolean => hasEndlessPhase(part) && !part.halting;

const idealRounds = (part: RoundsPart, { params }: Task): Round[] =>
  roundsOf(part.protocol).filter(({ contract }) => meansOf(contract, params) === 'ideal');

/** Only the contracts that an ideal service meets are taken on trust. */
export const stackCaveats = (part: RoundsPart, task: Task): ReturnType<typeof caveatsOf> =>
  caveatsOf({ ...part.protocol, phases: [{ rounds: idealRounds(part, task), times: 1 }] }, task.params);

function describeLayers(part: RoundsPart, task: Task): string {
  const { halting } = part;
  const means = roundsOf(part.protocol).map(({ contract }) => meansOf(contract, task.params));
  const usesBracha = means.includes('witness') || means.includes('bracha') || halting !== undefined;
  const real = [
    usesBracha && "Bracha's broadcast",
    means.includes('witness') && 'witnesses',
    means.includes('plain') && 'plain messages',
    halting && 'halt messages',
  ].filter(Boolean);
  const ideal = [
    ...new Set(idealRounds(part, task).map(({ contract }) => contract.name)),
    roundsOf(part.protocol).some(({ verified }) => verified) && 'the verification of values',
    isObserved(part) && 'the decision to stop',
  ].filter(Boolean);
  const clauses = [
    real.length > 0 && `over ${listed(real)}`,
    ideal.length > 0 && `with ${listed(ideal)} left to an ideal service`,
  ];
  return clauses.filter(Boolean).join(', ');
}

/** How hard the runs were on the protocol, and how many did not finish. */
function remarksOn({ protocol }: RoundsPart, runs: readonly RunSummary[]): string[] {
  const countOf = (test: (run: RunSummary) => boolean): number => runs.filter(test).length;
  const remarks: string[] = [];
  if (protocol.phases.some(({ times }) => times > 1))
    remarks.push(`in ${countOf((run) => run.contested > 1)} the values stayed apart for several rounds`);
  for (const [ending, words] of Object.entries(UNFINISHED)) {
    const count = countOf((run) => run.ending === ending);
    if (count > 0) remarks.push(`${count} more ${words}`);
  }
  const gaveWay = countOf((run) => run.gaveWay);
  if (gaveWay > 0) remarks.push(`in ${gaveWay} the views were made to coincide once the values grew long`);
  return remarks;
}

export function describeRuns(part: RoundsPart, task: Task, runs: readonly RunSummary[]): string {
  const { params, seed } = task;
  const finished = runs.filter(({ ending }) => ending === 'finished');
  const messages = finished.reduce((sum, run) => sum + run.messages, 0);
  const extent = `${counted(finished.length, 'random run')} (${counted(messages, 'message')})`;
  const epsilon = hasEndlessPhase(part) || isFixedLength(params) ? ` and ε = ${epsilonOf(params)}` : '';
  return [`${extent} with seed ${seed}${epsilon}, ${describeLayers(part, task)}`, ...remarksOn(part, runs)].join('; ');
}
