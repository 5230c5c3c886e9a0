export { bound, type BoundOptions, type BoundResult } from '../api/bound.js';
