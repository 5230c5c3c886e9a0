// Each opaque value is an object of its own, so the proof of an update that compares them with `===` would be of a protocol
// in which no two are ever equal. To catch that, the update runs again with one object in several slots.
import { ModelError } from '../../kernel/errors.js';

/** For each slot, the slot whose value it gets. */
export type Merge = (slot: number) => number;

/** All values alike, and all but the process's own. The second shows a comparison that only chooses among the values. */
export const mergesWith = (own: number): Merge[] => [() => 0, (slot) => (slot === own ? own : 0)];

export const comparesByIdentity = (instead: string): ModelError =>
  new ModelError(`An update compares values by identity, which says nothing of where they are; use ${instead}.`);
