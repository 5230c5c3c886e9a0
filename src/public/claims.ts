export { claims, type ClaimsOptions, type ClaimsResult } from '../jobs/claims/claims.js';
export type { ClaimResult, ClaimStatus } from '../jobs/claims/result.js';
