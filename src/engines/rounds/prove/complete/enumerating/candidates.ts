// From a candidate counterexample to runs of the plain interpreter. The candidate's values become
// the inputs, the run starts at the phase of its round, and the processes of its case take their
// turns.
import { range } from '../../../../../exact/combinatorics.js';
import { toJson } from '../../../../../kernel/data.js';
import type { Run } from '../../../../../kernel/verdict.js';
import type { RoundsPart } from '../../../../../protocol/rounds/euclidean/model.js';
import { obeys } from '../../../../../protocol/rounds/protocol.js';
import type { RoundState, RoundWorld } from '../../../../../protocol/rounds/state.js';
import { whyNotHeard } from '../../../../../protocol/rounds/turn.js';
import type { Value } from '../../../../../spaces/euclidean/expression.js';
import { asPolytope } from '../../../../../spaces/euclidean/values.js';
import { outcomesOf } from '../../../concrete/turns.js';
import type { SymbolicRound } from '../../../symbolic/cases.js';
import type { Candidate } from './enumerator.js';

/**
 * The number of the initial state that begins at a round's phase, with the inputs as its values.
 * Each phase has two: one holds them as points, and the next as polytopes. Saved runs depend on
 * this numbering.
 */
export const startAt = ({ phase, sort }: Pick<SymbolicRound, 'phase' | 'sort'>): number =>
  2 * phase + (sort === 'region' ? 1 : 0);

/** A candidate does not say what its turns pick, so this many ways to pick are tried. */
const MOST_WAYS = 64;

/** A legal run that a failed proof suggests, and its last state. */
export interface SuggestedRun {
  readonly run: Run;
  readonly world: RoundWorld<Value>;
  readonly state: RoundState<Value>;
}

/**
 * The runs that a failed proof suggests, one for each way to pick. Whether one breaks anything is
 * left to replay.
 */
export function runsOf(
  { round, case: it, valueOf }: Candidate,
  part: RoundsPart,
  n: number,
  faulty = it.faulty,
): SuggestedRun[] {
  // A run can start only with the first round of a phase.
  if (round.index > 0) return [];
  // The prover's faulty processes are the last ones. Its process q is the run's `order[q]`.
  const order = [...range(n).filter((p) => !faulty.includes(p)), ...faulty];
  const byProcess = <T>(entries: readonly T[]): T[] => range(n).map((p) => entries[order.indexOf(p)]);
  const sent = (token: number | null): Value | null => {
    if (token === null) return null;
    return round.sort === 'region' ? asPolytope(valueOf(token)) : valueOf(token);
  };
  const hasInput = (q: number): boolean => !it.faulty.includes(q) || obeys(part.protocol, round.definition);
  const inputs = byProcess(range(n).map((q) => (hasInput(q) ? toJson(valueOf(q)) : null)));
  const setup = { faulty, inputs, start: startAt(round) };
  const system = part.system(setup);
  const { world } = system;

  let runs: SuggestedRun[] = [{ run: { ...setup, steps: [] }, world, state: [...system.initial()][setup.start] }];
  for (const { process, heard, follows } of it.turns) {
    const [p, view] = [order[process], byProcess(heard.map(sent))];
    const longer: SuggestedRun[] = [];
    const allowingView = runs.filter(({ state }) => whyNotHeard(world, state, p, view) === undefined);
    for (const { run, state } of allowingView) {
      for (const outcome of outcomesOf(world, state, p, view, follows)) {
        longer.push({ run: { ...run, steps: [...run.steps, outcome.action] }, world, state: outcome.state });
        if (longer.length >= MOST_WAYS) break;
      }
    }
    runs = longer;
  }
  return runs;
}
