import { squaredDistances } from '../../engines/rounds/prove/complete/enumerating/squares.js';
import { Lemmas, GAP } from '../../engines/rounds/symbolic/lemmas.js';
import { range } from '../../exact/combinatorics.js';
import { rational, type Rational } from '../../exact/rational.js';
import { ge, le, sum } from '../../smt/term.js';
import { leaf } from '../../spaces/euclidean/expression.js';
import type { Probe } from './probe.js';

/**
 * Whether the midpoints of two segments are at most √`square` apart, if their four ends have a diameter of at most 1 and
 * their lengths add up to at least 1. The squares of those lengths then add up to at least 1/2.
 */
export const midpointsWithin = (square: Rational): Probe => ({
  instance: 'any four points, in any dimension',
  async run(budget) {
    const ends = range(4).map((k) => leaf('point', 1, k));
    const weights = new Map(ends.map((end) => [end, rational(end.k < 2 ? 1 : -1, 2)]));
    const { facts, squared } = squaredDistances({ weights, confined: new Set(ends), meeting: [] });
    const long = ge(sum([squared(ends[0], ends[1]), squared(ends[2], ends[3])]), rational(1, 2));
    const lemmas = new Lemmas(budget);
    if (await lemmas.imply('the midpoints are close', [...facts, long], le(GAP, square))) return { verdict: 'proved' };
    return { verdict: 'inconclusive', detail: lemmas.trouble ?? 'the squared distances allow more' };
  },
});
