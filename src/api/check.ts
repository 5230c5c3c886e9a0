import { checkerFor, type Task } from '../engines/engine.js';
import { DEFAULT_OUT } from '../files/save.js';
import { Budget, type Stats } from '../kernel/budget.js';
import { OutOfBudget, UsageError } from '../kernel/errors.js';
import type { Model, Part } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import { weakest, type Assumption, type Finding, type Verdict } from '../kernel/verdict.js';
import { listed } from '../kernel/words.js';
import { saveTrace } from '../trace/trace.js';
import { loadModel } from './catalogue.js';
import { instanceOf, instances, type CheckOptions } from './options.js';
import { shownParams } from './params.js';
import { confirmRun } from './runs.js';

export type { CheckOptions };

export interface PropertyResult {
  readonly property: string;
  readonly verdict: Verdict;
  /** What was covered; for `inconclusive`, why, and what to try. */
  readonly scope: string;
  /** The end of the scope, where several properties share it. */
  readonly covers?: string;
  readonly assumes: readonly Assumption[];
  readonly notes?: readonly string[];
  /** The path of the saved trace. */
  readonly counterexample?: string;
  /** The counterexample in plain words, a line at a time. */
  readonly story?: readonly string[];
}

export interface CheckResult {
  readonly model: string;
  readonly params: Partial<Params>;
  /** The weakest of the results' verdicts. */
  readonly verdict: Verdict;
  readonly results: readonly PropertyResult[];
  /** Remarks on the files that were read. */
  readonly notes?: readonly string[];
  readonly stats: Stats;
}

/** A finding, and the instance that it is about. */
interface Located {
  readonly finding: Finding;
  readonly params: Params;
}

function selected(model: Model, offered: readonly string[], property: CheckOptions['property']): string[] {
  const names = [...new Set([property ?? offered].flat())];
  const unknown = names.find((name) => !offered.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`${model.name} has no property "${unknown}"; it has ${listed([...new Set(offered)])}.`);
  if (names.length === 0) throw new UsageError('There is no property to check.');
  return names;
}

async function decide(part: Part, task: Task): Promise<Finding[]> {
  const findings: Finding[] = [];
  let scope = 'the engine gave no verdict';
  try {
    for await (const finding of (await checkerFor(part))(part, task)) findings.push(finding);
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
    scope = error.message;
  }
  return task.properties.map(
    (property) =>
      findings.find((finding) => finding.property === property) ?? { property, verdict: 'inconclusive', scope },
  );
}

/** One text if every network has the same, and otherwise each under its network's name. */
function byNetwork(shown: readonly Located[], networks: number, textOf: (finding: Finding) => string): string {
  const texts = shown.map(({ finding }) => textOf(finding));
  if (texts.length === networks && new Set(texts).size === 1) return texts[0];
  return shown.map(({ params }, at) => `${params.network}hronous network: ${texts[at]}`).join('; ');
}

/** One result from the findings for each network. */
function report(model: Model, found: readonly Located[], out: string): PropertyResult {
  const verdict = weakest(found.map(({ finding }) => finding.verdict));
  const telling = found.filter(({ finding }) => verdict === 'bounded' || finding.verdict === verdict);
  const shown = verdict === 'violated' ? telling.slice(0, 1) : telling;
  const notes = [...new Set(shown.flatMap(({ finding }) => finding.notes ?? []))];
  const assumptions = shown.flatMap(({ finding }) => finding.assumes ?? []);
  const [{ finding, params }] = shown;
  const scope = byNetwork(shown, found.length, (each) => each.scope);
  const covers = shown.every((each) => each.finding.covers)
    ? shown.map((each) => each.finding.covers).join('; and ')
    : undefined;
  const result = {
    property: finding.property,
    verdict,
    scope: covers ? `${scope}, ${covers}` : scope,
    ...(covers && { covers }),
    assumes: [...new Map(assumptions.map((each) => [`${each.name} ${each.statement}`, each])).values()],
    ...(notes.length > 0 && { notes }),
  };
  if (finding.verdict !== 'violated') return result;
  const { trace, story } = confirmRun(model, params, finding.property, finding.run);
  return { ...result, counterexample: saveTrace(trace, out), story };
}

/** Checks a model's properties at one instance. Each counterexample is replayed and saved before it is reported. */
export async function check(named: Model | string, options: CheckOptions = {}): Promise<CheckResult> {
  const budget = new Budget(options);
  const model = await loadModel(named);
  const notes: string[] = [];
  const { params: asked, inputs } = await instanceOf(model, { ...options, onNote: (note) => notes.push(note) });
  const { engine = 'auto', reduction = 'auto', seed = 0, runs, faulty, out = DEFAULT_OUT } = options;
  const parts = instances(model, asked, faulty).flatMap((params) =>
    model.parts(params).map((part) => ({ part, params })),
  );
  const names = selected(
    model,
    parts.flatMap(({ part }) => part.properties),
    options.property,
  );

  const found: Located[] = [];
  const isOpen = (name: string): boolean =>
    !found.some(({ finding }) => finding.property === name && finding.verdict === 'violated');
  for (const { part, params } of parts) {
    const properties = names.filter((name) => part.properties.includes(name) && isOpen(name));
    if (properties.length === 0) continue;
    const findings = await decide(part, { params, properties, engine, reduction, seed, runs, faulty, inputs, budget });
    found.push(...findings.map((finding) => ({ finding, params })));
  }
  const results = names.map((name) =>
    report(
      model,
      found.filter(({ finding }) => finding.property === name),
      out,
    ),
  );
  const verdict = weakest(results.map((result) => result.verdict));
  return {
    model: model.name,
    params: shownParams(model, asked),
    verdict,
    results,
    ...(notes.length > 0 && { notes }),
    stats: budget.stats,
  };
}
