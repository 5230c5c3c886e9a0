import type { Command } from 'commander';
import type { CheckResult, PropertyResult } from '../../api/check-result.js';
import type { CheckOptions } from '../../jobs/check.js';
import type { Grounds, Assumption } from '../../kernel/verdict.js';
import { counted, listed, sizesText } from '../../kernel/words.js';
import {
  withAllSizes,
  withBudget,
  withFlags,
  withInstance,
  withJson,
  withOut,
  withSearch,
  withSizes,
} from '../flags.js';
import { EXIT, show, showNotes, showParams, showStats, withProgress, wrapped } from '../terminal.js';
import { notice, withWorkers } from '../workers.js';

function backingOf({ checkedBy, checkedFor, source }: Assumption): string {
  if (checkedFor === 'all sizes') return `Checked for all sizes by \`${checkedBy}\`.`;
  if (checkedFor) return `Checked only for some sizes, as by \`${checkedBy}\`.`;
  if (checkedBy) return `Checked by \`${checkedBy}\`.`;
  return source ? `Only cited (${source}).` : 'Not checked.';
}

export function showAssumptions(assumptions: readonly Assumption[]): string[] {
  // A counterexample to a claim about all sizes repeats the assumptions at its own size.
  const general = new Set(assumptions.flatMap(({ name, checkedFor }) => (checkedFor ? name : [])));
  const lines = assumptions
    .filter(({ name, checkedFor }) => checkedFor || !general.has(name))
    .map((each) => `${each.name}: ${each.statement}. ${backingOf(each)}`);
  return lines.length === 0 ? [] : ['', 'Assumed:', ...[...new Set(lines)].flatMap((line) => wrapped(line, '  - '))];
}

function showCounterexample({ property, story, counterexample }: PropertyResult): string[] {
  if (!story) return [];
  return [
    '',
    `A run that breaks ${property}:`,
    ...story.map((line) => `  ${line}`),
    `Replayed exactly, and saved as ${counterexample}`,
  ];
}

/** What the proofs rest on. */
function showEvidence(results: readonly PropertyResult[]): string[] {
  const namesWith = (wanted: Grounds): string[] =>
    results.flatMap(({ property, evidence, solverSteps }) => {
      const steps = solverSteps ? ` (${counted(solverSteps, 'step')})` : '';
      return evidence === wanted ? `${property}${steps}` : [];
    });
  const [checked, bySolver] = [namesWith('checked'), namesWith('solver')];
  const saved = results.find(({ proof }) => proof)?.proof;
  const sentences = [
    ...(checked.length > 0
      ? [
          `The proof checker accepted ${checked.length === results.length ? 'every step' : `every step of ${listed(checked)}`}.`,
        ]
      : []),
    ...(bySolver.length > 0 ? [`Resting on Z3's word: ${listed(bySolver)}.`] : []),
  ];
  return [
    ...(sentences.length > 0 ? ['', ...wrapped(sentences.join(' '))] : []),
    ...(saved ? [`Saved as ${saved}`] : []),
  ];
}

/** `mine at n=4, f=1`, or `mine for every n > 3f`. */
export function heading({ model, params, allSizes }: Pick<CheckResult, 'model' | 'params' | 'allSizes'>): string {
  const fixed = showParams(params);
  return [model, ...(fixed ? [`at ${fixed}`] : []), ...(allSizes ? [`for ${sizesText(allSizes, params.n)}`] : [])].join(
    ' ',
  );
}

function render({ model, params, allSizes, verdict, results, notes: remarks = [], stats }: CheckResult): string[] {
  const width = Math.max(...results.map(({ property }) => property.length));
  const verdictWidth = Math.max(...results.map((result) => result.verdict.length));
  const notes = [...new Set([...remarks, ...results.flatMap((result) => result.notes ?? [])])];
  // If all the proofs cover the same, that is said once, below the table.
  const distinct = [...new Set(results.flatMap(({ covers }) => covers ?? []))];
  const covered =
    distinct.length === 1 && results.every((result) => result.covers || result.verdict !== 'proved') ? distinct : [];
  const ownScope = ({ scope, covers }: PropertyResult): string =>
    covers && covered.length > 0 ? scope.slice(0, -`, ${covers}`.length) : scope;
  return [
    heading({ model, params, allSizes }),
    '',
    ...results.flatMap((result, at) => {
      const isRepeat = at > 0 && result.verdict !== 'violated' && result.scope === results[at - 1].scope;
      const prefix = `  ${result.property.padEnd(width)}  ${result.verdict.padEnd(verdictWidth)}  `;
      return wrapped(isRepeat ? 'the same' : ownScope(result), prefix);
    }),
    ...covered.flatMap((covers) => [
      '',
      ...wrapped(`${verdict === 'proved' ? 'Proved' : 'What is proved holds'} ${covers}.`),
    ]),
    ...showEvidence(results),
    ...showAssumptions(results.flatMap(({ assumes }) => assumes)),
    ...showNotes(notes),
    ...results.flatMap(showCounterexample),
    '',
    `${verdict} (${showStats(stats)})`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description("check a model's properties")
    .argument('<model>', 'a built-in model, or a file such as mine.ts');
  withFlags(command, withSizes, withAllSizes, withInstance, withSearch).option(
    '--save-proof',
    'save the derivation of what is proved, for `helly replay`',
  );
  withFlags(command, withBudget, withWorkers, withOut, withJson).action(
    async (model: string, { json, ...options }: CheckOptions & { json?: boolean }) => {
      const { check } = await import('../../jobs/check.js');
      const result = await withProgress((controls) => check(model, { ...options, ...controls, onNotice: notice }));
      show(result, json, render);
      process.exitCode = EXIT[result.verdict];
    },
  );
}
