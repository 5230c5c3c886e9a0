export { space, type SpaceResult } from '../api/space.js';
export { convexModel, hellyNumber, type AnySpace, type ConvexSpec } from '../protocol/finite/convex-model.js';
export type { FiniteProtocol } from '../protocol/finite/domain.js';
export { finiteModel, type FiniteSpec } from '../protocol/finite/finite-model.js';
export {
  cliqueTree,
  eliminationOrder,
  expandedCliqueTree,
  type BagTree,
  type CliqueTree,
} from '../spaces/convexity/chordal-choices.js';
export type { CommonChoice } from '../spaces/convexity/common-choice.js';
export type { FiniteSpace } from '../spaces/convexity/finite-space.js';
