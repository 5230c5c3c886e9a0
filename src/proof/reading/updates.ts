// The checker reads a model by running its updates on opaque values. If an update never looks into
// its view, one call gives its term for views of every size. Otherwise it is called once for each
// size that a view can have, which needs a fixed n.
import { range } from '../../exact/combinatorics.js';
import { all, ALWAYS, holdsAt, named, type Condition } from '../../exact/formula.js';
import { freeSizesOf, hasFreeSizes, Unprovable } from '../../guard/free-sizes.js';
import { ModelError } from '../../guard/model-error.js';
import type { Params } from '../../kernel/params.js';
import type { Turn, Update } from '../../protocol/rounds/protocol.js';
import { anonymousTemplate, generalTemplate } from '../../protocol/rounds/templates/anonymous.js';
import type { Template } from '../../protocol/rounds/templates/template.js';
import type { ValueSort } from '../../spaces/euclidean/expression.js';
import { LENGTHS } from '../../spaces/euclidean/list.js';
import { alongAxis, ANY_DIMENSION } from '../../spaces/euclidean/space.js';
import { termOf, type Source } from './lift.js';
import type { Term } from './term.js';

/** The lengths of `view` and of `others`. */
export interface Lengths {
  readonly view: number;
  readonly others: number;
}

/** What an update does with some of its views. */
export interface Branch {
  /** Absent if it is for views of every size. */
  readonly lengths?: Lengths;
  /** Absent if the process is stuck, or if the result is beyond the terms. */
  readonly term?: Term;
  readonly sort?: ValueSort;
  readonly stuck?: string;
  /** What must hold of the counts, for the update to have this term. */
  readonly demands: Condition;
}

type Code = Update<unknown, unknown>;

function branchOf({ result, stuck }: Template, ownSlot: number, sources: readonly Source[]): Branch {
  return { stuck, sort: result?.sort, term: result && termOf(result, ownSlot, sources), demands: ALWAYS };
}

function generalBranch(code: Code, sort: ValueSort, params: Params, hasOwnAxis: boolean): Branch {
  const read = (): Branch => {
    const template = generalTemplate(code, sort, freeSizesOf(params).d ? ANY_DIMENSION : params.d);
    return { ...branchOf(template, 0, []), demands: all(...template.demands) };
  };
  return hasOwnAxis ? alongAxis(named('axis'), read) : read();
}

function branchAt(code: Code, sort: ValueSort, { d }: Params, lengths: Lengths): Branch {
  const { view, others } = lengths;
  const sources: Source[] = [
    { list: { of: 'view' }, slots: range(view) },
    { list: { of: 'others' }, slots: range(others).map((at) => view + at) },
  ];
  const template = anonymousTemplate(code, { sort, dim: d, size: view, others });
  return { ...branchOf(template, view + others, sources), lengths };
}

/**
 * The branches of an update. `possible` lists the lengths that a view can have, and is called only
 * at a fixed size. Throws `Unprovable` if the update cannot be read.
 */
export function branchesOf(
  code: Code,
  sort: ValueSort,
  params: Params,
  { hasOwnAxis, possible }: { hasOwnAxis: boolean; possible: () => Lengths[] },
): Branch[] {
  if (hasFreeSizes(params)) return [generalBranch(code, sort, params, hasOwnAxis)];
  try {
    const branch = generalBranch(code, sort, params, false);
    const isMet = ({ view, others }: Lengths): boolean =>
      holdsAt(branch.demands, { [LENGTHS.view]: view, [LENGTHS.others]: others });
    if (branch.term && possible().every(isMet)) return [{ ...branch, demands: ALWAYS }];
  } catch (error) {
    // A real mistake shows again on a real list.
    if (!(error instanceof Unprovable || error instanceof ModelError)) throw error;
  }
  return possible().map((lengths) => branchAt(code, sort, params, lengths));
}

/** One update, and then another in a round with no messages. */
export const thenLocally =
  (code: Code, local: Code): Code =>
  (view, turn) => {
    const next = { own: { value: code(view, turn) }, others: { value: Object.freeze([]) } };
    return local(Object.freeze([]), Object.create(turn, next) as Turn<unknown>);
  };
