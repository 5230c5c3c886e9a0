export { systemModel, type Symmetry, type SystemModelSpec } from '../protocol/processes/system-model.js';
export { breaches } from '../protocol/contract.js';
export { showData } from '../protocol/processes/describe.js';
export { processModel, type ProcessModel, type ProcessModelSpec } from '../protocol/processes/model.js';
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
} from '../protocol/processes/spec.js';
