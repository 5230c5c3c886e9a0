// The properties of round-level protocols. "Valid" inputs are the honest ones, and those of faulty processes where the
// fault model vouches for them.
import type { Factor } from '../src/exact/factor.js';
import type { RationalLike } from '../src/exact/rational.js';
import type { Count } from '../src/guard/counts.js';
import type { Goal, Measure } from '../src/protocol/rounds/goal.js';

/** Every honest output lies in the hull of the valid inputs. */
export const validity: Goal = { name: 'validity', kind: 'validity' };

/** Honest outputs are equal or, if rounds are repeated, come within any ε of each other. */
export const agreement: Goal = { name: 'agreement', kind: 'agreement' };

/** Every honest process can take every step: no safe area that it needs is empty. */
export const termination: Goal = { name: 'termination', kind: 'termination' };

/** In each coordinate, every honest output lies within the range of the valid inputs. */
export const boxValidity: Goal = { name: 'box-validity', kind: 'box-validity' };

/** No honest output is further from the hull of the honest inputs than that hull's diameter. */
export const nearValidity: Goal = { name: 'near-validity', kind: 'near-validity' };

/** Every honest round estimate is defined, at least 1, and enough to reach ε at the claimed contraction. */
export const estimate: Goal = { name: 'estimate', kind: 'estimate' };

/** From any values, each repetition of a phase shrinks their spread to at most `factor` of what it was. */
export const contraction = (factor: Factor | RationalLike, measure: Measure = 'diameter'): Goal => ({
  name: 'contraction',
  kind: 'contraction',
  factor,
  measure,
});

/** Every honest output contains the safe area, with `trim` left out, of the inputs that `among` all saw in the first round. */
export const optimality = <C extends Count>(trim: C, among: 'all' | 'honest' = 'all'): Goal<C> => ({
  name: 'optimality',
  kind: 'optimality',
  trim,
  among,
});

/** The costs of honest outputs come within any β of each other, and none exceeds that of an input that `quorum` processes share. */
export const weakOptimality = <C extends Count>(quorum: C): Goal<C> => ({
  name: 'weak-optimality',
  kind: 'weak-optimality',
  quorum,
});
