// The rules that bound the spread after a round. Along a direction, scale the trusted values to lie
// in [0, 1]. Each rule shows that the result of A exceeds that of B by at most `high - low`.
import {
  all,
  ALWAYS,
  any,
  constant,
  given,
  hasRoot,
  isLength,
  named,
  NEVER,
  numberIn,
  squared,
  type Condition,
  type Formula,
} from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { BELOW_ONE, type Axis, type Case, type ClaimOf, type Rule } from '../claim.js';
import { need, type Span, type Subject } from '../reading/subject.js';
import { dependsOnlyOn, show, type SafeArea, type Term } from '../reading/term.js';
import { byCounting, dimensionOf, eachConfined, isInside, trustedValues } from './hulls.js';
import { commonTo, hasResult, pairsIn, type Pair } from './views.js';
import { thresholdOf, weightAbove } from './zero-one.js';

/** That one factor is at most another. Both are at least 0. */
export const isAtMost = (a: Formula, b: Formula): Condition =>
  hasRoot(a) || hasRoot(b) ? holds`${squared(a)} <= ${squared(b)}` : holds`${a} <= ${b}`;

/** Polytopes that are close along each axis need not be close, so rounds that take or give them are judged in all directions. */
export function judgedAlong(subject: Subject, { first, last }: Span, axis: Axis): Axis {
  const hasPolytopes = subject.sortBefore(first) === 'region' || subject.sortBefore(last + 1) === 'region';
  return hasPolytopes || subject.dimension === 1 ? 'all' : axis;
}

/** How results must lie among the trusted values, so as to be no further apart than those. */
export const confinementFor = (subject: Subject, { first }: Span): 'in' | 'between' =>
  subject.sortBefore(first) === 'region' ? 'between' : 'in';

/** `high` is at most 1, and `low` at least 0. */
interface Bound {
  readonly provided: Condition;
  readonly high: Formula;
  readonly low?: Formula;
  /** What is known of any further unknowns. */
  readonly facts?: Condition;
}

interface Setting extends Pair {
  readonly subject: Subject;
  readonly lemma: ClaimOf<'gap'>;
  /** The two terms or, along an axis, the parts of them that give that coordinate. */
  readonly terms: readonly [Term, Term];
  readonly isOnLine: boolean;
  /** That both results lie among the trusted values. */
  readonly areConfined: Condition;
}

function meetsFactor(
  { high, low = constant(0) }: Pick<Bound, 'high' | 'low'>,
  subject: Subject,
  factor: string,
): Condition {
  if (factor === BELOW_ONE) return any(holds`${hasRoot(high) ? squared(high) : high} < 1`, holds`${low} > 0`);
  const allowed = subject.factor(factor);
  if (!hasRoot(high) && !hasRoot(allowed)) return all(isLength(allowed), holds`${high} - ${low} <= ${allowed}`);
  const isNoGap = hasRoot(high) ? NEVER : holds`${high} <= ${low}`;
  return all(isLength(allowed), any(isNoGap, isAtMost(formula`${high} - ${low}`, allowed)));
}

/** A rule from a bound for two viewers. With no bound, the pair has to be one that cannot occur. */
const forEachPair =
  (otherwise: string, boundOf: (setting: Setting) => Bound | undefined): Rule<'gap'> =>
  (lemma, subject) => {
    const axis = judgedAlong(subject, lemma, lemma.axis);
    const how = confinementFor(subject, lemma);
    const along = (term: Term): Term =>
      term.op === 'byCoordinate' && typeof axis === 'number' ? (term.coordinates[axis] ?? term) : term;
    const pairs = pairsIn(subject, lemma).filter(({ a, b }) => hasResult(a) && hasResult(b));
    const cases = pairs.map((pair): Case => {
      const { a, b } = pair;
      const terms = [along(a.term), along(b.term)] as const;
      const isOnLine = how === 'in' && (subject.dimension === 1 || (terms[0] !== a.term && terms[1] !== b.term));
      const areConfined = all(...[a, b].map((viewer) => isInside(viewer.term, trustedValues(viewer, axis, how))));
      const bound = boundOf({ ...pair, subject, lemma, terms, isOnLine, areConfined });
      if (!bound) return { facts: pair.facts, goal: NEVER, otherwise };
      const goal = all(bound.provided, meetsFactor(bound, subject, lemma.factor));
      const gap = formula`${bound.high} - ${bound.low ?? 0}`;
      return { facts: all(pair.facts, bound.facts ?? ALWAYS), goal, otherwise, gap };
    });
    need(cases.length === 0 || cases.some(({ gap }) => gap), 'the rule is not for such an update');
    return byCounting(lemma, cases);
  };

