// A check goes through four steps. `questionOf` reads the options into plain data. `piecesOf` splits
// the question by network and part. `decidePieces` has an engine decide each piece. `conclude` joins
// the findings for each property, and replays and saves each counterexample.
import { checkerFor } from '../engines/checker-for.js';
import type { Task } from '../engines/shared/task.js';
import { DEFAULT_OUT } from '../files/save.js';
import { watched } from '../guard/watch.js';
import { Budget } from '../kernel/budget.js';
import { OutOfBudget, UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import { weakest, weakestGrounds, type Finding } from '../kernel/verdict.js';
import { listed } from '../kernel/words.js';
import { saveTrace } from '../trace/trace.js';
import { instanceOf, instances, type LocalCheckOptions } from './check-options.js';
import type { CheckQuestion, Piece, Decision, Decider } from './check-pieces.js';
import type { PropertyResult } from './check-result.js';
import { confirmRun } from './confirm.js';

/** A finding, and the instance that it is about. */
interface Located {
  readonly finding: Finding;
  readonly params: Params;
}

/** The properties that are asked for, of those that the model has. */
export function selected(
  model: Model,
  available: readonly string[],
  property: LocalCheckOptions['property'],
): string[] {
  const names = [...new Set([property ?? available].flat())];
  const unknown = names.find((name) => !available.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`${model.name} has no property "${unknown}"; it has ${listed([...new Set(available)])}.`);
  if (names.length === 0) throw new UsageError('There is no property to check.');
  return names;
}

export async function questionOf(model: Model, options: LocalCheckOptions): Promise<CheckQuestion> {
  const { engine = 'auto', reduction = 'auto', seed = 0, runs, faulty, property, saveProof } = options;
  return {
    ...(await instanceOf(model, options)),
    property,
    engine,
    reduction,
    seed,
    runs,
    faulty,
    ...(saveProof && { saveProof }),
  };
}

export function piecesOf(model: Model, question: CheckQuestion): { names: string[]; pieces: Piece[] } {
  const parts = instances(model, question.params, question.faulty).flatMap((params) =>
    model.parts(params).map((part) => ({ part, params })),
  );
  if (parts.length === 0)
    throw new UsageError(`${model.name} sets its own network, and these flags ask for the other kind.`);
  const available = parts.flatMap(({ part }) => part.properties);
  const names = selected(model, available, question.property);
  const pieces = parts.map(({ part, params }, at) => ({
    at,
    part,
    params,
    properties: names.filter((name) => part.properties.includes(name)),
  }));
  return { names, pieces };
}

export function taskOf({ params, properties }: Piece, question: CheckQuestion, budget: Budget): Task {
  const { property: _, ...search } = question;
  return { ...search, params, properties, budget };
}

/** Runs the piece's engine on this thread. */
export const decide: Decider = async (piece, question, budget) => {
  const findings: Finding[] = [];
  try {
    const checker = await checkerFor(piece.part);
    if (piece.part.prepare) await watched(piece.part, async () => piece.part.prepare!());
    await watched(piece.part, async () => {
      for await (const finding of checker(piece.part, taskOf(piece, question, budget))) findings.push(finding);
    });
    return { findings };
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
    return { findings, stopped: error.message };
  }
};

/** A decision for each piece, in order. A property that one piece breaks is not asked of the later ones. */
export async function decidePieces(
  pieces: readonly Piece[],
  question: CheckQuestion,
  budget: Budget,
  decider = decide,
): Promise<Decision[]> {
  const decisions: Decision[] = [];
  const broken = new Set<string>();
  for (const piece of pieces) {
    const properties = piece.properties.filter((name) => !broken.has(name));
    const isSettled = properties.length === 0;
    const decision = isSettled ? { findings: [] } : await decider({ ...piece, properties }, question, budget);
    for (const { property, verdict } of decision.findings) if (verdict === 'violated') broken.add(property);
    decisions.push(decision);
  }
  return decisions;
}

/** One text if every network has the same, and otherwise each under its network's name. */
function byNetwork(shown: readonly Located[], networks: number, textOf: (finding: Finding) => string): string {
  const texts = shown.map(({ finding }) => textOf(finding));
  if (texts.length >= networks && new Set(texts).size === 1) return texts[0];
  return shown.map(({ params }, at) => `${params.network}hronous network: ${texts[at]}`).join('; ');
}

/** One result from the findings for each network. */
function report(model: Model, found: readonly Located[], networks: number, out: string): PropertyResult {
  const verdict = weakest(found.map(({ finding }) => finding.verdict));
  // A result is explained by the findings that have its verdict. A bounded one also says what was proved.
  const telling = found.filter(({ finding }) => verdict === 'bounded' || finding.verdict === verdict);
  const shown = verdict === 'violated' ? telling.slice(0, 1) : telling;
  const notes = [...new Set(shown.flatMap(({ finding }) => finding.notes ?? []))];
  const assumptions = shown.flatMap(({ finding }) => finding.assumes ?? []);
  const [{ finding, params }] = shown;
  const scope = byNetwork(shown, networks, (each) => each.scope);
  const covers = shown.every((each) => each.finding.covers)
    ? shown.map((each) => each.finding.covers).join('; and ')
    : undefined;
  const solverSteps = shown.reduce((sum, each) => sum + (each.finding.solverSteps ?? 0), 0);
  const result = {
    property: finding.property,
    verdict,
    ...(verdict === 'proved' && { evidence: weakestGrounds(shown.map((each) => each.finding.evidence)) }),
    ...(verdict === 'proved' && solverSteps > 0 && { solverSteps }),
    scope: covers ? `${scope}, ${covers}` : scope,
    ...(covers && { covers }),
    assumes: [...new Map(assumptions.map((each) => [`${each.name} ${each.statement}`, each])).values()],
    ...(notes.length > 0 && { notes }),
  };
  if (finding.verdict !== 'violated') return result;
  const { trace, story } = confirmRun(model, params, finding.property, finding.run);
  return { ...result, counterexample: saveTrace(trace, out), story };
}

/**
 * The result for each property. Wherever the decisions were made, each counterexample is replayed
 * here, and saved.
 */
export function conclude(
  model: Model,
  { names, pieces }: { readonly names: readonly string[]; readonly pieces: readonly Piece[] },
  decisions: readonly Decision[],
  out = DEFAULT_OUT,
): PropertyResult[] {
  const networks = new Set(pieces.map(({ params }) => params.network)).size;
  return names.map((property) => {
    const found = pieces
      .filter(({ properties }) => properties.includes(property))
      .map(({ at, params }): Located => {
        const { findings = [], stopped = 'the engine gave no verdict' } = decisions[at] ?? {};
        const finding = findings.find((each) => each.property === property);
        return { params, finding: finding ?? { property, verdict: 'inconclusive', scope: stopped } };
      });
    return report(model, found, networks, out);
  });
}
