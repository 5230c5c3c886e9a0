// `guard/` catches the mistakes in a model, which is code that nobody has checked, and reports each with its line.
//
// - When a model is defined: `defineModel`, here, which every authoring layer calls. The layers describe their own
//   fields with `schema.ts` and `fields.ts`.
// - While its code runs: `blame.ts` catches throws and chance, `results.ts` checks what comes back, and `seal.ts`
//   freezes the data that the code is given.
// - Around a whole check: `watch.ts` finds state that is kept between calls.
// - The report is a `ModelError`, whose line comes from `place.ts` and `inspect.ts`.
import { isRecord } from '../kernel/data.js';
import { OutOfBudget, UsageError } from '../kernel/errors.js';
import { LOWER_BOUND_SETTINGS, type LowerBound, type Model, type ModelInfo, type Part } from '../kernel/model.js';
import type { ParamName, Params } from '../kernel/params.js';
import { capitalised, listed } from '../kernel/words.js';
import { blamed, withoutChance } from './blame.js';
import { hasFreeSizes, unlessRefused, Unprovable } from './free-sizes.js';
import { ModelError } from './model-error.js';
import { isBuiltIn, placeOfError } from './place.js';
import {
  FUNCTION,
  having,
  insist,
  onlyFields,
  record,
  requireValid,
  TEXT,
  worded,
  z,
  type Fields,
  type Schema,
} from './schema.js';

/** The names of the parameters. They are written as keys, so that the compiler misses none. */
const PARAMS = Object.keys({
  ...{ n: 0, f: 0, d: 0, ts: 0, ta: 0, network: 0, variant: 0, space: 0, graph: 0 },
  ...{ source: 0, faultDomain: 0, epsilon: 0, rounds: 0 },
} satisfies Record<ParamName, 0>);

const optionalField = (schema: Schema, wanted = schema.description): Schema =>
  worded(schema.optional(), ({ owner, field }) => `In ${owner}, \`${field}\` must be ${wanted}.`);

/** The fields that every kind of model has. */
const INFO_FIELDS: Fields<ModelInfo> = {
  name: optionalField(TEXT),
  summary: optionalField(TEXT),
  source: optionalField(TEXT),
  resilience: optionalField(TEXT),
  lowerBound: optionalField(z.custom(isRecord).or(FUNCTION), 'an object or a function'),
  takes: worded(
    z.array(z.enum(PARAMS as [string])).optional(),
    ({ owner }) => `What ${owner} takes must be a list of some of ${listed(PARAMS)}.`,
  ),
  localFaults: optionalField(z.boolean(), 'true or false'),
  variants: optionalField(
    z.custom((lines) => isRecord(lines) && Object.values(lines).every((line) => typeof line === 'string')),
    'an object that gives a line about each variant',
  ),
  defaults: optionalField(FUNCTION),
};

const INFO = having(INFO_FIELDS);

const LOWER_BOUND = record<LowerBound>('A `lowerBound`', {
  setting: worded(
    z.enum(LOWER_BOUND_SETTINGS),
    `The setting of a \`lowerBound\` must be ${listed(LOWER_BOUND_SETTINGS, 'or')}.`,
  ),
  signatures: worded(z.boolean().optional(), 'In a `lowerBound`, `signatures` must be true or false.'),
}).optional();

/** The values are checked where they are used, since the user may give others. */
const DEFAULTS = onlyFields('What `defaults` gives', PARAMS);

/** Text under one of these names is meant to have an effect, so it is no remark. */
const MEANINGFUL = [...Object.keys(INFO_FIELDS), ...PARAMS, 'faults', 'bound'];

/** Fields such as `description` or `author`: text that nobody reads, under a name that does not set up an instance. */
export const remarksIn = (model: Model): string[] =>
  Object.entries(model)
    .filter(([field, value]) => typeof value === 'string' && !MEANINGFUL.includes(field))
    .map(([field]) => field);

/** A layer takes its own fields out, and passes on the rest. So a field that is left over is one that nobody reads. */
function requireKnownFields(model: Model, code: unknown): void {
  const common = Object.keys(INFO_FIELDS);
  const remarks = remarksIn(model);
  for (const [field, value] of Object.entries(model)) {
    const isOfLayer = field === 'parts' || (field === 'protocol' && value === code);
    if (isOfLayer || value === undefined || remarks.includes(field)) continue;
    const sentence = `${model.name} has no field ${field}; besides those of its kind, a model has ${listed(common)}.`;
    insist(common.includes(field), field, sentence);
  }
}

function checkedBound(bound: LowerBound | undefined): LowerBound | undefined {
  requireValid(LOWER_BOUND, bound);
  return bound;
}

function checkedDefaults(values: Partial<Params>): Partial<Params> {
  requireValid(DEFAULTS, values);
  insist(!(values instanceof Promise), 'defaults', '`defaults` must give its values at once, and not a promise.');
  return values;
}

function requireWellFormed(model: Model, code: unknown): void {
  const { name, lowerBound } = model;
  if (typeof name !== 'string' || name === '') throw new ModelError('A model needs a name.');
  if (typeof code !== 'function') throw new ModelError(`${name} lacks the function that describes it.`);
  requireValid(INFO, model, name);
  requireKnownFields(model, code);
  if (typeof lowerBound !== 'function') checkedBound(lowerBound);
}

/** Where a part came from. */
export interface PartOrigin {
  /** The function that the model's author wrote. */
  readonly code: unknown;
  readonly isBuiltIn: boolean;
}

const origins = new WeakMap<Part, PartOrigin>();

export const originOf = (part: Part): PartOrigin | undefined => origins.get(part);

/**
 * Each authoring layer makes its models with this. A mistake that has no nearer line is reported at `code`. Where sizes
 * are free, a model has parts only if its layer `takesFreeSizes`.
 */
export function defineModel<M extends Model>(model: M, code: unknown, { takesFreeSizes = false } = {}): M {
  requireWellFormed(model, code);
  const place = placeOfError(new Error());
  const origin = { code, isBuiltIn: place !== undefined && isBuiltIn(place) };
  const { name, defaults, lowerBound, parts } = model;
  return {
    ...model,
    ...(defaults && { defaults: (given) => blamed('defaults', () => checkedDefaults(defaults(given)), defaults) }),
    ...(typeof lowerBound === 'function' && {
      lowerBound: (params) => blamed('lowerBound', () => checkedBound(lowerBound(params)), lowerBound),
    }),
    parts(params) {
      if (hasFreeSizes(params) && !takesFreeSizes) return [];
      try {
        const made = blamed(name, () => withoutChance(name, () => unlessRefused(() => parts(params))), code);
        for (const part of made) origins.set(part, origin);
        return made;
      } catch (error) {
        if (error instanceof Unprovable) error.code = code;
        // With no parts there is no property to call inconclusive.
        throw error instanceof OutOfBudget ? new UsageError(`${capitalised(error.message)}.`) : error;
      }
    },
  };
}
