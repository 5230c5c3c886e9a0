// The runs in which a round usually does worst, at any size. Each honest value is 0 or 1, on one
// axis. One process misses as many ones as it may and is told 0, and another misses zeros and is told 1.
import { product, range } from '../../exact/combinatorics.js';
import { Rational } from '../../exact/rational.js';
import { origin } from '../../exact/vector.js';
import { toJson } from '../../kernel/data.js';
import type { Params } from '../../kernel/params.js';
import type { RoundsPart } from '../../protocol/rounds/euclidean/model.js';
import { faultLimit, obeys } from '../../protocol/rounds/protocol.js';
import { whyNotHeard } from '../../protocol/rounds/turn.js';
import type { Value, ValueSort } from '../../spaces/euclidean/expression.js';
import { asPolytope } from '../../spaces/euclidean/values.js';
import { outcomesOf } from './concrete/turns.js';
import { startAt, type SuggestedRun } from './prove/complete/enumerating/candidates.js';

/** A repeated phase of one round, what is sent in it, and the axis on which the values differ. */
export interface Split {
  readonly phase: number;
  readonly sort: ValueSort;
  readonly axis: number;
}

type Bit = 0 | 1;

/** The turn of a process: how many of the values that are not `towards` it misses, and what the liars tell it. */
interface Lean {
  readonly process: number;
  readonly towards: Bit;
  readonly misses: number;
  readonly lie: Bit;
}

/** Those of the splits that the contract allows, each as a run of two turns. */
export function* splitRuns(part: RoundsPart, params: Params, { phase, sort, axis }: Split): Generator<SuggestedRun> {
  const { n, d } = params;
  const [round] = part.protocol.phases[phase].rounds;
  const limit = faultLimit(params);
  const spare = n - round.contract.guarantees(params).size;
  const points = [origin(d), origin(d).with(axis, Rational.ONE)];
  const values: Value[] = sort === 'region' ? points.map(asPolytope) : points;

  // Faulty processes that must obey can do no more than honest ones.
  const liars = obeys(part.protocol, round) ? 0 : limit;
  const honest = n - liars;
  const counts = [limit, limit + 1, 2 * limit, spare, spare + limit, Math.floor(honest / 2), honest - limit];
  const start = startAt({ phase, sort });
  for (const ones of new Set(counts.filter((count) => 0 < count && count < honest))) {
    const bitOf = (p: number): Bit => (p < honest - ones ? 0 : 1);
    const inputs = range(n).map((p) => (p < honest ? toJson(points[bitOf(p)]) : null));
    const setup = { faulty: range(n).slice(honest), inputs, start };
    const system = part.system(setup);
    const { world } = system;

    const afterTurn = ({ run, state }: SuggestedRun, { process, towards, misses, lie }: Lean): SuggestedRun[] => {
      const missed = new Set(
        range(honest)
          .filter((q) => bitOf(q) !== towards)
          .slice(0, misses),
      );
      const view = range(n).map((q) => (missed.has(q) ? null : values[q < honest ? bitOf(q) : lie]));
      if (whyNotHeard(world, state, process, view) !== undefined) return [];
      const [outcome] = outcomesOf(world, state, process, view, undefined);
      return outcome ? [{ run: { ...run, steps: [...run.steps, outcome.action] }, world, state: outcome.state }] : [];
    };
    const initial = { run: { ...setup, steps: [] }, world, state: [...system.initial()][start] };
    const missing = [...new Set([spare, 0])];
    for (const [low, lie] of product([missing, liars > 0 ? [0, 1] : [0]])) {
      for (const first of afterTurn(initial, { process: 0, towards: 0, misses: low, lie: lie as Bit })) {
        for (const [high, other] of product([missing, liars > 0 && lie === 0 ? [1, 0] : [1]]))
          yield* afterTurn(first, { process: honest - 1, towards: 1, misses: high, lie: other as Bit });
      }
    }
  }
}
