import type { Factor } from '../../exact/factor.js';
import type { RationalLike } from '../../exact/rational.js';

/**
 * The length by which a spread is measured: the Euclidean (for polytopes, Hausdorff) diameter, or each coordinate's
 * range.
 */
export type Measure = 'diameter' | 'coordinates';

/** A property of a round-level protocol, as data that each engine understands. `properties/rounds.ts` explains each. */
export type Goal<C = number> = { readonly name: string } & (
  | { readonly kind: 'validity' | 'agreement' | 'termination' | 'box-validity' | 'near-validity' | 'estimate' }
  | {
      readonly kind: 'contraction';
      readonly factor: Factor | RationalLike;
      readonly measure: Measure;
      readonly strict?: boolean;
    }
  | { readonly kind: 'optimality'; readonly trim: C; readonly among: 'all' | 'honest' }
  | { readonly kind: 'weak-optimality'; readonly quorum: C }
);

export type GoalOf<K extends Goal['kind'], C = number> = Goal<C> & { readonly kind: K };
