// Finds the model that a user names: a built-in one, a file, or an object.
import { existsSync } from 'node:fs';
import { UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import { BUILT_IN } from './built-in.js';

export const builtInNames = (): string[] => Object.keys(BUILT_IN);

export async function builtIn(name: string): Promise<Model> {
  if (!builtInNames().includes(name))
    throw new UsageError(`There is no model "${name}"; \`helly list\` names them all.`);
  return (await BUILT_IN[name]()).default;
}

/**
 * A model as the user names it. A name with a dot or a slash is a file, so no file can stand in for
 * a built-in model.
 */
export async function loadModel(model: Model | string): Promise<Model> {
  if (typeof model !== 'string') {
    if (typeof model?.parts === 'function') return model;
    throw new UsageError(
      'A model is the name of a built-in one, a file, or what a function such as roundsModel gives.',
    );
  }
  if (/[./\\]/.test(model)) return (await import('./model-file.js')).loadModelFile(model);
  if (!builtInNames().includes(model) && existsSync(`${model}.ts`)) {
    throw new UsageError(`There is no model "${model}"; for the file, write ${model}.ts.`);
  }
  return builtIn(model);
}

/**
 * The model of the trace or proof at `path`. Only the user's own choice is ever loaded from a file, never
 * the saved `name`.
 */
export async function modelOf(name: string, path: string, chosen?: Model | string, kind = 'trace'): Promise<Model> {
  if (chosen !== undefined) return loadModel(chosen);
  if (builtInNames().includes(name)) return builtIn(name);
  throw new UsageError(`${path} is a ${kind} of "${name}", which is not built in; give its file with --model.`);
}
