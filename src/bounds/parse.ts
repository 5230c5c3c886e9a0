// The shape of a saved certificate, as a schema.
import { z } from 'zod';
import { FormulaError } from '../exact/formula.js';
import { Rational } from '../exact/rational.js';
import { count, shaped, spaceShape } from '../files/shape.js';
import { UsageError } from '../kernel/errors.js';
import { LIMITS } from '../kernel/limits.js';
import type { Refutation } from '../proof/arithmetic/refutation.js';
import { REFUTATION } from '../proof/arithmetic/shape.js';
import { CERTIFICATE_VERSION, GENERAL_VERSION, MOST_CASES } from './certificate.js';
import type { AnyCertificate, GeneralCertificate } from './certificate.js';
import { readCapacity, readCondition, type Problem } from './scope.js';
import { SETTINGS } from './settings.js';

const exact = z.string().refine((text) => Rational.parse(text) !== undefined, 'expected an exact number');
const processes = count.max(LIMITS.n);
const optionals = z.array(count.nullable());
const halfspace = z.strictObject({ normal: z.array(exact), bound: exact });

const params = z.strictObject({
  n: processes.min(1),
  f: processes.optional(),
  ts: processes.optional(),
  ta: processes.optional(),
  d: count.min(1).max(LIMITS.d).optional(),
  space: spaceShape.optional(),
  epsilon: exact.refine((text) => Rational.parse(text)?.sign() !== -1, 'a distance cannot be negative').optional(),
  signatures: z.boolean(),
});

const scenarios = {
  factor: count.optional(),
  values: z.array(z.array(z.union([z.array(exact), z.string()]))).max(LIMITS.n),
  views: z.array(z.strictObject({ group: count, input: count, hears: optionals })),
  scenarios: z.array(
    z.strictObject({ network: z.enum(['sync', 'async']), faulty: z.array(count), inputs: optionals, views: optionals }),
  ),
  forced: z.array(
    z.strictObject({
      view: count,
      steps: z.array(
        z.strictObject({ scenario: count, halfspace: halfspace.optional(), multiplier: exact.optional() }),
      ),
      sum: halfspace.optional(),
    }),
  ),
  conflict: count,
};

const reduction = { anchors: z.array(z.string()), parts: z.array(z.array(z.string())) };

const format = z.literal('helly-certificate');
const [ofScenarios, ofReduction] = [z.enum(SETTINGS).exclude(['cycle']), z.literal('cycle')];

const header = { format, version: z.literal(CERTIFICATE_VERSION), params };

const fixed = z.discriminatedUnion('setting', [
  z.strictObject({ ...header, setting: ofScenarios, ...scenarios, groups: z.array(z.array(count)) }),
  z.strictObject({ ...header, setting: ofReduction, ...reduction }),
]);

const MOST_CAPACITIES = 16;
const LONGEST_CAPACITY = 100;

const capacities = z
  .array(z.string().max(LONGEST_CAPACITY))
  .refine((texts) => new Set(texts).size <= MOST_CAPACITIES, `expected at most ${MOST_CAPACITIES} different formulas`);

/** Linear facts need no products, and a short file could ask for huge ones. */
const isLinear = (refutation: Refutation): boolean =>
  'sum' in refutation ? refutation.sum.every(({ length }) => length <= 2) : refutation.cases.every(isLinear);

const refutation = z.custom<Refutation>().superRefine((data, context) => {
  const { error } = REFUTATION.safeParse(data);
  if (error) context.addIssue({ code: 'custom', message: error.issues[0].message, path: error.issues[0].path });
  else if (!isLinear(data)) context.addIssue({ code: 'custom', message: 'expected no product of facts' });
});

const generalHeader = {
  format,
  version: z.literal(GENERAL_VERSION),
  params: params.partial({ n: true }),
  when: z.string(),
  coverage: refutation.optional(),
};

const caseHeader = { when: z.string(), refutations: z.array(refutation) };

const cases = <T>(each: z.ZodType<T>): z.ZodType<T[]> => z.array(each).min(1).max(MOST_CASES);

const general = z.discriminatedUnion('setting', [
  z.strictObject({
    ...generalHeader,
    setting: ofScenarios,
    cases: cases(z.strictObject({ ...caseHeader, ...scenarios, groups: capacities })),
  }),
  z.strictObject({
    ...generalHeader,
    setting: ofReduction,
    cases: cases(z.strictObject({ ...caseHeader, ...reduction })),
  }),
]);

function requireFormulas(certificate: GeneralCertificate, origin: string): void {
  const read = (field: string, text: string, reader: (problem: Problem, text: string) => unknown): void => {
    try {
      reader(certificate, text);
    } catch (error) {
      throw error instanceof FormulaError
        ? new UsageError(`${origin} is damaged at ${field} (${error.message}).`)
        : error;
    }
  };
  read('when', certificate.when, readCondition);
  for (const [at, each] of certificate.cases.entries()) {
    read(`cases.${at}.when`, each.when, readCondition);
    for (const text of new Set('groups' in each ? each.groups : [])) read(`cases.${at}.groups`, text, readCapacity);
  }
}

const version = z.literal([CERTIFICATE_VERSION, GENERAL_VERSION], 'this release of Helly does not know that version');

/** Checks only the shape. Whether the certificate proves anything is for `checkCertificate` to say. */
export function parseCertificate(data: unknown, origin: string): AnyCertificate {
  // A later version may have another shape, so its version is the thing to report.
  const isFixed = shaped(z.object({ version }), data, origin).version === CERTIFICATE_VERSION;
  if (isFixed) return shaped<AnyCertificate>(fixed, data, origin);
  const certificate = shaped<GeneralCertificate>(general, data, origin);
  requireFormulas(certificate, origin);
  return certificate;
}