/** A deterministic function of equal views has one value. */
export const equalViews = forEachPair('two views, or what is computed from them, may differ', ({ a, b, shared }) => ({
  provided: all(
    given(show(a.term) === show(b.term) && dependsOnlyOn(a.term, 'view')),
    holds`${shared} >= ${a.size} and ${shared} >= ${b.size}`,
  ),
  high: constant(0),
}));

/**
 * That two safe areas meet, unless one is empty. By Helly's theorem they do if any d + 1 of their hulls, of both
 * kinds, keep a common value. They also do if one holds the other.
 */
function meet([p, q]: readonly SafeArea[], setting: Setting): Condition {
  const { a, b, subject } = setting;
  const [j, k, d] = [a.count(p.count), b.count(q.count), dimensionOf(p, subject)];
  const common = commonTo(p.list, q.list, setting);
  return any(
    holds`${common} > ${d} ${j} + ${k} and ${common} > ${d} ${k} + ${j}`,
    holds`${a.length(p.list)} - ${common} + ${k} <= ${j}`,
    holds`${b.length(q.list)} - ${common} + ${j} <= ${k}`,
  );
}

/** The safe areas from which both results are picked, if each is picked in a way that passes the test. */
function areasOf({ terms }: Setting, isPicked: (term: Term) => boolean): SafeArea[] | undefined {
  const areas = terms.flatMap((term) =>
    'region' in term && isPicked(term) && term.region.op === 'safeArea' ? term.region : [],
  );
  return areas.length === 2 ? areas : undefined;
}

const AREAS_APART = 'two safe areas may not meet, or may reach beyond the trusted values';

/** The midpoints of two intervals that meet are at most half the range apart. */
export const midpoints = forEachPair(AREAS_APART, (setting) => {
  const { isOnLine, lemma, areConfined } = setting;
  const isMidpoint = (term: Term): boolean =>
    isOnLine
      ? ['midpointAlong', 'barycenter', 'diameterMidpoint'].includes(term.op)
      : term.op === 'midpointAlong' &&
        term.region.op === 'safeArea' &&
        !term.region.isOnLine &&
        showFormula(term.axis) === `${lemma.axis}`;
  const areas = areasOf(setting, isMidpoint);
  return areas && { provided: all(areConfined, meet(areas, setting)), high: formula`1 / 2` };
});

/** The midpoints of the diameters of two sets that meet are at most √(7/8) of the whole diameter apart. */
export const diameters = forEachPair(AREAS_APART, (setting) => {
  need(setting.lemma.axis === 'all', 'the rule is about the diameter');
  const areas = areasOf(setting, ({ op }) => op === 'diameterMidpoint');
  return areas && { provided: all(setting.areConfined, meet(areas, setting)), high: formula`sqrt(7 / 8)` };
});

