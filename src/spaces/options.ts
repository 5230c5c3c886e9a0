import { UsageError } from '../kernel/errors.js';
import type { Params } from '../kernel/params.js';

export interface SpaceOptions {
  /** Such as `euclidean:2` or `monophonic:cycle:5`. */
  readonly space?: string;
  /** Hears what was dropped or assumed in reading a file, a sentence at a time. */
  readonly onNote?: (note: string) => void;
}

/** The parameters that `--space` sets: `d` alone for `euclidean:D`, and `space` for any other. */
export async function readSpaceParams(options: SpaceOptions & { readonly d?: number }): Promise<Partial<Params>> {
  if (options.space === undefined) return {};
  const space = await (await import('./convexity/load.js')).loadSpace(options.space, options.onNote);
  if (options.d !== undefined && !(space.kind === 'euclidean' && space.d === options.d)) {
    throw new UsageError(`--d ${options.d} means --space euclidean:${options.d}, so give only one of the two flags.`);
  }
  return space.kind === 'euclidean' ? { d: space.d } : { space };
}
