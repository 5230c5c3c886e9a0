// This folder holds Helly's commands as functions, a file for each: `check`, `bound`, `graph`,
// `space`, `rate`, `resilience`, `replay`, `init`, `list`, and the assertions for tests. Each takes
// options as a user gives them and returns plain data. None prints, and none starts a thread: `cli/`
// and `jobs/` do that.
//
// The commands share three groups of files.
// - Options: `admit-options.ts` tests their names and types, and `option-ranges.ts` their values.
//   `resolve-params.ts` fills in a model's parameters, and `idle-flags.ts` says which flags had no
//   effect.
// - Models: `catalogue.ts` finds one by its name (`built-in.ts`) or its file (`model-file.ts`).
// - Evidence: `confirm.ts` replays a run before it is believed, `confirm-proof.ts` rechecks a saved
//   proof, and `views/` draws a certificate or a proof.
//
// `check` has its steps in `decide.ts`. `all-sizes.ts`, `free-instance.ts` and `small-instances.ts` do
// the same with free sizes. `save-proof.ts` writes the derivations out, and `read-proof.ts` reads them.
import { DEFAULT_OUT } from '../files/save.js';
import { Budget } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import { weakest } from '../kernel/verdict.js';
import { loadModel } from './catalogue.js';
import { instances, type LocalCheckOptions } from './check-options.js';
import type { CheckQuestion, Piece, Decision } from './check-pieces.js';
import type { CheckResult } from './check-result.js';
import { conclude, decidePieces, piecesOf, questionOf } from './decide.js';
import {
  idleInAllSizes,
  idleInCheck,
  idleInSaving,
  idleInWork,
  notesOn,
  notesOnFields,
  requireObeyed,
} from './idle-flags.js';
import { shownParams } from './resolve-params.js';

export type { LocalCheckOptions };

/** What to say if `--faulty` names too many processes for one of the networks that would be checked. */
export function skippedNetwork(model: Model, { params, faulty }: CheckQuestion): string[] {
  const isSkipped = instances(model, params, faulty).length < instances(model, params).length;
  return isSkipped ? ['--faulty names more processes than ta, so only the synchronous network was checked.'] : [];
}

type DecideAll = (pieces: readonly Piece[], question: CheckQuestion, budget: Budget) => Promise<Decision[]>;

/** The results of a check, with the pieces and decisions behind them, and the flags that had no effect. */
interface Outcome extends Pick<CheckResult, 'params' | 'allSizes' | 'results'> {
  readonly pieces: readonly Piece[];
  readonly decisions: readonly Decision[];
  readonly notes: readonly string[];
}

async function atOneSize(
  model: Model,
  options: LocalCheckOptions,
  budget: Budget,
  decideAll: DecideAll,
): Promise<Outcome> {
  if (options.when !== undefined) throw new UsageError('--when needs --all-sizes.');
  const question = await questionOf(model, options);
  const plan = piecesOf(model, question);
  requireObeyed(model.name, plan.pieces, options);
  const decisions = await decideAll(plan.pieces, question, budget);
  const results = conclude(model, plan, decisions, options.out);
  const notes = [...skippedNetwork(model, question), ...notesOn(options, idleInCheck(plan.pieces, options, results))];
  return { params: shownParams(model, question.params), results, pieces: plan.pieces, decisions, notes };
}

async function atAllSizes(model: Model, options: LocalCheckOptions, budget: Budget): Promise<Outcome> {
  const outcome = await (await import('./all-sizes.js')).checkAllSizes(model, options, budget);
  return { ...outcome, notes: notesOn(options, idleInAllSizes(options, outcome.results)) };
}

/** Checks a model's properties. At one instance, `decideAll` may have the engines run elsewhere. */
export async function check(
  named: Model | string,
  options: LocalCheckOptions = {},
  decideAll: DecideAll = decidePieces,
): Promise<CheckResult> {
  const budget = new Budget(options);
  const model = await loadModel(named);
  const notes = notesOnFields(model);
  const onNote = (note: string): void => {
    notes.push(note);
    options.onNote?.(note);
  };
  const outcome = await (options.allSizes ? atAllSizes : atOneSize)(model, { ...options, onNote }, budget, decideAll);
  const { params, allSizes } = outcome;
  const about = { model: model.name, params, ...(allSizes && { allSizes }) };
  const where = { out: options.out ?? DEFAULT_OUT, faults: options.faulty?.length };
  const { results, unsaved } = options.saveProof
    ? await (await import('./save-proof.js')).withSavedProof({ ...about, results: outcome.results }, outcome, where)
    : { results: outcome.results, unsaved: undefined };
  notes.push(...outcome.notes, ...notesOn(options, idleInWork(budget), idleInSaving(results, unsaved)));
  return {
    ...about,
    verdict: weakest(results.map((result) => result.verdict)),
    results,
    ...(notes.length > 0 && { notes }),
    stats: budget.stats,
  };
}
