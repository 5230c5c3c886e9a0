import type { Command } from 'commander';
import type { RateOptions, RateResult } from '../../api/rate-result.js';
import { integer, withAllSizes, withBudget, withFlags, withJson, withOut, withSizes } from '../flags.js';
import { EXIT, show, showNotes, showParams, showStats, withProgress } from '../terminal.js';
import { heading, showAssumptions } from './check.js';

function conclusion({ verdict, lower, upper, reason, allSizes }: RateResult): string {
  if (verdict === 'violated') return 'violated: the witness does worse than the claim';
  if (verdict === 'inconclusive') return `inconclusive: ${reason}`;
  if (allSizes) return `The worst-case rate is at most ${upper}`;
  return lower === upper
    ? `The worst-case rate is exactly ${upper}`
    : `The worst-case rate is between ${lower ?? 0} and ${upper}`;
}

function render(result: RateResult): string[] {
  const {
    allSizes,
    claimed,
    lower,
    upper,
    evidence,
    witness,
    witnessParams,
    story = [],
    assumes,
    notes,
    stats,
  } = result;
  const width = Math.max(4, ...[claimed, lower, upper].map((figure) => figure?.length ?? 0));
  const row = (label: string, figure: string | null, remark: string): string =>
    `  ${label}  ${(figure ?? 'none').padEnd(width)}  ${figure ? remark : ''}`.trimEnd();
  const covered = allSizes ? 'all these sizes, all real values' : 'all real values';
  const grounds = evidence === 'checked' ? 'and checked' : "on Z3's word";
  const where = witnessParams ? ` at ${showParams(witnessParams)}` : '';
  return [
    `${heading(result)}: ${result.measured} after one repetition, over that before it`,
    '',
    row('claimed', claimed, 'by the model'),
    row('upper  ', upper, `proved for ${covered} and every schedule, ${grounds}`),
    row('lower  ', lower, `reached${where} by the run below, saved as ${witness}`),
    ...showAssumptions(assumes),
    ...showNotes(notes),
    '',
    ...story.map((line) => `  ${line}`),
    '',
    `${conclusion(result)} (${showStats(stats)})`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('rate')
    .description('the worst-case contraction of one round')
    .argument('<model>', 'a built-in model, or a file');
  withFlags(command, withSizes, withAllSizes)
    .option('--network <kind>', 'sync or async (default: both)')
    .option('--variant <name>', 'a named variant of the model')
    .option('--seed <number>', 'the seed of the search for a witness (default: 0)', integer('seed'));
  withFlags(command, withBudget, withOut, withJson).action(
    async (model: string, { json, ...options }: RateOptions & { json?: boolean }) => {
      const { rate } = await import('../../api/rate.js');
      const result = await withProgress((controls) => rate(model, { ...options, ...controls }));
      show(result, json, render);
      process.exitCode = EXIT[result.verdict];
    },
  );
}
