export { haltingRule, type HaltingPart } from '../protocol/halting/part.js';
export type { HaltingRule } from '../protocol/halting/rule.js';
