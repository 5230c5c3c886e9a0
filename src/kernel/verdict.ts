// What a check says about a property. Only `engines/shared/verdict.ts` makes a `Finding`.
import type { Json } from './data.js';
import type { Setup } from './model.js';

export type Verdict = 'proved' | 'bounded' | 'violated' | 'inconclusive';

/**
 * What a `proved` rests on: a derivation that the proof checker accepted whole, some step for which there is only Z3's
 * word, or an enumeration.
 */
export type Grounds = 'checked' | 'solver' | 'search';

/** Something that a verdict takes for granted. */
export interface Assumption {
  readonly name: string;
  readonly statement: string;
  /** The command that checks it. Without one, it is at most cited. */
  readonly checkedBy?: string;
  readonly source?: string;
  /** In a verdict for all sizes: whether that command checks it for all of them too. */
  readonly checkedFor?: 'all sizes' | 'some sizes';
}

/** A run of `Part.system(setup)`. */
export interface Run extends Setup {
  /** Which of the system's initial states it starts from; the first by default. */
  readonly start?: number;
  readonly steps: readonly Json[];
  /** For a lasso: the steps from this position on repeat for ever. */
  readonly loop?: number;
}

/** A run without its setup. */
export type Steps = Pick<Run, 'start' | 'steps' | 'loop'>;

/** What an engine found out about one property. A run is believed only after it has been replayed. */
export type Finding = {
  readonly property: string;
  /** In plain words: what was covered, or for `inconclusive` why, and what to try. */
  readonly scope: string;
  /** The end of the scope, where several properties share it. */
  readonly covers?: string;
  readonly assumes?: readonly Assumption[];
  readonly notes?: readonly string[];
  /** Present if it is `proved`. */
  readonly evidence?: Grounds;
  /** How many steps of its derivation rest on Z3's word, if any do. */
  readonly solverSteps?: number;
  /** The derivation, if the task asked to keep it. */
  readonly derivation?: Json;
  /** Where a proof for all sizes failed: sizes at which to look for a counterexample. */
  readonly suspects?: readonly Readonly<Record<string, number>>[];
} & ({ readonly verdict: 'proved' | 'bounded' | 'inconclusive' } | { readonly verdict: 'violated'; readonly run: Run });

const WEAKEST_FIRST: readonly Verdict[] = ['violated', 'inconclusive', 'bounded', 'proved'];

/** The verdict of several checks taken together. */
export const weakest = (verdicts: readonly Verdict[]): Verdict =>
  WEAKEST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? 'inconclusive';

/** What several proofs rest on together: the solver if any does, and otherwise a search if any does. */
export function weakestGrounds(grounds: readonly (Grounds | undefined)[]): Grounds {
  if (grounds.includes('solver')) return 'solver';
  return grounds.every((each) => each === 'checked') ? 'checked' : 'search';
}
