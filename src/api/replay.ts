// `helly replay`: confirms or refutes a saved trace, certificate or proof, and writes the views that are
// asked for.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readJson } from '../files/read.js';
import { writeFile } from '../files/save.js';
import { withDeadline } from '../kernel/deadline.js';
import { IllegalRun, OutOfBudget, UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { Replayed } from '../trace/views/scenes.js';
import { admitOptions, withNotes } from './admit-options.js';
import { modelOf } from './catalogue.js';
import { confirmTrace } from './confirm.js';
import { notesOn } from './idle-flags.js';
import { requireBudget } from './option-ranges.js';
import { resolveParams } from './resolve-params.js';

export interface ReplayOptions {
  /** The model of a trace or a proof that is not of a built-in one. A file never causes code to be loaded. */
  readonly model?: Model | string;
  /** Seconds for a trace or a proof; 30 by default. A short file can ask for any amount of exact geometry. */
  readonly timeout?: number;
  /** Where to write a page that shows the run or the argument. A refuted file gets no view. */
  readonly html?: string;
  /** Where to write its figure. */
  readonly svg?: string;
  /** Where to write a trace's states in the Informal Trace Format. */
  readonly itf?: string;
}

export interface ReplayResult {
  readonly verdict: 'confirmed' | 'refuted' | 'inconclusive';
  /** Why it is not confirmed. */
  readonly reason?: string;
  /** What the file shows, in plain words, a line at a time. */
  readonly story?: readonly string[];
  /** The paths of the views that were written. */
  readonly written?: readonly string[];
  /** Remarks on options that had no effect. */
  readonly notes?: readonly string[];
}

const DEFAULT_TIMEOUT = 30;

const VIEWS = ['html', 'svg', 'itf'] as const;

/** What a confirmed file shows. Each view loads its code only when it is asked for. */
interface Shown extends Record<(typeof VIEWS)[number], () => Promise<string>> {
  readonly story: readonly string[];
  /** Why it is not confirmed whole, although nothing in it is wrong. */
  readonly doubt?: string;
}

async function replayTrace(data: unknown, path: string, options: ReplayOptions): Promise<Shown> {
  const trace = (await import('../trace/parse.js')).parseTrace(data, path);
  const model = await modelOf(trace.model, path, options.model);
  const { story, execution } = withDeadline(options.timeout ?? DEFAULT_TIMEOUT, () => confirmTrace(model, trace));
  const params = resolveParams(model, trace.params);
  const replayed = (): Replayed => ({ ...execution, params, parts: model.parts(params) });
  return {
    story,
    html: async () => (await import('../trace/views/page.js')).tracePage(trace, replayed()),
    svg: async () => (await import('../trace/views/page.js')).traceFigure(trace, replayed()),
    itf: async () => (await import('../trace/views/itf.js')).itf(trace, execution),
  };
}

async function replayCertificate(data: unknown, path: string): Promise<Shown> {
  const certificate = (await import('../bounds/recheck.js')).recheck(data, path);
  return {
    story: (await import('../bounds/tell/story.js')).storyOf(certificate),
    html: async () => (await import('./views/certificate.js')).certificatePage(certificate),
    svg: async () => (await import('./views/certificate.js')).certificateFigure(certificate),
    itf: () => Promise.reject(new UsageError(`${path} is a certificate, and --itf needs a trace.`)),
  };
}

async function replayProof(data: unknown, path: string, options: ReplayOptions): Promise<Shown> {
  const file = await (await import('./read-proof.js')).readProof(data, path);
  const model = await modelOf(file.model, path, options.model, 'proof');
  const seconds = options.timeout ?? DEFAULT_TIMEOUT;
  const lacks = (flag: string, what: string) => () =>
    Promise.reject(new UsageError(`${path} is a proof, and ${flag} needs ${what}.`));
  const others = { svg: lacks('--svg', 'a trace or a certificate'), itf: lacks('--itf', 'a trace') };
  if (file.thresholds) {
    const proofs = await (await import('./threshold-proof.js')).confirmThresholdProof(model, file, seconds);
    const { thresholdStory, thresholdPage } = await import('./views/threshold-proof.js');
    return { story: thresholdStory(file, proofs), html: async () => thresholdPage(file, proofs), ...others };
  }
  const proof = await (await import('./confirm-proof.js')).confirmProof(model, file, seconds);
  const [{ accountOf }, { proofStory }] = await Promise.all([
    import('./views/proof-account.js'),
    import('./views/proof-story.js'),
  ]);
  const account = withDeadline(seconds, () => accountOf(proof));
  return {
    story: proofStory(account),
    doubt: account.doubt,
    html: async () => (await import('./views/proof-page.js')).proofPage(account),
    ...others,
  };
}

const REPLAYERS = { 'helly-trace': replayTrace, 'helly-certificate': replayCertificate, 'helly-proof': replayProof };

/** Equal for two paths of one file, even through a link. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** A view may replace an older view, but never what it is made from. */
function requireOwnFiles(path: string, options: ReplayOptions): void {
  const taken = new Map([[identityOf(path), 'the file that is replayed']]);
  if (typeof options.model === 'string') taken.set(identityOf(options.model), 'the model');
  for (const view of VIEWS) {
    const target = options[view];
    if (target === undefined) continue;
    if (target === '' || isFolder(target) || /[\\/]$/.test(target)) {
      throw new UsageError(`--${view} needs the name of a file, not "${target}".`);
    }
    const clash = taken.get(identityOf(target));
    if (clash) throw new UsageError(`--${view} ${target} would overwrite ${clash}.`);
    taken.set(identityOf(target), `the output of --${view}`);
  }
}

async function outcomeOf(replaying: Promise<Shown>, options: ReplayOptions): Promise<ReplayResult> {
  let shown: Shown;
  try {
    shown = await replaying;
  } catch (error) {
    if (error instanceof IllegalRun) return { verdict: 'refuted', reason: error.message };
    if (error instanceof OutOfBudget) return { verdict: 'inconclusive', reason: error.message };
    throw error;
  }
  const asked = VIEWS.filter((view) => options[view] !== undefined);
  const texts = await Promise.all(asked.map((view) => shown[view]()));
  const written = asked.map((view) => options[view]!);
  written.forEach((target, at) => writeFile(target, texts[at]));
  const { story, doubt } = shown;
  const outcome = doubt ? ({ verdict: 'inconclusive', reason: doubt } as const) : ({ verdict: 'confirmed' } as const);
  return { ...outcome, story, ...(written.length > 0 && { written }) };
}

/** Re-executes a saved counterexample, or rechecks a certificate or a proof, in exact arithmetic and without a solver. */
export async function replay(path: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  const notes = admitOptions('replay', options);
  requireBudget(options);
  const data = readJson(path);
  const format = (data as { format?: unknown } | null)?.format;
  if (typeof format !== 'string' || !Object.hasOwn(REPLAYERS, format)) {
    throw new UsageError(`${path} is neither a Helly trace nor a Helly certificate or proof.`);
  }
  requireOwnFiles(path, options);
  const result = await outcomeOf(REPLAYERS[format as keyof typeof REPLAYERS](data, path, options), options);
  const why = format === 'helly-certificate' && 'it is for a trace, and this is a certificate';
  return withNotes(result, [...notes, ...notesOn(options, { model: why, timeout: why })]);
}
