export { systemModel, type Symmetry, type SystemModelSpec } from '../protocol/processes/system-model.js';
