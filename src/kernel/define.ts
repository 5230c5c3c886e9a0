import { blamed, withoutChance } from './blame.js';
import { ModelError, OutOfBudget, UsageError } from './errors.js';
import type { Model, Part } from './model.js';
import type { ParamName } from './params.js';
import { isBuiltIn, placeOfError } from './place.js';
import { capitalised, listed } from './words.js';

const PARAMS = Object.keys({
  ...{ n: 0, f: 0, d: 0, ts: 0, ta: 0, network: 0, variant: 0, space: 0, graph: 0 },
  ...{ source: 0, faultDomain: 0, epsilon: 0, rounds: 0 },
} satisfies Record<ParamName, 0>);

/** Blames a field of the model unless `holds`. */
export function insist(holds: boolean, field: string, sentence: string): void {
  if (!holds) throw new ModelError(sentence, { field });
}

/** A field that is misspelt would be ignored, and the verdict would be about another protocol. */
export function requireFields(what: string, record: unknown, fields: readonly string[]): void {
  if (typeof record !== 'object' || record === null || Array.isArray(record)) {
    throw new ModelError(`${what} must be an object, with fields such as ${fields[0]}.`);
  }
  const field = Object.keys(record).find((name) => !fields.includes(name));
  if (field !== undefined) throw new ModelError(`${what} has no field ${field}; it has ${listed(fields)}.`, { field });
}

function validate({ name, takes = [] }: Model, code: unknown): void {
  if (typeof name !== 'string' || name === '') throw new ModelError('A model needs a name.');
  if (typeof code !== 'function') throw new ModelError(`${name} lacks the function that describes it.`);
  if (!Array.isArray(takes) || !takes.every((param) => PARAMS.includes(param))) {
    throw new ModelError(`What ${name} takes must be a list of some of ${listed(PARAMS)}.`);
  }
}

/** Where a part came from. */
export interface Origin {
  /** The function that the model's author wrote. */
  readonly code: unknown;
  readonly isBuiltIn: boolean;
}

const origins = new WeakMap<Part, Origin>();

export const originOf = (part: Part): Origin | undefined => origins.get(part);

/** Each authoring layer makes its models with this. A mistake that has no nearer line is reported at `code`. */
export function defineModel<M extends Model>(model: M, code: unknown): M {
  validate(model, code);
  const place = placeOfError(new Error());
  const origin = { code, isBuiltIn: place !== undefined && isBuiltIn(place) };
  const { name, defaults, parts } = model;
  return {
    ...model,
    ...(defaults && { defaults: (given) => blamed('defaults', () => defaults(given), defaults) }),
    parts(params) {
      try {
        const made = blamed(name, () => withoutChance(name, () => parts(params)), code);
        for (const part of made) origins.set(part, origin);
        return made;
      } catch (error) {
        // With no parts there is no property to call inconclusive.
        throw error instanceof OutOfBudget ? new UsageError(`${capitalised(error.message)}.`) : error;
      }
    },
  };
}
