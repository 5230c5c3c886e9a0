// Finds the line of a model at which to report a mistake: from a stack trace, or from where a function was written.
import { isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { locationOf, type Code } from './inspect.js';

/** A line of a model's source. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

const ROOT = fileURLToPath(new URL('../../', import.meta.url));

const isUnder = (file: string, folder: string): boolean => file.startsWith(join(ROOT, folder, sep));

const pathOf = (script: string): string => (script.startsWith('file:') ? fileURLToPath(script) : script);

export const isBuiltIn = ({ file }: Place): boolean => isUnder(file, 'models');

/** Whether a file is a model's, rather than Helly's, Node's or a library's. */
function isModelFile(file: string): boolean {
  if (isUnder(file, 'models')) return true;
  const isLibrary = file.split(/[\\/]/).includes('node_modules');
  return isAbsolute(file) && !isLibrary && !isUnder(file, 'src') && !isUnder(file, 'properties');
}

/**
 * A line such as `at update (file:///mine.ts:12:5)`. It captures the script, as a URL or an absolute path, and the
 * line.
 */
const STACK_FRAME = /^ +at (?:async |.*? \()??((?:file:|\/|\w:\\).*):(\d+):\d+\)?$/gm;

/** The innermost line of a model that was running when an error was made. Whoever called Helly does not count. */
export function placeOfError(error: unknown): Place | undefined {
  const stack = (error instanceof Error && error.stack) || '';
  for (const [, script, line] of stack.matchAll(STACK_FRAME)) {
    if (isUnder(pathOf(script), 'src/api')) break;
    if (isModelFile(pathOf(script))) return { file: pathOf(script), line: Number(line) };
  }
  return undefined;
}

/** Matches a name where it is not part of a longer one, and does not follow a dot. */
const wholeName = (name: string): RegExp => new RegExp(`(?<![\\w$.])${name.replace(/\W/g, '.')}(?![\\w$])`);

/** The first line of a model's function or, if it has a `field` of this name, that field's line. */
export function placeOfCode(code: unknown, field?: string): Place | undefined {
  if (typeof code !== 'function') return undefined;
  const offset = field ? String(code).search(wholeName(field)) : 0;
  return placeWithin(code as Code, Math.max(0, offset));
}

/** The line of the character at `offset` in the text of a model's function. */
export function placeWithin(code: Code, offset: number): Place | undefined {
  const found = locationOf(code, offset);
  return found && isModelFile(pathOf(found.script)) ? { file: pathOf(found.script), line: found.line } : undefined;
}

/** `mine.ts:12`. */
export function showPlace({ file, line }: Place): string {
  const nearby = relative('', file);
  return `${nearby.startsWith('..') ? file : nearby}:${line}`;
}
