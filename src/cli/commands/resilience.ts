import type { Command } from 'commander';
import type { Outside, ResilienceOptions, ResilienceResult } from '../../api/resilience-result.js';
import { capitalised, listed } from '../../kernel/words.js';
import { integer, several, withBudget, withFlags, withJson, withOut, withSizes } from '../flags.js';
import { EXIT, show, showNotes, showParams, showStats, withProgress, wrapped } from '../terminal.js';
import { heading, showAssumptions } from './check.js';

function showOutside({ params, property, verdict, scope, counterexample, notes = [] }: Outside): string[] {
  const outcome = counterexample ? `${property} is violated` : `${property} is ${verdict}: ${scope}`;
  return [
    ...wrapped(outcome, `  ${showParams(params)}: `),
    ...(counterexample ? [`    Replayed exactly, and saved as ${counterexample}`] : []),
    ...notes.flatMap((note) => wrapped(note, '    ')),
  ];
}

function showProved({ condition, results }: ResilienceResult): string[] {
  const namesWith = (wanted: string): string[] =>
    results.flatMap(({ property, verdict }) => (verdict === wanted ? property : []));
  const [proved, bounded] = [namesWith('proved'), namesWith('bounded')];
  const boundedScope = results.find(({ verdict }) => verdict === 'bounded')?.scope;
  return [
    `  ${condition}`,
    '',
    ...(proved.length > 0 ? wrapped(`Proved at every such size, and checked: ${listed(proved)}.`) : []),
    ...(bounded.length > 0 ? wrapped(`Only bounded: ${listed(bounded)}, ${boundedScope}.`) : []),
  ];
}

function render(result: ResilienceResult): string[] {
  const { verdict, condition, tight, scope, results, outside, bounds, notes, stats } = result;
  const tightness = tight ? 'tight' : 'not shown to be tight';
  return [
    heading(result),
    '',
    ...(condition ? showProved(result) : wrapped(`No condition was proved: ${scope}.`)),
    ...(outside.length > 0 ? ['', condition ? 'Just outside:' : 'There:', ...outside.flatMap(showOutside)] : []),
    ...bounds.flatMap((bound) => ['', ...wrapped(`${capitalised(bound.scope)}.`), `Saved as ${bound.certificate}`]),
    ...(condition ? ['', ...wrapped(`The condition is ${tightness}: ${scope}.`)] : []),
    ...showAssumptions(results.flatMap(({ assumes }) => assumes)),
    ...showNotes(notes),
    '',
    `${condition ? `${verdict} for ${condition}, ${tightness}` : verdict} (${showStats(stats)})`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('resilience')
    .description('the weakest condition on the sizes under which the properties are proved')
    .argument('<model>', 'a built-in model, or a file');
  withFlags(command, withSizes)
    .option('--space <space>', 'euclidean:D or box:D')
    .option('--network <kind>', 'sync or async (default: both)')
    .option('--variant <name>', 'a named variant of the model')
    .option('--property <name>', 'only this property; may be repeated', several)
    .option('--seed <number>', 'the seed of the search for violations (default: 0)', integer('seed'));
  // The condition is one on n. The flag is still read, so that the function can say so.
  command.options.find(({ long }) => long === '--n')!.hideHelp();
  withFlags(command, withBudget, withOut, withJson).action(
    async (model: string, { json, ...options }: ResilienceOptions & { json?: boolean }) => {
      const { resilience } = await import('../../api/resilience.js');
      const result = await withProgress((controls) => resilience(model, { ...options, ...controls }));
      show(result, json, render);
      process.exitCode = EXIT[result.verdict];
    },
  );
}
