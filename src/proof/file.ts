// A saved proof, and its shape. docs/formats.md describes it. Whether it proves anything is for
// `check.ts` to say.
import { z } from 'zod/v3';
import { SIZES, type Size } from '../guard/free-sizes.js';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import type { Params, Synchrony } from '../kernel/params.js';
import { listOf, REFUTATION } from './arithmetic/shape.js';
import type { Derivation, Step } from './check.js';
import type { ThresholdProof } from './thresholds/claim.js';

export const PROOF_VERSION = 1;

export interface SavedDerivation extends Derivation {
  readonly network?: Synchrony;
  /** Each has its number, so that a reader can find it. */
  readonly steps: readonly (Step & { readonly step: number })[];
}

export interface ProofFile {
  readonly format: 'helly-proof';
  readonly version: typeof PROOF_VERSION;
  readonly model: string;
  /** Those that are fixed. */
  readonly params: Partial<Params>;
  /** For a proof for all sizes: those that are free, the condition on them, and sizes that meet it. */
  readonly allSizes?: {
    readonly free: readonly Size[];
    readonly when: string;
    readonly example: Readonly<Partial<Record<Size, number>>>;
  };
  /** The number of faulty processes, if the proof covers only that one. */
  readonly faults?: number;
  /** Each is a conclusion of each derivation. */
  readonly properties: readonly string[];
  /** One for each network. */
  readonly derivations: readonly SavedDerivation[];
  /** A threshold protocol has these in place of derivations: one for each network that has some of the properties. */
  readonly thresholds?: readonly ThresholdProof[];
}

const MOST_STEPS = 20_000;
const MOST_ITEMS = 5_000;
const LONGEST_TEXT = 100_000;

const list = (item: z.ZodTypeAny, most = MOST_ITEMS): z.ZodTypeAny => listOf(item, most);

const whole = z.number().int().min(0).max(MOST_STEPS);
const text = z.string().max(LONGEST_TEXT);
const axis = z.enum(['all', 'axis']).or(whole.max(LIMITS.d));
const [missed, flag] = [whole.optional(), z.boolean().optional()];

const claimOf = <K extends string, F extends z.ZodRawShape>(
  kind: K,
  fields: F,
): z.ZodObject<F & { kind: z.ZodLiteral<K> }, 'strict'> => z.strictObject({ ...fields, kind: z.literal(kind) });

const span = { first: whole, last: whole, missed, distrusts: flag };

const CLAIM = z.discriminatedUnion('kind', [
  claimOf('reading', span),
  claimOf('deterministic', span),
  claimOf('defined', span),
  claimOf('confined', { ...span, axis, how: z.enum(['in', 'near', 'between']), ofView: flag }),
  claimOf('gap', { ...span, axis, factor: text }),
  claimOf('contains', { ...span, what: z.enum(['own view', 'honest view', 'shared input']), count: text }),
  claimOf('legal', {}),
  claimOf('halting rule', { property: text }),
  claimOf('enough', { first: whole, phase: whole, axis, missed }),
  claimOf('converges', { last: whole, axis, missed }),
  claimOf('in step', { property: text, missed }),
  claimOf('theorem', { property: text }),
]);

const STEP = z.strictObject({
  step: whole,
  claim: CLAIM,
  rule: z.string().max(100),
  choices: z
    .strictObject({ at: whole, factors: list(text), byAxis: flag, near: flag, isTimed: flag })
    .partial()
    .optional(),
  reads: list(text).optional(),
  premises: list(whole),
  refutations: list(REFUTATION, MOST_STEPS),
});

const DERIVATION = z.strictObject({
  network: z.enum(['sync', 'async']).optional(),
  steps: list(STEP, MOST_STEPS),
  conclusions: list(z.strictObject({ step: whole, foundations: list(REFUTATION) })),
});

const DISCHARGES = list(z.strictObject({ supported: list(list(whole)), refutation: REFUTATION }));

const THRESHOLD_PROOF = z.strictObject({
  network: z.enum(['sync', 'async']).optional(),
  reads: list(text),
  senders: DISCHARGES,
  theorems: list(z.strictObject({ property: text, discharges: DISCHARGES })),
});

const PROOF = z.strictObject({
  format: z.literal('helly-proof'),
  version: z.literal(PROOF_VERSION, {
    errorMap: () => ({ message: 'this release of Helly does not know that version' }),
  }),
  model: text,
  params: z.unknown(),
  allSizes: z
    .strictObject({
      free: list(z.enum(SIZES), SIZES.length),
      when: text,
      example: z.record(z.enum(SIZES), z.number().int().safe()),
    })
    .optional(),
  faults: whole.optional(),
  properties: list(text).refine((names: string[]) => names.length > 0, 'a proof needs a property'),
  derivations: list(DERIVATION, 2),
  thresholds: list(THRESHOLD_PROOF, 2).optional(),
});

/** Throws a `UsageError` that names the first field that is wrong. The caller reads `params` and the formulas. */
export function parseProof(data: unknown, origin: string): ProofFile {
  const { error } = PROOF.safeParse(data);
  if (!error) return data as ProofFile;
  const [{ path, message }] = error.issues;
  const where = path.length > 0 ? ` at ${path.slice(0, LIMITS.nesting / 4).join('.')}` : '';
  throw new UsageError(`${origin} is damaged${where} (${message[0].toLowerCase()}${message.slice(1, 200)}).`);
}
