import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { readText } from '../files/read.js';
import { UsageError } from '../kernel/errors.js';
import { listed } from '../kernel/words.js';
import type { GraphDraft, LoadedGraph, Reader } from './draft.js';
import { FAMILY_NAMES, familyDraft } from './families.js';

export interface LoadOptions {
  /** Makes every edge go both ways. */
  readonly undirected?: boolean;
}

interface Format {
  readonly extensions: readonly string[];
  /** How a file starts, once its leading comments are gone. */
  readonly start: RegExp;
  load(): Promise<{ read: Reader }>;
}

const FORMATS: readonly Format[] = [];

/** A file's content outranks its name, since graphs are often saved as `.txt` or piped. */
async function readerFor(text: string, path: string): Promise<Reader> {
  const start = text.slice(0, 2 ** 16).replace(/^(\s|#.*|\/\/.*|\/\*[^]*?\*\/)+/, '');
  const format =
    FORMATS.find((each) => each.start.test(start)) ??
    FORMATS.find((each) => each.extensions.includes(extname(path).toLowerCase()));
  return (await (format?.load() ?? import('./readers/edge-list.js'))).read;
}

async function drafts(source: string): Promise<Iterable<GraphDraft>> {
  const family = familyDraft(source);
  if (family) return [family];
  if (/^[a-z-]{2,}:/.test(source) && !existsSync(source)) {
    throw new UsageError(
      `${source} is neither a file nor a family of graphs; the families are ${listed(FAMILY_NAMES)}.`,
    );
  }
  const text = readText(source === '-' ? '/dev/stdin' : source);
  const path = source === '-' ? 'standard input' : source;
  if (text.trim() === '') throw new UsageError(`${path} is empty.`);
  return (await readerFor(text, path))(text, path);
}

/** Every graph of a file, or the one that a family such as `complete:5` names. `-` is standard input. */
export async function* loadGraphs(source: string, { undirected }: LoadOptions = {}): AsyncGenerator<LoadedGraph> {
  for (const draft of await drafts(source)) yield draft.finish(undirected);
}

/** A family such as `complete:5`, or a file that holds one graph. */
export async function loadGraph(source: string, { undirected }: LoadOptions = {}): Promise<LoadedGraph> {
  const [first, second] = await drafts(source);
  if (second) throw new UsageError(`${source} holds several graphs, and only \`helly graph\` takes more than one.`);
  return first.finish(undirected);
}
