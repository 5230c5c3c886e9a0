// Bounds on what rounds do to the spread of the values. `gap.ts` gives a factor for one round.
import { Factor } from '../../../../../exact/factor.js';
import type { SymbolicRound } from '../../../symbolic/cases.js';
import type { SpreadDirection } from './confinement.js';
import type { Enumerator, Obstacle, Candidate, Enough } from './enumerator.js';
import { describeCase } from './gap.js';

/** A bound on what some rounds, one after another, do to the spread. */
export async function factorOf(
  enumerator: Enumerator,
  rounds: readonly SymbolicRound[],
  directionOf: (round: SymbolicRound) => SpreadDirection | Promise<SpreadDirection>,
  enough: Enough,
): Promise<Factor | undefined> {
  let product = Factor.ONE;
  for (const round of rounds) {
    const { factor } = await enumerator.gap(round, await directionOf(round), enough);
    if (!factor) return undefined;
    product = product.mul(factor);
  }
  return product;
}

/**
 * The failure of a round whose bound is not `enough`, with its worst case and candidates for a
 * counterexample.
 */
export async function shortfall(
  enumerator: Enumerator,
  round: SymbolicRound,
  axis: number | undefined,
  enough: Enough,
): Promise<Obstacle> {
  const { factor, worst } = await enumerator.gap(round, enumerator.directionFor(round, axis), enough);
  const bound = factor
    ? `the best bound found on the new spread is ${factor} of the old`
    : 'no bound was found on the new spread';
  const where = worst ? `, for ${await describeCase(worst, enumerator.lemmas)}` : '';
  const candidates = async (): Promise<Candidate[]> => {
    const separated = await enumerator.separatingCandidates(round, axis);
    const onLine = await enumerator.worstOnLine(round, axis);
    return onLine ? [...separated, onLine] : separated;
  };
  return { obstacle: `${bound}${where}`, candidates };
}

export const inPhase = (rounds: readonly SymbolicRound[], phase: number): SymbolicRound[] =>
  rounds.filter((round) => round.phase === phase);
