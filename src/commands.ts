// The commands, as functions.
export { assertConfirmed, assertHolds, assertProved, assertRepaired, assertViolated } from './api/assertions.js';
export { bound, type BoundOptions, type BoundResult } from './api/bound.js';
export type { CheckResult, PropertyResult } from './api/check-result.js';
export { graph, type ConditionOptions, type ConditionResult, type GraphResult } from './api/graph.js';
export { init, type InitOptions, type InitResult } from './api/init.js';
export { list, type ModelListing } from './api/list.js';
export { rate, type RateOptions, type RateResult } from './api/rate.js';
export { replay, type ReplayOptions, type ReplayResult } from './api/replay.js';
export { resilience, type ResilienceOptions, type ResilienceResult } from './api/resilience.js';
export { space, type SpaceResult } from './api/space.js';
export { check, type CheckOptions } from './jobs/check.js';
export type { ClaimsOptions, ClaimsResult } from './claims/claims.js';
export { claims } from './claims/lazy.js';
export type { ClaimResult, ClaimStatus } from './claims/result.js';
export { sweep, worker } from './jobs/lazy.js';
export type { WorkerOptions } from './jobs/redis/worker.js';
export type { SweepCell, SweepResult } from './jobs/sweep/result.js';
export type { SweepOptions } from './jobs/sweep/sweep.js';
