import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { ROOT } from '../support/helly.js';

/** A built-in model with one piece of one line replaced. */
export async function mutant(name, before, after) {
  const file = pathToFileURL(join(ROOT, 'dist/models', `${name}.js`));
  const source = readFileSync(file, 'utf8');
  expect(source.split(before)).toHaveLength(2);
  const text = source
    .replace(before, after)
    .replace(
      /from '(.*)';/g,
      (_, path) => `from '${new URL(path === 'helly-check' ? '../src/index.js' : path, file)}';`,
    );
  return (await import(`data:text/javascript;base64,${Buffer.from(text).toString('base64')}`)).default;
}
