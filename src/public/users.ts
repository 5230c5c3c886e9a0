export { assertConfirmed, assertHolds, assertProved, assertRepaired, assertViolated } from '../api/assertions.js';
export { init, type InitOptions, type InitResult } from '../api/init.js';
