import type { Params } from '../kernel/params.js';

export interface GraphOptions {
  /** A file, or a family such as `complete:5`. */
  readonly graph?: string;
  readonly undirected?: boolean;
  /** A node's name. */
  readonly source?: string;
  /** A file. */
  readonly faultDomain?: string;
}

/** The parameters that the graph options set: `graph`, its `n`, `source` and `faultDomain`. */
export async function readGraphParams(_options: GraphOptions & { readonly n?: number }): Promise<Partial<Params>> {
  return {};
}
