import { range } from '../../exact/combinatorics.js';
import { toJson, type Json } from '../../kernel/data.js';
import type { Run } from '../../kernel/verdict.js';
import { obeys, type RoundProtocol } from '../../protocol/rounds/protocol.js';
import type { Lead } from '../prove/prover.js';
import type { Stage } from '../prove/stage.js';

/** The number of the initial state that begins at a stage's phase, with the inputs as its values. */
export const startAt = ({ phase, sort }: Stage): number => 2 * phase + (sort === 'region' ? 1 : 0);

/** The run that a failed proof suggests. It is only a guess until it is replayed. */
export function runOf({ stage, case: it, valueOf }: Lead, protocol: RoundProtocol, n: number, faulty = it.faulty): Run {
  // The prover's faulty processes are the last ones.
  const order = [...range(n).filter((p) => !faulty.includes(p)), ...faulty];
  const byProcess = <T>(entries: readonly T[]): T[] => range(n).map((p) => entries[order.indexOf(p)]);
  const sent = (token: number | null): Json =>
    token === null ? null : toJson(stage.sort === 'region' ? [valueOf(token)] : valueOf(token));
  const hasInput = (q: number): boolean => !it.faulty.includes(q) || obeys(protocol, stage.round);
  return {
    faulty,
    inputs: byProcess(range(n).map((q) => (hasInput(q) ? toJson(valueOf(q)) : null))),
    start: startAt(stage),
    steps: it.plays.map(({ process, heard }) => ({ process: order[process], heard: byProcess(heard.map(sent)) })),
  };
}
