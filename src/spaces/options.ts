import type { Params } from '../kernel/params.js';

export interface SpaceOptions {
  /** Such as `euclidean:2` or `monophonic:cycle:5`. */
  readonly space?: string;
}

/** The parameters that `--space` sets: `d` alone for `euclidean:D`, and `space` for any other. */
export async function readSpaceParams(_options: SpaceOptions & { readonly d?: number }): Promise<Partial<Params>> {
  return {};
}
