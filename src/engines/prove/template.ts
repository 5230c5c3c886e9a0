import { range } from '../../exact/combinatorics.js';
import { ModelError } from '../../kernel/errors.js';
import type { Turn, Update } from '../../protocol/rounds/protocol.js';
import { Stuck } from '../../spaces/choice.js';
import { withEvaluator } from '../../spaces/euclidean/space.js';
import { handleOf, leaf, nodeOf, type Node, type Sort } from '../../spaces/euclidean/term.js';
import { Terms } from './terms.js';

/** The model does something that the prover cannot follow. The message says what. */
export class Unprovable extends Error {}

/** What an update is handed: it can tell nothing else about its values. */
export interface Arity {
  readonly sort: Sort;
  readonly dim: number;
  readonly size: number;
  readonly others: number;
}

/** An update as an expression. Its leaves are slots: the view, then the view without the own value, then the own value. */
export type Template = { readonly result: Node; readonly stuck?: undefined } | { readonly stuck: string; readonly result?: undefined };

function unfold(update: Update<unknown, unknown>, { sort, dim, size, others }: Arity): Template {
  const slot = (k: number): unknown => handleOf(leaf(sort, dim, k));
  // The model may catch what is thrown, so the reason is kept here too.
  let blind: Unprovable | undefined;
  const refuse = (what: string): never => {
    throw (blind ??= new Unprovable(`its update ${what}`));
  };
  const turn: Turn<unknown> = {
    get own() {
      return slot(size + others);
    },
    others: range(others).map((k) => slot(size + k)),
    get self() {
      return refuse("reads the process's number");
    },
    get senders() {
      return refuse('reads who sent each value');
    },
    choose: () => refuse('calls `choose`'),
  };
  try {
    const result = withEvaluator(() => refuse('reads the coordinates of a value'), () => update(range(size).map(slot), turn));
    if (!blind) return { result: nodeOf(result, dim) };
  } catch (error) {
    if (!blind && !(error instanceof Stuck)) throw error;
    if (!blind) return { stuck: (error as Stuck).message };
  }
  throw blind;
}

/** A swap and a rotation of the slots from `start` on, which together generate every reordering of them. */
function reorderings(start: number, count: number): ((k: number) => number)[] {
  const isIn = (k: number): boolean => k >= start && k < start + count;
  const swap = (k: number): number => (k === start ? k + 1 : k === start + 1 ? start : k);
  return count < 2 ? [] : [swap, (k) => (isIn(k) ? start + ((k - start + 1) % count) : k)];
}

/** Runs an update on opaque values. Views are enumerated up to symmetry, so the result must not depend on their order. */
export function templateOf(update: Update<unknown, unknown>, arity: Arity): Template {
  const [template, again] = [unfold(update, arity), unfold(update, arity)];
  const terms = new Terms();
  const renamed = ({ result }: Template, move = (k: number): number => k): Node | undefined =>
    result && terms.instantiate(result, ({ sort, dim, k }) => terms.leaf(sort, dim, move(k)), '');
  const original = renamed(template);
  if (renamed(again) !== original) throw new ModelError('An update is not deterministic: it gave two results for one view.');
  const moves = [...reorderings(0, arity.size), ...reorderings(arity.size, arity.others)];
  if (moves.some((move) => renamed(template, move) !== original)) throw new Unprovable('its update depends on the order of the view');
  return template;
}
