export * from '../../properties/contracts.js';
export * from '../../properties/rounds.js';
export { binomial } from '../exact/combinatorics.js';
export { sqrt, type Factor } from '../exact/factor.js';
export type { RationalLike } from '../exact/rational.js';
export type { Estimate } from '../protocol/rounds/estimate.js';
export type { Goal, Measure } from '../protocol/rounds/goal.js';
export { roundsModel, type RoundsSpec } from '../protocol/rounds/model.js';
export {
  locally,
  repeat,
  round,
  type Phase,
  type Round,
  type RoundProtocol,
  type Turn,
} from '../protocol/rounds/protocol.js';
export type { Space } from '../spaces/euclidean/space.js';
export type { Point, Region } from '../spaces/euclidean/term.js';
export { rate, type RateOptions, type RateResult } from '../api/rate.js';
