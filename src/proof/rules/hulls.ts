// The rules about one result: that it exists, where it lies, and what it contains.
import { all, ALWAYS, constant, given, NEVER, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { obeys } from '../../protocol/rounds/protocol.js';
import type { Axis, Case, ClaimOf, Inference, Lemma, Rule } from '../claim.js';
import { need, only, roundsIn, type Subject, type Way } from '../reading/subject.js';
import { dependsOnlyOn, piecesOf, show, type SafeArea, type Term, type Values } from '../reading/term.js';
import { faultsIn, hasResult, pairsIn, viewersIn, type Viewer } from './views.js';

/** A lemma's side conditions, and the premise that its rounds are read rightly. */
export const byCounting = ({ first, last, missed }: Lemma, cases: Case[]): Inference => ({
  premises: [{ kind: 'reading', first, last, missed }],
  cases,
});

function caseOf(subject: Subject, viewer: Viewer, goal: Condition, otherwise: string): Case {
  return { facts: all(faultsIn(subject).facts, viewer.facts), goal, otherwise };
}

function showWay({ isTolerated, lengths, term, stuck }: Way): string {
  const views = lengths ? ` from ${lengths.view} values, ${lengths.others} of them from others` : '';
  const otherwise = stuck ? `nothing, since ${stuck}` : 'a value that has no term';
  const result = term ? show(term) : otherwise;
  return `${isTolerated ? 'a Byzantine process may compute' : 'a process computes'} ${result}${views}`;
}

/** The contract and the updates are the model's own, and what the operations demand of the counts holds. */
export const reading: Rule<'reading'> = (lemma, subject) => {
  const round = subject.round(lemma.first);
  const clauses = Object.entries(subject.guarantees(lemma))
    .filter(([, value]) => value)
    .map(([clause, value]) => (value === true ? clause : `${clause}: ${showFormula(value)}`));
  const viewers = viewersIn(subject, lemma);
  const sort = subject.sortBefore(lemma.last + 1);
  need(
    viewers.every(({ way }) => (way.sort ?? sort) === sort),
    'a round gives sometimes a point and sometimes a polytope',
  );
  const otherwise = 'an operation may be given too few values, or a count that is not a whole number in its range';
  return {
    reads: [
      `the views have { ${clauses.sort().join(', ')} }`,
      `a faulty process ${obeys(subject.protocol, round) ? 'obeys or goes unheard' : 'sends anything'}`,
      ...viewers.map(({ way }) => showWay(way)),
    ],
    cases: viewers
      .filter(({ way }) => way.demands !== ALWAYS)
      .map((viewer) => caseOf(subject, viewer, viewer.condition(viewer.way.demands), otherwise)),
  };
};

/** All processes compute one term, which is a function of the view. */
export const ofViewAlone: Rule<'deterministic'> = (lemma, subject) => {
  const viewers = viewersIn(subject, lemma).filter(hasResult);
  need(
    viewers.every(({ term, way }) => dependsOnlyOn(term, 'view') && !way.isTolerated),
    'a result depends on more than the view',
  );
  const termsBySize = new Set(viewers.map(({ term, way }) => `${way.lengths?.view} ${show(term)}`));
  need(
    termsBySize.size === new Set(viewers.map(({ way }) => way.lengths?.view)).size,
    'equal views may give two terms',
  );
  return byCounting(lemma, []);
};

/** The dimension of the space that a safe area lies in. */
export const dimensionOf = ({ isOnLine }: SafeArea, { d }: Subject): Formula => (isOnLine ? constant(1) : d);

/** Helly's theorem: a safe area is not empty if any d + 1 of its hulls keep a common point. */
export const helly: Rule<'defined'> = (lemma, subject) => {
  const honest = viewersIn(subject, lemma).filter(({ way }) => !way.isTolerated);
  const cases = honest.map((viewer) => {
    if (!hasResult(viewer)) return caseOf(subject, viewer, NEVER, `a process can be stuck: ${viewer.way.stuck}`);
    const areas = piecesOf(viewer.term).filter((piece): piece is SafeArea => 'isOnLine' in piece);
    const isNotEmpty = (area: SafeArea): Condition =>
      holds`${viewer.length(area.list)} > (${dimensionOf(area, subject)} + 1) ${viewer.count(area.count)}`;
    return caseOf(subject, viewer, all(...areas.map(isNotEmpty)), 'a safe area may be empty');
  });
  return byCounting(lemma, cases);
};

/** A convex set, or its range along an axis, with what is known of the values that a viewer starts from. */
export interface Target {
  readonly viewer: Viewer;
  readonly axis: Axis;
  readonly how: ClaimOf<'confined'>['how'];
  /** How many values of the view may lie outside. */
  readonly outside: Formula;
  readonly isOwnInside: boolean;
}

/** At `most` so many values of a list lie outside the target, `provided` that a condition holds. */
interface Strays {
  readonly most: Formula;
  readonly provided: Condition;
}

const none = (provided: Condition): Strays => ({ most: constant(0), provided });

const total = (parts: readonly Strays[]): Strays => ({
  most: parts.reduce((sum, { most }) => formula`${sum} + ${most}`, constant(0)),
  provided: all(...parts.map(({ provided }) => provided)),
});

function straysOf(list: Values, target: Target): Strays {
  const count = (amount: Formula): Formula => target.viewer.count(amount);
  switch (list.of) {
    case 'view':
    case 'others':
      return { most: target.outside, provided: ALWAYS };
    case 'values': {
      const strays = (value: Term): Strays =>
        value.op === 'own' && !target.isOwnInside
          ? { most: constant(1), provided: ALWAYS }
          : none(isInside(value, target));
      return total(list.values.map(strays));
    }
    case 'joined':
      return total(list.lists.map((each) => straysOf(each, target)));
    case 'trimmed': {
      // The strays are the least and the greatest values, so they go first.
      const { most, provided } = straysOf(list.list, target);
      return { most: formula`max(0, ${most} - ${count(list.low)}, ${most} - ${count(list.high)})`, provided };
    }
    case 'survivors':
      if (target.how !== 'near') return straysOf(list.list, target);
      // Either each pair that goes has a stray in it, or one that lies in the hull is as long as any that is left.
      return none(hasAtMost(count(list.pairs), list.list, { ...target, how: 'in' }));
    case 'coordinate':
      return list.axis === target.axis ? straysOf(list.list, target) : none(NEVER);
    case 'subsets':
      return none(isInside(list.value, target));
    default:
      return straysOf(list.list, target);
  }
}

function hasAtMost(strays: Formula, list: Values, target: Target): Condition {
  const { most, provided } = straysOf(list, target);
  return all(provided, holds`${most} <= ${strays}`);
}

/** A condition under which the term's value, if it has one, lies in the target. */
export function isInside(term: Term, target: Target): Condition {
  const { viewer, axis, how } = target;
  switch (term.op) {
    case 'own':
      return given(target.isOwnInside);
    case 'mean':
    case 'minkowskiAverage':
      return hasAtMost(constant(0), term.list, target);
    case 'safeArea':
      // One of its hulls leaves out all the strays.
      return hasAtMost(viewer.count(term.count), term.list, target);
    case 'rank': {
      const before = viewer.count(term.count);
      const after = formula`${viewer.length(term.list)} - 1 - ${before}`;
      return all(hasAtMost(before, term.list, target), hasAtMost(after, term.list, target));
    }
    case 'byCoordinate':
      return typeof axis === 'number' && axis < term.coordinates.length
        ? isInside(term.coordinates[axis], target)
        : NEVER;
    default:
      // A point of a polytope lies in it, but has a smaller support function.
      return how === 'between' ? NEVER : isInside(term.region, target);
  }
}

export const trustedValues = (viewer: Viewer, axis: Axis, how: Target['how']): Target => ({
  viewer,
  axis,
  how,
  outside: viewer.untrusted,
  isOwnInside: viewer.isOwnTrusted,
});

/** Each operation keeps to a convex set, if few enough of its arguments lie outside. */
export const strays: Rule<'confined'> = (lemma, subject) => {
  const { axis, how, ofView } = lemma;
  need(how !== 'near' || axis === 'all', 'nearness is about the diameter');
  const otherwise = `a result may not lie ${how} ${ofView ? "an honest process's view" : 'the trusted values'}`;
  const aView = (viewer: Viewer, outside: Formula): Target => ({ viewer, axis, how, outside, isOwnInside: false });
  const alone = viewersIn(subject, lemma)
    .filter(hasResult)
    .map((viewer) => {
      const target = ofView ? aView(viewer, constant(0)) : trustedValues(viewer, axis, how);
      return caseOf(subject, viewer, isInside(viewer.term, target), otherwise);
    });
  const pairs = ofView ? pairsIn(subject, lemma).filter(({ a, b }) => !a.way.isTolerated && hasResult(b)) : [];
  const ofOthers = pairs.map(({ b, shared, facts }) => {
    const target = aView(b, formula`${b.size} - ${shared}`);
    return { facts, goal: isInside(b.term, target), otherwise };
  });
  return byCounting(lemma, [...alone, ...ofOthers]);
};

/** A safe area only grows when a point is added, or when one point goes and one fewer is left out. */
export const depth: Rule<'contains'> = (lemma, subject) => {
  const count = subject.count(lemma.count);
  const otherwise = 'a polytope may be too small';
  const leavesOutAtMost = (viewer: Viewer, most: Formula): Condition => {
    const { term } = viewer;
    return term.op === 'safeArea' && term.list.of === 'view' ? holds`${viewer.count(term.count)} <= ${most}` : NEVER;
  };
  if (lemma.what === 'honest view') {
    const pairs = pairsIn(subject, lemma).filter(({ b }) => hasResult(b) && subject.round(lemma.first).faultyCompute);
    const cases = pairs.map(({ a, b, shared, facts }) => ({
      facts: all(facts, holds`${faultsIn(subject).faulty} >= 1`),
      goal: leavesOutAtMost(b, formula`${count} - (${a.size} - ${shared})`),
      otherwise,
    }));
    return byCounting(lemma, cases);
  }
  // Of the processes that share an input, all but n - size are in the view.
  const most = ({ size }: Viewer): Formula =>
    lemma.what === 'own view' ? count : formula`${count} - (${subject.n} - ${size}) - 1`;
  const viewers = viewersIn(subject, lemma).filter(hasResult);
  return byCounting(
    lemma,
    viewers.map((viewer) => caseOf(subject, viewer, leavesOutAtMost(viewer, most(viewer)), otherwise)),
  );
};

/** That each of these rounds is confined, so that all of them together are. */
export const eachConfined = (span: Omit<ClaimOf<'confined'>, 'kind'>): Lemma[] =>
  roundsIn(span).map((at) => ({
    ...span,
    ...only(at),
    kind: 'confined',
    distrusts: at === span.first && span.distrusts,
  }));