/** Each value that two means share has at least the weight 1 / (the larger length) in both. */
export const means = forEachPair('two means may share too few values, or hold one that is not trusted', (setting) => {
  const { a, b, terms, areConfined } = setting;
  const [p, q] = terms.map((term) => (term.op === 'mean' || term.op === 'minkowskiAverage' ? term.list : undefined));
  if (!p || !q) return undefined;
  const common = commonTo(p, q, setting);
  if (numberIn(common)?.isZero()) return undefined;
  const low = formula`${common} / max(${a.length(p)}, ${b.length(q)})`;
  return { provided: all(areConfined, holds`${common} >= 0`), high: constant(1), low };
});

/** Two means over all subsets of one size have a term in common, if the lists share such a subset. */
export const subsets = forEachPair(
  'two views may share no subset, or a subset may give an untrusted value',
  (setting) => {
    const { a, b, terms, areConfined, subject, lemma } = setting;
    const [p, q] = terms.map((term) => (term.op === 'mean' && term.list.of === 'subsets' ? term.list : undefined));
    if (!p || !q || show(p.value) !== show(q.value) || !dependsOnlyOn(p.value, 'subset')) return undefined;
    const [size, most] = [a.count(p.subset.size), subject.guarantees(lemma).maxSize ?? subject.n];
    const shareOne = all(
      holds`${size} = ${b.count(q.subset.size)} and 0 <= ${size} <= ${commonTo(p.subset.list, q.subset.list, setting)}`,
      holds`${a.length(p.subset.list)} <= ${most} and ${b.length(q.subset.list)} <= ${most}`,
    );
    return { provided: all(areConfined, shareOne), high: constant(1), low: formula`1 / binomial(${most}, ${size})` };
  },
);

/** The 0-1 principle: a fixed weighted mean of order statistics does worst on values that are all 0 or 1. */
export const zeroOne = forEachPair('on values that are 0 or 1, two results may be too far apart', (setting) => {
  const { a, b, shared, terms, isOnLine, areConfined } = setting;
  need(isOnLine, 'the rule is for a line');
  const [x, y, both] = [thresholdOf(a), thresholdOf(b), named('ones(A∩B)')];
  const [high, low] = [weightAbove(terms[0], x), weightAbove(terms[1], y)];
  const facts = all(
    x.facts,
    y.facts,
    holds`0 <= ${both} <= ${shared}`,
    holds`0 <= ${x.ones} - ${both} <= ${a.size} - ${shared} and 0 <= ${y.ones} - ${both} <= ${b.size} - ${shared}`,
  );
  return high && low && { provided: areConfined, high, low, facts };
});

/** Results that lie among the trusted values are no further apart than those. */
export const noWider: Rule<'gap'> = (lemma, subject) => {
  const { first, last, missed, distrusts, factor } = lemma;
  const [axis, how] = [judgedAlong(subject, lemma, lemma.axis), confinementFor(subject, lemma)];
  const goal = meetsFactor({ high: constant(1) }, subject, factor);
  return {
    premises: eachConfined({ first, last, missed, distrusts, axis, how }),
    cases: [{ facts: subject.facts, goal, otherwise: 'the factor is below 1' }],
  };
};

/** The factors of rounds that run in turn multiply. The second part begins at round `at`, and `factors` has both. */
export const inTurn: Rule<'gap'> = (lemma, subject, { at = NaN, factors = [] }) => {
  need(lemma.first < at && at <= lemma.last && factors.length === 2, 'the rounds are not cut in two');
  const [known, unknown] = [factors.filter((each) => each !== BELOW_ONE), factors.includes(BELOW_ONE)];
  need(!unknown || lemma.factor === BELOW_ONE, 'an unknown factor gives no known one');
  const product = known.map((each) => subject.factor(each)).reduce((a, b) => formula`${a} ${b}`, constant(1));
  const goal = meetsFactor({ high: product }, subject, unknown ? '1' : lemma.factor);
  return {
    premises: [
      { ...lemma, last: at - 1, factor: factors[0] },
      { ...lemma, first: at, factor: factors[1], distrusts: false },
    ],
    cases: [{ facts: subject.facts, goal, otherwise: 'the product of the factors is too large' }],
  };
};
