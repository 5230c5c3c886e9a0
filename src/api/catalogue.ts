import { readdirSync } from 'node:fs';
import { UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';

const FOLDER = new URL('../../models/', import.meta.url);

/** Each file of `models/` is a built-in model, under the file's name. */
export const builtInNames = (): string[] =>
  readdirSync(FOLDER)
    .flatMap((file) => /^([a-z0-9-]+)\.[jt]s$/.exec(file)?.[1] ?? [])
    .sort();

export async function builtIn(name: string): Promise<Model> {
  if (!builtInNames().includes(name))
    throw new UsageError(`There is no model "${name}"; \`helly list\` names them all.`);
  const loaded = (await import(/* @vite-ignore */ `../../models/${name}.js`)) as { default: Model };
  return loaded.default;
}

/** A model as the user names it. */
export async function loadModel(model: Model | string): Promise<Model> {
  return typeof model === 'string' ? builtIn(model) : model;
}
