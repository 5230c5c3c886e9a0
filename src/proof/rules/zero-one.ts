// The value of a term on a line, when each value of the view is 0 or 1. Sorting commutes with asking
// whether a value lies above a threshold, and a number in [0, 1] is the integral of that question over
// the threshold. So a weighted mean of order statistics is the integral of what is computed here.
import { all, ALWAYS, constant, named, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { kindOf, piecesOf, type Term, type Values } from '../reading/term.js';
import type { Viewer } from './views.js';

/** How many of a viewer's values lie above the threshold: in its view, in `others`, and its own. */
export interface Threshold {
  readonly viewer: Viewer;
  readonly ones: Formula;
  readonly others: Formula;
  readonly own: Formula;
  readonly facts: Condition;
}

export function thresholdOf(viewer: Viewer): Threshold {
  const { name, size, itself, term } = viewer;
  const [ones, own] = [named(`ones(${name})`), named(`ones(own of ${name})`)];
  const others = formula`${ones} - ${itself} ${own}`;
  const kinds = piecesOf(term).map(kindOf);
  const facts = all(
    kinds.includes('own') || kinds.includes('others') ? holds`0 <= ${own} <= 1` : ALWAYS,
    kinds.includes('others') ? holds`0 <= ${others} <= ${size} - ${itself}` : ALWAYS,
  );
  return { viewer, ones, others, own, facts };
}

function sumOf(parts: readonly (Formula | undefined)[]): Formula | undefined {
  return parts.reduce((sum, part) => sum && part && formula`${sum} + ${part}`, constant(0));
}

/** The sum of a list's values. `isWhole` asks for each value to be 0 or 1, as sorting needs. */
function sumAbove(list: Values, threshold: Threshold, isWhole: boolean): Formula | undefined {
  const { viewer } = threshold;
  switch (list.of) {
    case 'view':
      return threshold.ones;
    case 'others':
      return threshold.others;
    case 'coordinate':
      return ['view', 'others'].includes(list.list.of) ? sumAbove(list.list, threshold, isWhole) : undefined;
    case 'values': {
      const areWhole = list.values.every(({ op }) => op === 'own' || op === 'rank');
      return isWhole && !areWhole ? undefined : sumOf(list.values.map((value) => weightAbove(value, threshold)));
    }
    case 'joined':
      return sumOf(list.lists.map((each) => sumAbove(each, threshold, isWhole)));
    case 'trimmed': {
      const ones = sumAbove(list.list, threshold, true);
      return ones && formula`min(max(0, ${ones} - ${viewer.count(list.high)}), ${viewer.length(list)})`;
    }
    case 'spaced': {
      const ones = sumAbove(list.list, threshold, true);
      const zeros = ones && formula`${viewer.length(list.list)} - ${ones}`;
      return zeros && formula`${viewer.length(list)} - ceil(${zeros} / ${viewer.count(list.step)})`;
    }
    default:
      return undefined;
  }
}

/** The value with `after` others after it in the sorted list. */
function orderStatistic(list: Values, after: Formula, threshold: Threshold): Formula | undefined {
  const ones = sumAbove(list, threshold, true);
  return ones && formula`min(max(0, ${ones} - ${after}), 1)`;
}

/** The term's value, if the term is a fixed weighted mean of order statistics. */
export function weightAbove(term: Term, threshold: Threshold): Formula | undefined {
  const { viewer } = threshold;
  const withBefore = (list: Values, before: Formula): Formula | undefined =>
    orderStatistic(list, formula`${viewer.length(list)} - 1 - ${viewer.count(before)}`, threshold);
  switch (term.op) {
    case 'own':
      return threshold.own;
    case 'rank':
      return withBefore(term.list, term.count);
    case 'mean': {
      const sum = sumAbove(term.list, threshold, false);
      return sum && formula`${sum} / ${viewer.length(term.list)}`;
    }
    case 'barycenter':
    case 'midpointAlong':
    case 'diameterMidpoint': {
      if (term.region.op !== 'safeArea') return undefined;
      const { list, count } = term.region;
      const ends = sumOf([withBefore(list, count), orderStatistic(list, viewer.count(count), threshold)]);
      return ends && formula`${ends} / 2`;
    }
    default:
      return undefined;
  }
}
