import type { Command } from 'commander';
import type { BoundOptions, BoundResult } from '../../api/bound.js';
import { SETTINGS } from '../../bounds/settings.js';
import { LIMITS } from '../../kernel/limits.js';
import { capitalised, listed } from '../../kernel/words.js';
import { withAllSizes, withBudget, withFlags, withJson, withOut, withSizes } from '../flags.js';
import { withProgress, EXIT, show, showNotes, showParams, showStats, wrapped } from '../terminal.js';

/** The command that checks the model at this instance. */
function checkCommand({ setting, params, unobstructed, model }: BoundResult, space?: string): string {
  const { n, f, ts, ta, d } = { ...params, ...unobstructed };
  const asynchronousLimit = ta ?? (setting === 'sync' ? 0 : f);
  const limits = model === 'convex-consensus' ? `--ts ${ts ?? f} --ta ${asynchronousLimit}` : `--f ${f}`;
  return `helly check ${model} --n ${n} ${limits} ${d === undefined ? `--space ${space}` : `--d ${d}`}`;
}

function findings(result: BoundResult, options: BoundOptions): readonly string[] {
  const { verdict, scope, story = [], certificate, model } = result;
  if (verdict === 'impossible') return [...story, '', `Rechecked without a solver, and saved as ${certificate}`];
  if (verdict === 'inconclusive') return wrapped(`${capitalised(scope)}.`);
  return [
    ...wrapped(`No impossibility argument was found: ${scope}.`),
    '',
    `This is no proof that a protocol exists.${model ? ' For one, check a protocol:' : ''}`,
    ...(model ? [`  ${checkCommand(result, options.space)}`] : []),
  ];
}

function render(result: BoundResult, options: BoundOptions): string[] {
  const { setting, params, when = options.when, verdict, notes = [], stats } = result;
  const { signatures, ...sizes } = params;
  const chosen = setting === 'cycle' ? 'epsilon' : 'n';
  const searched =
    verdict === 'impossible' && options[chosen] === undefined && params[chosen] !== LIMITS.n && chosen in params;
  return [
    `${setting} at ${showParams(sizes)}${signatures ? ', with signatures' : ''}` +
      (searched ? ` (the largest ${chosen} that is ruled out)` : '') +
      (options.allSizes ? `, for all sizes${when === undefined ? '' : ` with ${when}`}` : ''),
    '',
    ...findings(result, options),
    ...showNotes(notes),
    '',
    `${verdict} (${showStats(stats)})`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('bound')
    .description('confirm that no protocol exists')
    .argument('<setting>', listed(SETTINGS, 'or'));
  withSizes(command)
    .option('--space <space>', 'euclidean:D, box:D, geodesic:GRAPH, monophonic:GRAPH, semilattice:FILE or family:FILE')
    .option('--signatures', 'the protocol may use unforgeable signatures')
    .option('--epsilon <number>', 'the distance within which outputs must agree');
  withFlags(command, withAllSizes, withBudget, withOut, withJson).action(
    async (setting: string, { json, ...options }: BoundOptions & { json?: boolean }) => {
      const { bound } = await import('../../api/bound.js');
      const result = await withProgress((controls) => bound(setting, { ...options, ...controls }));
      show(result, json, () => render(result, options));
      process.exitCode = EXIT[result.verdict];
    },
  );
}
