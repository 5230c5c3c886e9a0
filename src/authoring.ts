// What a model may import, as `helly-check/authoring`. It runs no command, so the commands can load the built-in models.

// For any model.
export * from '../properties/contracts.js';
export { binomial, range, subsetsUpTo } from './exact/combinatorics.js';
export { sqrt, type Factor } from './exact/factor.js';
export { Rational, rational, type RationalLike } from './exact/rational.js';
export type { Vector } from './exact/vector.js';
export { sameData, type Json } from './kernel/data.js';
export type { Count } from './guard/counts.js';
export { ModelError } from './guard/model-error.js';
export { UsageError } from './kernel/errors.js';
export type { Assumption, Verdict } from './kernel/verdict.js';
export type { Model } from './kernel/model.js';
export type { GraphData, Params } from './kernel/params.js';
export { always, eventually, sometimes, type Property, type System } from './kernel/system.js';
export { breaches, type Contract, type Guarantees } from './protocol/contract.js';
export { combinations } from './spaces/euclidean/subsets.js';

// Rounds in R^d, and their halting rules.
export * from '../properties/rounds.js';
export { haltingRule, type HaltingPart } from './protocol/halting/part.js';
export type { Measure } from './protocol/rounds/goal.js';
export { roundsModel, type RoundsSpec } from './protocol/rounds/euclidean/model.js';
export type { Turn } from './protocol/rounds/protocol.js';
export type {
  WrittenEstimate as Estimate,
  WrittenGoal as Goal,
  WrittenHaltingRule as HaltingRule,
  WrittenPhase as Phase,
  WrittenProtocol as RoundProtocol,
  WrittenRound as Round,
} from './protocol/rounds/written.js';
export { locally, repeat, round } from './protocol/rounds/phases.js';
export type { Space } from './spaces/euclidean/space.js';
export type { Point, Region } from './spaces/euclidean/expression.js';

// Rounds in other convexity spaces.
export { convexModel, hellyNumber, type AnySpace, type ConvexSpec } from './protocol/rounds/finite/convex-model.js';
export type { FiniteProtocol } from './protocol/rounds/finite/domain.js';
export { finiteModel, type FiniteSpec } from './protocol/rounds/finite/finite-model.js';
export {
  cliqueTree,
  eliminationOrder,
  expandedCliqueTree,
  type BagTree,
  type CliqueTree,
} from './spaces/convexity/chordal-choices.js';
export type { CommonChoice } from './spaces/convexity/common-choice.js';
export type { FiniteSpace } from './spaces/convexity/finite-space.js';

// Processes, message by message, and plain systems.
export { showData } from './protocol/processes/narrate.js';
export { processModel, type ProcessModel, type ProcessModelSpec } from './protocol/processes/model.js';
export type {
  Inbox,
  Message,
  MessageType,
  Process,
  ProcessTypes,
  Protocol,
  Rule,
  RuleMaker,
  Service,
  World,
} from './protocol/processes/spec.js';
export { systemModel, type Symmetry, type SystemModelSpec } from './protocol/system/model.js';

// Algorithms on directed graphs.
export type { ConditionName } from './bounds/conditions/conditions.js';
export type { Partition } from './graphs/digraph.js';
export { undefinedOnGraph, violatingPartition } from './bounds/conditions/decide.js';
export type { Witness } from './bounds/conditions/witness.js';
export { inNeighbours, isLocal, outNeighbours, reachable, type Neighbours } from './graphs/digraph.js';
export { graphFamily } from './graphs/families.js';
export { disjointPaths } from './graphs/paths.js';
export { lockstep, type LockstepModel } from './protocol/lockstep/model.js';
export type { LockstepProperty, LockstepProtocol, LockstepStep } from './protocol/lockstep/protocol.js';
export { networkModel, type NetworkModel } from './protocol/rounds/networks/model.js';
export type { NetworkProtocol, NetworkTurn } from './protocol/rounds/networks/protocol.js';
export type { NetworkSpace } from './protocol/rounds/networks/space.js';
