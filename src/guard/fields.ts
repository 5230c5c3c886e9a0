// The fields that several layers have in common: properties and assumptions.
import type { ModelInfo } from '../kernel/model.js';
import type { Property } from '../kernel/system.js';
import type { Assumption } from '../kernel/verdict.js';
import { ModelError } from './model-error.js';
import {
  ANY,
  FUNCTION,
  having,
  insist,
  omissible,
  record,
  requireValid,
  TEXT,
  worded,
  z,
  type Schema,
} from './schema.js';

/** Refuses a field beside a model's name that is one of the `fields` of what its function `maker` gives. */
export function refuseMisplaced(model: ModelInfo, maker: string, fields: Record<string, Schema>): void {
  for (const [field, value] of Object.entries(model)) {
    const isMisplaced = value !== undefined && Object.hasOwn(fields, field);
    const sentence = `${model.name} has no field ${field} beside its name; it belongs in what ${maker} gives.`;
    insist(!isMisplaced, field, sentence);
  }
}

/** Verdicts are listed by the names of their properties, so of two with one name, one would hide the other. */
export function requireDistinct(names: readonly string[], sentence: (name: string) => string, field?: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw new ModelError(sentence(name), { field });
    seen.add(name);
  }
}

export const namesOf = (properties: readonly { readonly name: string }[]): string[] =>
  properties.map(({ name }) => name);

/** A search would pass a property of any other kind unseen. */
const OF_KNOWN_KIND = worded(
  having({ kind: z.enum(['always', 'eventually', 'sometimes']) }),
  ({ owner }) => `Each property of ${owner} must be made by always, eventually or sometimes.`,
  'properties',
);

const PROPERTY = record<Property<never>>('A property', {
  name: TEXT,
  kind: ANY,
  holds: FUNCTION,
  explain: omissible(FUNCTION),
});

const PROPERTIES = worded(z.array(OF_KNOWN_KIND.pipe(PROPERTY)), ({ owner }) => `${owner} has no list of properties.`);

/** Checks a list of properties of states, and gives their names. */
export function propertyNames(model: string, properties: readonly Property<never>[]): string[] {
  requireValid(PROPERTIES, properties, model);
  const names = namesOf(properties);
  requireDistinct(names, (name) => `${model} has two properties named ${name}.`);
  return names;
}

/** A list of assumptions. The sentences are for what is no list, and for an assumption that lacks its texts. */
export function assumptionList(notListed: string, notStated: string): Schema {
  const text = worded(TEXT, notStated, 'assumes');
  const assumption = record<Omit<Assumption, 'checkedFor'>>('An assumption', {
    name: text,
    statement: text,
    checkedBy: ANY,
    source: ANY,
  });
  return worded(z.array(assumption), notListed, 'assumes');
}
