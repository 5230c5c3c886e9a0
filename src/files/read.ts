import { readFileSync, statSync } from 'node:fs';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';

function readBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new UsageError(`${path} is a folder, not a file.`);
    if (stats.isCharacterDevice()) throw new UsageError(`${path} is a device, not a file.`);
    if (stats.size > LIMITS.fileBytes) {
      throw new UsageError(`${path} is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB.`);
    }
    return readFileSync(path);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(code === 'ENOENT' ? `There is no file ${path}.` : `Cannot read ${path} (${code}).`);
  }
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Every user file is read here: UTF-8 or UTF-16, with or without a byte-order mark, and any line ending becomes `\n`. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    throw new UsageError(`${path} is not UTF-8 or UTF-16 text; save it as UTF-8.`);
  }
}

function nesting(json: string): number {
  let depth = 0;
  let deepest = 0;
  let quoted = false;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') quoted = !quoted;
    else if (quoted) at += char === '\\' ? 1 : 0;
    else if (char === '[' || char === '{') deepest = Math.max(deepest, ++depth);
    else if (char === ']' || char === '}') depth--;
  }
  return deepest;
}

/** Whether no text that starts like this is JSON, as opposed to its being cut short. */
function isBroken(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (error) {
    const { message } = error as Error;
    return !message.startsWith('Unexpected end') && Number(/at position (\d+)/.exec(message)?.[1] ?? 0) < start.length;
  }
}

/** Where invalid JSON goes wrong. `JSON.parse` gives no position for an unexpected token, so it is found by halving. */
function faultIn(text: string): number {
  if (!isBroken(text)) return text.trimEnd().length;
  let [good, broken] = [0, text.length];
  while (broken - good > 1) {
    const middle = Math.floor((good + broken) / 2);
    if (isBroken(text.slice(0, middle))) broken = middle;
    else good = middle;
  }
  return good;
}

export function parseJson(text: string, path: string): unknown {
  if (nesting(text) > LIMITS.nesting) throw new UsageError(`${path} nests deeper than the limit of ${LIMITS.nesting}.`);
  try {
    return JSON.parse(text);
  } catch {
    const line = text.slice(0, faultIn(text)).split('\n').length;
    throw new UsageError(`${path} is not complete, valid JSON, at line ${line}.`);
  }
}

export const readJson = (path: string): unknown => parseJson(readText(path), path);
