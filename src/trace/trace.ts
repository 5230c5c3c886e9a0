// This folder is about a run once it has been found. This file is the saved form, and `parse.ts`
// reads it. `execute.ts` replays a run on the plain `System` of its part, which is what `violated`
// trusts. `story.ts` tells it in words, with the help of `changes.ts`. `scene.ts` says what to draw
// of it, and `views/` draws that.
import { prettyJson, saveNew } from '../files/save.js';
import type { Json } from '../kernel/data.js';
import type { Params } from '../kernel/params.js';
import type { Run } from '../kernel/verdict.js';

export const TRACE_VERSION = 1;

/** A saved run. `docs/formats.md` describes it. */
export interface Trace extends Run {
  readonly format: 'helly-trace';
  readonly version: typeof TRACE_VERSION;
  readonly model: string;
  readonly params: Partial<Params>;
  readonly property: string;
  readonly outputs: readonly Json[];
}

/** The start of the name of a file about one instance. */
export function stemOf(model: string, params: Partial<Params>): string {
  const sizes = (['n', 'f', 'ts', 'ta', 'd'] as const).flatMap((name) =>
    name in params ? `${name}${params[name]}` : [],
  );
  return [model, params.variant, ...sizes, params.network].filter(Boolean).join('-');
}

/** Saves a trace under a name that tells what it is, and returns the path. */
export const saveTrace = (trace: Trace, folder: string): string =>
  saveNew(folder, `${stemOf(trace.model, trace.params)}-${trace.property}`, `${prettyJson(trace)}\n`);
