// Guesses a condition on n from how many processes are too few at some sizes. A guess is the largest of
// a few thresholds, each linear in the fault limits, with slopes that are linear in d. It decides nothing.
import { applied, constant, named, type Formula } from '../exact/formula.js';
import { formAt, formulaOfForm, intricacy, linearForms, ONE, type LinearForm } from '../exact/linear-forms.js';
import { showFormula } from '../exact/show-formula.js';
import type { Sizes } from './free-instance.js';

/** With these fault limits and this dimension, the properties are proved for every n > `tooFew`. */
export interface Sample {
  readonly sizes: Sizes;
  readonly tooFew: number;
}

/** The condition `divisor * n > form`. */
export interface Threshold {
  readonly form: LinearForm;
  readonly divisor: number;
}

export type Limit = 'f' | 'ts' | 'ta';

/** Some process is honest at any size. */
export const mostFaults = ({ f, ts }: Sizes): number => ts ?? f ?? 0;

/** The largest n that fails some threshold. */
export const tooFewBy = (thresholds: readonly Threshold[], sizes: Sizes): number =>
  Math.max(mostFaults(sizes), ...thresholds.map(({ form, divisor }) => Math.floor(formAt(form, sizes) / divisor)));

const DIVISORS = [1, 2, 3, 4];

/** What a divisor above 1 adds to the intricacy of a threshold. */
const COST_OF_DIVISOR = 10;

const costOf = ({ form, divisor }: Threshold): number => intricacy(form) + (divisor - 1) * COST_OF_DIVISOR;

/** Every threshold that may be guessed, the simplest first. */
export function thresholdsOver(limits: readonly Limit[], hasDimension: boolean): Threshold[] {
  const isSingle = limits.length === 1;
  const slopes = limits.flatMap((limit) => [
    [`d ${limit}`, [0, hasDimension ? (isSingle ? 4 : 2) : 0]],
    [limit, [0, isSingle ? 30 : 8]],
  ]);
  const terms = slopes.filter(([, [, most]]) => most !== 0);
  const forms = linearForms({ ...Object.fromEntries(terms), [ONE]: [-2, limits.length === 0 ? 60 : 4] });
  // Every instance has n > f, so that is the weakest condition, and not n > 0.
  const isTelling = (form: LinearForm): boolean => limits.length === 0 || intricacy(form) > 0;
  return (isSingle ? DIVISORS : [1])
    .flatMap((divisor) => forms.filter(isTelling).map((form) => ({ form, divisor })))
    .map((threshold) => ({ threshold, cost: costOf(threshold) }))
    .sort((a, b) => a.cost - b.cost)
    .map(({ threshold }) => threshold);
}

const MOST_THRESHOLDS = 4;

const meeting = (thresholds: readonly Threshold[], samples: readonly Sample[]): Sample[] =>
  samples.filter(({ sizes, tooFew }) => tooFewBy(thresholds, sizes) === tooFew);

/** Greedily: the simplest threshold that gives the most samples, then the same for the other samples, and so on. */
function cover(possible: readonly Threshold[], samples: readonly Sample[]): Threshold[] | undefined {
  const chosen: Threshold[] = [];
  for (let open = samples; open.length > 0; open = open.filter((each) => meeting(chosen, [each]).length === 0)) {
    const counts = possible.map((each) => meeting([each], open).length);
    const most = counts.reduce((a, b) => Math.max(a, b), 0);
    if (most === 0 || chosen.length === MOST_THRESHOLDS) return undefined;
    chosen.push(possible[counts.indexOf(most)]);
  }
  const isNeeded = (kept: readonly Threshold[], it: Threshold): boolean =>
    kept.length === 1 ||
    meeting(
      kept.filter((other) => other !== it),
      samples,
    ).length < samples.length;
  return chosen.reduce((kept, it) => (isNeeded(kept, it) ? kept : kept.filter((other) => other !== it)), chosen);
}

/** A few of the thresholds, whose largest gives each sample exactly. */
export function fitted(stock: readonly Threshold[], samples: readonly Sample[]): Threshold[] | undefined {
  const possible = stock.filter((each) => samples.every(({ sizes, tooFew }) => tooFewBy([each], sizes) <= tooFew));
  // Rounding lets an intricate threshold give many samples by chance, so the plain ones get a try by themselves.
  const whole = possible.filter(({ divisor }) => divisor === 1);
  const plain = whole.filter(({ form }) => form[ONE] === 0);
  const total = (thresholds: readonly Threshold[]): number => thresholds.reduce((sum, it) => sum + costOf(it), 0);
  const covers = [plain, whole, possible].map((some) => cover(some, samples)).filter((each) => each !== undefined);
  return covers.sort((a, b) => total(a) - total(b))[0];
}

/** The coefficient of a limit, such as `d + 2`. */
const slopeOf = (form: LinearForm, limit: Limit): Formula =>
  formulaOfForm({ d: form[`d ${limit}`] ?? 0, [ONE]: form[limit] });

const isUsed = (form: LinearForm, limit: Limit): boolean => Boolean(form[limit] || form[`d ${limit}`]);

function sumOf(form: LinearForm, limits: readonly Limit[]): Formula {
  const sum = limits
    .filter((limit) => isUsed(form, limit))
    .reduce((sofar, limit) => applied('+', [sofar, applied('*', [slopeOf(form, limit), named(limit)])]), constant(0));
  return applied(form[ONE] < 0 ? '-' : '+', [sum, constant(Math.abs(form[ONE]))]);
}

const largestOf = (args: readonly Formula[]): Formula => (args.length === 1 ? args[0] : { op: 'max', args });

/** Papers write `(d+2) f`. */
const tightened = (text: string): string => text.replace(/\bd \+ (?=\d+[),])/g, 'd+').replace(/(?<=\dd) \+ /g, '+');

/** The thresholds as one condition, such as `n > max(3, d+1) f` or `n >= 4f`. */
export function conditionOf(thresholds: readonly Threshold[], limits: readonly Limit[]): string {
  const byIntricacy = thresholds.toSorted((a, b) => intricacy(a.form) - intricacy(b.form));
  const comparisons = DIVISORS.flatMap((divisor) => {
    const forms = byIntricacy.filter((each) => each.divisor === divisor).map(({ form }) => form);
    if (forms.length === 0) return [];
    const isWeak = forms.every((form) => form[ONE] === -1);
    const shown = isWeak ? forms.map((form) => ({ ...form, [ONE]: 0 })) : forms;
    const [limit] = limits;
    const sharesLimit = limits.length === 1 && shown.every((form) => form[ONE] === 0 && isUsed(form, limit));
    const right = sharesLimit
      ? applied('*', [largestOf(shown.map((form) => slopeOf(form, limit))), named(limit)])
      : largestOf(shown.map((form) => sumOf(form, limits)));
    return `${divisor === 1 ? '' : divisor}n ${isWeak ? '>=' : '>'} ${tightened(showFormula(right))}`;
  });
  return comparisons.join(' and ');
}
