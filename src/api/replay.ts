import { readJson } from '../files/read.js';
import { IllegalRun, UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import { builtIn, builtInNames, loadModel } from './catalogue.js';
import { confirmTrace } from './runs.js';

export interface ReplayOptions {
  /** The model of a trace that is not of a built-in one. A trace never causes code to be loaded. */
  readonly model?: Model | string;
}

export interface ReplayResult {
  readonly verdict: 'confirmed' | 'refuted' | 'inconclusive';
  /** Why it is not confirmed. */
  readonly reason?: string;
  /** What the file shows, in plain words, a line at a time. */
  readonly story?: readonly string[];
}

async function replayTrace(data: unknown, path: string, options: ReplayOptions): Promise<ReplayResult> {
  const trace = (await import('../trace/parse.js')).parseTrace(data, path);
  if (options.model === undefined && !builtInNames().includes(trace.model)) {
    throw new UsageError(`${path} is a trace of "${trace.model}", which is not built in; give its file with --model.`);
  }
  const model = await (options.model === undefined ? builtIn(trace.model) : loadModel(options.model));
  return { verdict: 'confirmed', story: confirmTrace(model, trace).story };
}

async function replayCertificate(data: unknown, path: string): Promise<ReplayResult> {
  const certificate = (await import('../bounds/recheck.js')).recheck(data, path);
  return { verdict: 'confirmed', story: (await import('../bounds/tell/story.js')).storyOf(certificate) };
}

/** Re-executes a saved counterexample, or rechecks a certificate, in exact arithmetic and without a solver. */
export async function replay(path: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  const data = readJson(path);
  const format = (data as { format?: unknown } | null)?.format;
  try {
    if (format === 'helly-trace') return await replayTrace(data, path, options);
    if (format === 'helly-certificate') return await replayCertificate(data, path);
  } catch (error) {
    if (error instanceof IllegalRun) return { verdict: 'refuted', reason: error.message };
    throw error;
  }
  throw new UsageError(`${path} is neither a Helly trace nor a Helly certificate.`);
}
