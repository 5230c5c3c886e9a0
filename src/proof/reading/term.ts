// What an update computes, in terms of whole lists: `barycenter(safeArea(view, f))`. A term names no
// single value of a view, so it treats all senders alike and means the same at every size.
import type { Formula } from '../../exact/formula.js';
import { showFormula } from '../../exact/show-formula.js';
import type { List } from '../../spaces/euclidean/list.js';

export type Term =
  | { readonly op: 'own' }
  | { readonly op: 'mean' | 'minkowskiAverage'; readonly list: Values }
  | { readonly op: 'rank'; readonly list: Values; readonly count: Formula }
  | SafeArea
  | { readonly op: Pick; readonly region: Term }
  | { readonly op: 'midpointAlong'; readonly region: Term; readonly axis: Formula }
  | { readonly op: 'byCoordinate'; readonly coordinates: readonly Term[] };

export type Pick = 'somePointOf' | 'anyPointOf' | 'barycenter' | 'minimiser' | 'diameterMidpoint';

export interface SafeArea {
  readonly op: 'safeArea';
  readonly list: Values;
  readonly count: Formula;
  /** Its points are single coordinates, or the space is a line. */
  readonly isOnLine: boolean;
}

export type Values = List<Term>;

export type Piece = Term | Values;

/** The pieces that a piece is computed from. A subset stands for itself, and hides the list that it is taken from. */
export function argumentsOf(piece: Piece): readonly Piece[] {
  if ('region' in piece) return [piece.region];
  if ('coordinates' in piece) return piece.coordinates;
  if ('values' in piece) return piece.values;
  if ('lists' in piece) return piece.lists;
  if ('subset' in piece) return [piece.subset.list, piece.value];
  return 'list' in piece && !('size' in piece) ? [piece.list] : [];
}

/** The piece and all that it is computed from. */
export const piecesOf = (piece: Piece): Piece[] => [piece, ...argumentsOf(piece).flatMap(piecesOf)];

export const kindOf = (piece: Piece): Term['op'] | Values['of'] => ('op' in piece ? piece.op : piece.of);

/** Whether two pieces with this text may have different values on the same view. */
export const hasArbitraryPick = (piece: Piece): boolean =>
  piecesOf(piece).some((each) => ['anyPointOf', 'minimiser'].includes(kindOf(each)));

/** Whether a term is a function of these lists alone: it makes no arbitrary pick, and uses no other value. */
export function dependsOnlyOn(term: Term, source: 'view' | 'subset'): boolean {
  const foreign = ['own', 'others', ...(source === 'view' ? [] : ['view'])];
  // The length of `view` or of `others` is shown between bars.
  const usesLength = (source === 'view' ? /\|others\|/ : /\|/).test(show(term));
  return !usesLength && !hasArbitraryPick(term) && piecesOf(term).every((piece) => !foreign.includes(kindOf(piece)));
}

/** A piece as a model would write it. Two pieces with one text are the same. */
export function show(piece: Piece): string {
  const args = argumentsOf(piece).map(show);
  const call = (name: string, ...counts: Formula[]): string =>
    `${name}(${[...args, ...counts.map(showFormula)].join(', ')})`;
  if ('op' in piece) {
    if (piece.op === 'own') return 'own';
    if ('count' in piece) return call(piece.op, piece.count);
    return 'axis' in piece ? call(piece.op, piece.axis) : call(piece.op);
  }
  switch (piece.of) {
    case 'view':
    case 'others':
    case 'subset':
      return piece.of;
    case 'values':
      return `[${args.join(', ')}]`;
    case 'joined':
      return call('concat');
    case 'trimmed':
      return call('withoutExtremes', piece.low, piece.high);
    case 'spaced':
      return call('everyNth', piece.step);
    case 'survivors':
      return call('withoutFurthestPairs', piece.pairs);
    case 'coordinate':
      return `coordinate(${args[0]}, ${piece.axis})`;
    case 'subsets':
      return `mapSubsets(${args[0]}, ${showFormula(piece.subset.size)}, ${args[1]})`;
  }
}
