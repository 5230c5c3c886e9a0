// The shape of a saved refutation, as a schema. Whether it refutes anything is for `flawIn` to say.
import { z } from 'zod/v3';
import type { Refutation } from './refutation.js';

const MOST_DIGITS = 200;
const MOST_FACTORS = 4;
const MOST_SUMMANDS = 2_000;
const MOST_MONOMIALS = 200;
const LONGEST_MONOMIAL = 200;

/** A list that is read only as far as its first flaw. zod would word every one of them. */
export const listOf = (item: z.ZodTypeAny, most: number): z.ZodTypeAny =>
  z
    .array(z.unknown())
    .max(most)
    .superRefine((items, context) => {
      for (const [at, each] of items.entries()) {
        const issue = item.safeParse(each).error?.issues[0];
        if (issue) return context.addIssue({ ...issue, path: [at, ...issue.path] });
      }
    });

const integer = z
  .string()
  .regex(new RegExp(`^-?\\d{1,${MOST_DIGITS}}$`), `expected an integer of at most ${MOST_DIGITS} digits, as text`);

const position = z.number().int().nonnegative();

const summand = z
  .tuple([integer])
  .rest(position)
  .refine(({ length }) => length <= 1 + MOST_FACTORS, `a product may have at most ${MOST_FACTORS} facts`);

const polynomial = z
  .record(z.string().max(LONGEST_MONOMIAL), integer)
  .refine((terms) => Object.keys(terms).length <= MOST_MONOMIALS, `a split may have at most ${MOST_MONOMIALS} terms`);

/** The fields of each kind of step, in alphabetical order. */
const KINDS = ['sum', 'cases choice', 'cases split'];

// A union would read the cases once for each kind that has them, which doubles the work at each level.
export const REFUTATION = z
  .object({
    sum: listOf(summand, MOST_SUMMANDS),
    choice: position,
    split: polynomial,
    cases: z.lazy((): z.ZodTypeAny => listOf(REFUTATION, Infinity)),
  })
  .partial()
  .strict()
  .refine(
    (step) => KINDS.includes(Object.keys(step).sort().join(' ')),
    'expected a sum, or a choice or a split with its cases',
  ) as z.ZodTypeAny as z.ZodType<Refutation>;
