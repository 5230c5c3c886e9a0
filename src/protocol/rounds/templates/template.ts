// This folder turns a model's code into expressions that can be reasoned about for all real values.
// The provers and the proof checker read a model through it.
//
//   template.ts   runs an update on opaque values, and checks that the result can stand for it
//   terms.ts      keeps one copy of each expression, up to the order of its arguments
//   anonymous.ts  does so for a complete graph, where an update must treat all processes alike
//
// A template is the expression that an update returns when its values are slots. For example,
// `(view) => space.barycenter(space.safeArea(view, 1))` on a view of four values has the template
// barycenter(safe(x0, x1, x2, x3)). Code that cannot look into its values takes the same branches
// whatever they are, so that one call shows what it computes from all of them.
//
// Every `proved` rests on that, so each way to look is guarded. Reading coordinates is refused.
// Chance, state that survives a call, and comparing values with `===` are mistakes in the model.
import { notDeterministic, withoutChance } from '../../../guard/blame.js';
import { refuse, unlessRefused, unprovable, type Unprovable } from '../../../guard/free-sizes.js';
import { ModelError } from '../../../guard/model-error.js';
import type { Place } from '../../../guard/place.js';
import { Stuck } from '../../../spaces/choice.js';
import type { Expression, Point, Region, ValueSort } from '../../../spaces/euclidean/expression.js';
import { EFFORT, requireNoIdentityTest } from '../../../spaces/euclidean/identity.js';
import { callOn } from '../../../spaces/euclidean/opaque.js';
import { withEvaluator } from '../../../spaces/euclidean/space.js';
import { AN_UPDATE } from '../turn.js';
import { Terms } from './terms.js';

export const unprovableUpdate = (deed: string, place: Place | undefined): Unprovable =>
  unprovable(`its update ${deed}`, place);

/**
 * Ends the call, because the update does something that no template can show, such as "calls
 * `choose`".
 */
export type Refuse = (deed: string) => never;

/** A model's update, and how one kind of model calls it. */
export interface OpaqueUpdate {
  /** The model's own function, at which a mistake is reported. */
  readonly code: unknown;
  readonly dim: number;
  /** The sort that the result must have, if only one will do. */
  readonly gives?: ValueSort;
  /** What a model of this kind can use in place of comparing values by identity. */
  readonly insteadOfIdentity: string;
  /**
   * Whether the prover bounds each arbitrary pick by itself, and never relies on two being the same
   * point. Then a comparison of templates need not tell apart two picks with the same arguments.
   */
  readonly boundsPicksAlone: boolean;
  /** Arranges the values as a view and a turn, and calls the update. */
  call(values: (Point | Region)[], refuse: Refuse): unknown;
}

/** What an update returns, as an expression, or else why the process is stuck. */
export type Template =
  { readonly result: Expression; readonly stuck?: undefined } | { readonly stuck: string; readonly result?: undefined };

/**
 * Calls an update once, on these leaves. Throws `Unprovable` if it does anything that is refused.
 */
export function unfold(update: OpaqueUpdate, leaves: readonly Expression[]): Template {
  const refuseUpdate: Refuse = (deed) => refuse(`its update ${deed}`);
  const call = (): Expression =>
    callOn(leaves, (values) => update.call(values, refuseUpdate), update.dim, update.gives);
  const blindly = (): Expression => withEvaluator(() => refuseUpdate('reads the coordinates of a value'), call);
  try {
    return { result: unlessRefused(() => withoutChance(AN_UPDATE, blindly)) };
  } catch (error) {
    if (error instanceof Stuck) return { stuck: error.message };
    throw error instanceof ModelError ? error.within(update.code) : error;
  }
}

/** Gives each slot a new number. */
type Renumbering = (k: number) => number;

/** Maps two templates to one object exactly when they are the same expression, or both stuck. */
function normalForms({ boundsPicksAlone }: OpaqueUpdate): (template: Template, renumber?: Renumbering) => unknown {
  const terms = new Terms();
  const owner = boundsPicksAlone ? undefined : 'the process';
  return ({ result }, renumber = (k) => k) =>
    result && terms.instantiate(result, (slot) => terms.kept({ ...slot, k: renumber(slot.k) }), owner);
}

/**
 * The template of an update over `slots`, which are numbered from 0. Throws a `ModelError` if a
 * second call gives another, or if the update compares values by identity, which is tested with
 * this `effort`.
 */
export function templateOf(update: OpaqueUpdate, slots: readonly Expression[], effort: number = EFFORT.full): Template {
  const [template, again] = [unfold(update, slots), unfold(update, slots)];
  const normalForm = normalForms(update);
  if (normalForm(template) !== normalForm(again)) throw notDeterministic(AN_UPDATE, update.code);
  requireNoIdentityTest(update.code, () => unfold(update, slots).result, update.insteadOfIdentity, effort);
  return template;
}

/**
 * A swap and a rotation of `count` slots from `start` on. Together they generate every reordering
 * of those.
 */
function reorderings(start: number, count: number): Renumbering[] {
  if (count < 2) return [];
  const isAmongFirst = (length: number, k: number): boolean => k >= start && k < start + length;
  const rotation =
    (length: number): Renumbering =>
    (k) =>
      isAmongFirst(length, k) ? start + ((k - start + 1) % length) : k;
  return [rotation(2), rotation(count)];
}

/** Whether a template is the same for every order of the `count` slots from `start` on. */
export function ignoresOrder(update: OpaqueUpdate, template: Template, start: number, count: number): boolean {
  const normalForm = normalForms(update);
  const original = normalForm(template);
  return reorderings(start, count).every((renumber) => normalForm(template, renumber) === original);
}
