import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../kernel/errors.js';

/** Where traces and certificates go without `--out`. */
export const DEFAULT_OUT = join('counterexamples', 'new');

/** Writes the text beside its destination, so that `publish` can put it in place in one step. */
function staged<T>(folder: string, text: string, publish: (draft: string) => T): T {
  const draft = join(folder, `.${randomUUID()}.tmp`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(draft, text);
    return publish(draft);
  } catch (error) {
    throw new UsageError(`Cannot write to the folder ${folder} (${(error as NodeJS.ErrnoException).code}).`);
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}

/** Writes a file that the user named, atomically. */
export function writeFile(path: string, text: string): void {
  staged(dirname(path), text, (draft) => renameSync(draft, path));
}

/** Gives the draft a name that nothing has yet, or answers false. */
function claim(draft: string, path: string): boolean {
  try {
    linkSync(draft, path);
  } catch {
    // Either the name is taken, or the file system has no hard links.
    if (existsSync(path)) return false;
    renameSync(draft, path);
  }
  return true;
}

/** Saves `stem.json` atomically and returns its path. If a different file has that name, it takes `stem-2.json`, and so on. */
export function saveNew(folder: string, stem: string, text: string): string {
  const name = stem.replace(/[^A-Za-z0-9-]+/g, '-').slice(0, 120);
  return staged(folder, text, (draft) => {
    for (let copy = 1; ; copy++) {
      const path = join(folder, `${name}${copy === 1 ? '' : `-${copy}`}.json`);
      if (claim(draft, path) || readFileSync(path, 'utf8') === text) return path;
    }
  });
}

/** JSON for people: whatever fits on a line stays on one. */
export function prettyJson(value: unknown, indent = ''): string {
  const flat = JSON.stringify(value) ?? 'null';
  if (typeof value !== 'object' || value === null || 'toJSON' in value || indent.length + flat.length <= 100)
    return flat;
  const inner = `${indent}  `;
  const lines = Array.isArray(value)
    ? value.map((item) => prettyJson(item, inner))
    : Object.entries(value).flatMap(([key, item]) =>
        item === undefined ? [] : `${JSON.stringify(key)}: ${prettyJson(item, inner)}`,
      );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}
