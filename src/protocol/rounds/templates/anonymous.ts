// The template of an update on a complete graph. Views are listed only up to a renaming of the
// processes, so the update must be anonymous: it may depend on the values that it gets, but not on
// whose turn it is, who sent them or in which order they stand.
import type { Condition } from '../../../exact/formula.js';
import { placeOfCode } from '../../../guard/place.js';
import { expressionOf, subexpressions, type Expression, type ValueSort } from '../../../spaces/euclidean/expression.js';
import { slots } from '../../../spaces/euclidean/opaque.js';
import { opaqueList, opaqueListIn, withDemands } from '../../../spaces/euclidean/opaque-list.js';
import { simplex } from '../../../spaces/euclidean/values.js';
import type { Turn, Update } from '../protocol.js';
import { callUpdate } from '../turn.js';
import {
  ignoresOrder,
  templateOf,
  unfold,
  unprovableUpdate,
  type OpaqueUpdate,
  type Refuse,
  type Template,
} from './template.js';

/** All that an anonymous update can tell about its values. */
export interface Arity {
  readonly sort: ValueSort;
  readonly dim: number;
  /** The number of values in the view. */
  readonly size: number;
  /** The number of those that come from other processes. */
  readonly others: number;
}

const INSTEAD_OF_IDENTITY = '`turn.others`, `space.sorted` or `space.coordinates`';

const anonymousTurn = (own: unknown, others: unknown[], refuse: Refuse): Turn<unknown> => ({
  get own() {
    return own;
  },
  others: opaqueListIn(others) ? others : Object.freeze(others),
  get self() {
    return refuse("reads the process's number");
  },
  get senders() {
    return refuse('reads who sent each value');
  },
  choose: () => refuse('calls `choose`'),
});

/**
 * A cost is part of the update, though nothing calls it until a run does. So it too must not ask
 * whose turn it is.
 */
function tryCosts(result: Expression): void {
  for (const { cost, dim } of subexpressions([result])) {
    if (!cost) continue;
    for (const corner of simplex(Math.max(1, dim))) {
      try {
        cost.at(corner);
      } catch {
        // The cost need not be defined there, and a refusal is remembered.
      }
    }
  }
}

/**
 * The slots of the template are the view, then the view without the own value, then the own value.
 * Throws `Unprovable` unless the update is anonymous.
 */
export function anonymousTemplate(code: Update<unknown, unknown>, { sort, dim, size, others }: Arity): Template {
  const update: OpaqueUpdate = {
    code,
    dim,
    insteadOfIdentity: INSTEAD_OF_IDENTITY,
    boundsPicksAlone: false,
    call(values, refuse) {
      const turn = anonymousTurn(values.at(-1), values.slice(size, -1), refuse);
      const result = callUpdate(code, values.slice(0, size), turn);
      tryCosts(expressionOf(result, dim));
      return result;
    },
  };
  const template = templateOf(update, slots(sort, dim, size + others + 1));
  const isSymmetric = ignoresOrder(update, template, 0, size) && ignoresOrder(update, template, size, others);
  if (!isSymmetric) throw unprovableUpdate('depends on the order of the view', placeOfCode(code));
  return template;
}

/** What an update computes from a view of any size, provided that the counts meet the `demands` of its operations. */
export type GeneralTemplate = Template & { readonly demands: readonly Condition[] };

/** The only slot is the own value. Throws `Unprovable` if the update looks into its view at all. */
export function generalTemplate(code: Update<unknown, unknown>, sort: ValueSort, dim: number): GeneralTemplate {
  const update: OpaqueUpdate = {
    code,
    dim,
    insteadOfIdentity: INSTEAD_OF_IDENTITY,
    boundsPicksAlone: false,
    call([own], refuse) {
      const [view, others] = (['view', 'others'] as const).map((of) => opaqueList({ list: { of }, sort, dim }));
      const result = callUpdate(code, view, anonymousTurn(own, others, refuse));
      tryCosts(expressionOf(result, dim));
      return result;
    },
  };
  const own = slots(sort, dim, 1);
  // The guards call the update many times, and one call's demands are enough.
  withDemands(() => templateOf(update, own));
  const { result, demands } = withDemands(() => unfold(update, own));
  return { ...result, demands };
}
