import type { Trace } from '../trace.js';
import { clipped } from './markup.js';

/** The processes of a run. */
export interface Cast {
  readonly names: readonly string[];
  readonly faulty: readonly number[];
}

export const castOf = ({ params, inputs, faulty }: Trace): Cast => ({
  names: inputs.map((_, p) => params.graph?.nodes[p] ?? `p${p}`),
  faulty,
});

export const several = (names: readonly string[]): string =>
  names.length > 5 ? `${names.length} processes` : names.map((name) => clipped(name, 14)).join(', ');
