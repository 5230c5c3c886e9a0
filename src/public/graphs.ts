export {
  inNeighbours,
  isLocal,
  outNeighbours,
  reachable,
  sourceComponents,
  type Neighbours,
} from '../graphs/digraph.js';
export { graphFamily } from '../graphs/families.js';
export { graphOf } from '../graphs/options.js';
export type { GraphData } from '../kernel/params.js';
export { graph, type ConditionOptions, type ConditionResult, type GraphResult } from '../api/graph.js';
export type { ConditionName, Partition } from '../bounds/conditions/conditions.js';
export { undefinedOnGraph, violatingPartition } from '../bounds/conditions/decide.js';
export type { Witness } from '../bounds/conditions/witness.js';
export { disjointPaths } from '../graphs/paths.js';
export { lockstep, type LockstepModel } from '../protocol/lockstep/model.js';
export type { LockstepProperty, LockstepProtocol, LockstepStep } from '../protocol/lockstep/protocol.js';
