// The builders from which a model makes its phases.
import type { Count } from '../../guard/counts.js';
import { ModelError } from '../../guard/model-error.js';
import { ANY, record, requireValid, worded } from '../../guard/schema.js';
import type { Point } from '../../spaces/euclidean/expression.js';
import type { Contract } from '../contract.js';
import type { Turn } from './protocol.js';
import { ROUND, TIMES } from './well-formed.js';
import type { WrittenPhase, WrittenRound } from './written.js';

/** Options that are given to the wrong builder would be ignored. `list.map(round)` passes a position, which is none. */
function requireNoOptions(builder: string, options: unknown): void {
  if (typeof options === 'object' && options !== null)
    throw new ModelError(`\`${builder}\` takes no second argument; \`times\` and \`along\` belong to \`repeat\`.`);
}

/** One round, run once. */
export function round<In = Point, Out = In>(spec: WrittenRound<In, Out>): WrittenPhase;
export function round(spec: WrittenRound, options?: unknown): WrittenPhase {
  requireNoOptions('round', options);
  requireValid(ROUND, spec);
  return { rounds: [spec], times: 1 };
}

const REPEAT_OPTIONS = record('The second argument of `repeat`', {
  times: worded(TIMES.optional(), ({ value }) => `\`repeat\` cannot run ${value} times.`),
  along: ANY,
});

const isPlainRound = (phase: WrittenPhase): boolean => phase?.times === 1 && phase.along === undefined;

/**
 * Runs the rounds again and again: as often as ε needs, or `times` times. With `along: 'each'` it does so for each
 * coordinate in turn, which formulas in the rounds call `axis`.
 */
export function repeat(
  body: WrittenPhase | readonly WrittenPhase[],
  options: { readonly times?: Count; readonly along?: Count } = {},
): WrittenPhase {
  requireValid(REPEAT_OPTIONS, options);
  const phases = [body].flat();
  const { times = Infinity, along } = options;
  if (phases.length === 0 || !phases.every(isPlainRound))
    throw new ModelError('`repeat` takes one or more plain rounds.');
  return { rounds: phases.flatMap(({ rounds }) => rounds), times, along };
}

const NO_EXCHANGE: Contract = { name: 'no exchange', guarantees: () => ({ size: 0, maxSize: 0 }), assumes: () => [] };

/** A step that each process takes on its own value, with no messages. */
export function locally<In = Point, Out = In>(update: (own: In, turn: Turn<In>) => Out): WrittenPhase;
export function locally(update: (own: unknown, turn: Turn<unknown>) => unknown, options?: unknown): WrittenPhase {
  requireNoOptions('locally', options);
  if (typeof update !== 'function') throw new ModelError("`locally` takes a function of the process's own value.");
  return round<unknown>({ contract: NO_EXCHANGE, update: (_, turn) => update(turn.own, turn) });
}
