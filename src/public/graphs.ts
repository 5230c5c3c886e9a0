export { inNeighbours, outNeighbours, reachable, sourceComponents, type Neighbours } from '../graphs/digraph.js';
export { graphFamily } from '../graphs/families.js';
export { graphOf } from '../graphs/options.js';
export type { GraphData } from '../kernel/params.js';
