import type { Answer, Observation } from './probes/probe.js';
import type { Claim } from './table.js';

/** `unconfirmed` is a verdict that neither bears the claim out nor refutes it, such as `no-obstruction`. */
export type ClaimStatus = 'agrees' | 'contradicted' | 'unconfirmed' | 'inconclusive' | 'cited' | 'unchecked';

export interface ClaimResult {
  readonly id: string;
  /** The start of the id, such as `vg`. */
  readonly paper: string;
  readonly source: string;
  readonly statement: string;
  /** The command that was run, or the instance in words. It is `null`, like `expected`, if there is no check. */
  readonly instance: string | null;
  /** The verdict that the paper's claim predicts. */
  readonly expected: Answer | null;
  readonly verdict: Answer | 'cited' | 'unchecked';
  /** Whether the verdict bears out the paper's claim; `null` if it settles nothing. */
  readonly agrees: boolean | null;
  readonly status: ClaimStatus;
  /** The verdict that this row is known to give. It differs from `expected` for a known contradiction or gap. */
  readonly recorded: Answer | 'cited' | 'unchecked';
  readonly note?: string;
  /** What was covered or found; for `inconclusive`, why. */
  readonly detail?: string;
  /** The path of the trace or certificate, if `out` was given. */
  readonly evidence?: string;
  readonly seconds: number;
}

const OPPOSITE: Partial<Record<Answer, Answer>> = {
  proved: 'violated',
  violated: 'proved',
  holds: 'fails',
  fails: 'holds',
};

function statusOf(expected: Answer, verdict: Answer): ClaimStatus {
  if (verdict === 'inconclusive') return verdict;
  return verdict === expected ? 'agrees' : verdict === OPPOSITE[expected] ? 'contradicted' : 'unconfirmed';
}

/** A claim beside what its probe saw. */
export function resultOf(claim: Claim, seen: Observation = { verdict: 'inconclusive' }, seconds = 0): ClaimResult {
  const { id, paper, source, statement, recorded, note } = claim;
  const outcome = claim.probe
    ? {
        instance: claim.probe.instance,
        expected: claim.expected,
        ...seen,
        status: statusOf(claim.expected, seen.verdict),
      }
    : { instance: null, expected: null, verdict: claim.recorded, status: claim.recorded };
  const agrees = outcome.status === 'agrees' ? true : outcome.status === 'contradicted' ? false : null;
  return { id, paper, source, statement, ...outcome, agrees, recorded, note, seconds };
}

export const hasChanged = ({ verdict, recorded }: ClaimResult): boolean =>
  verdict !== recorded && verdict !== 'inconclusive';

/** `changed` if a row gave a verdict other than its recorded one. That outranks `inconclusive`. */
export function verdictOf(results: readonly ClaimResult[]): 'as-recorded' | 'changed' | 'inconclusive' {
  if (results.some(hasChanged)) return 'changed';
  return results.some(({ verdict }) => verdict === 'inconclusive') ? 'inconclusive' : 'as-recorded';
}

/** `3 agree, 1 contradicted`. */
export function tally(results: readonly ClaimResult[]): string {
  const statuses = ['agrees', 'contradicted', 'unconfirmed', 'inconclusive', 'cited', 'unchecked'] as const;
  return statuses
    .flatMap((status) => {
      const count = results.filter((result) => result.status === status).length;
      return count === 0 ? [] : `${count} ${status === 'agrees' && count > 1 ? 'agree' : status}`;
    })
    .join(', ');
}
