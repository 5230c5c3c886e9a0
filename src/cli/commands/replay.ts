import type { Command } from 'commander';
import type { ReplayOptions, ReplayResult } from '../../api/replay.js';
import { seconds, withJson } from '../flags.js';
import { EXIT, show, wrapped } from '../terminal.js';

const render = ({ verdict, reason, story, written = [], notes = [] }: ReplayResult): string[] => [
  ...(story ? [...story, ''] : []),
  ...notes.flatMap((note) => wrapped(note, 'Note: ')),
  ...written.map((path) => `Wrote ${path}`),
  reason ? `${verdict}: ${reason}.` : verdict,
];

export function register(program: Command): void {
  withJson(program.command('replay'))
    .description('re-execute a counterexample, or recheck a certificate or a proof')
    .argument('<file>', 'a saved trace, certificate or proof')
    .option('--model <file>', 'your own model, for a trace or a proof of it')
    .option('--timeout <seconds>', 'give up on a trace or a proof after this long (default: 30)', seconds)
    .option('--html <file>', 'write a page that shows it, step by step')
    .option('--svg <file>', 'write its figure')
    .option('--itf <file>', 'write a trace in the Informal Trace Format of Apalache and Quint')
    .action(async (file: string, { json, ...options }: ReplayOptions & { json?: boolean }) => {
      const { replay } = await import('../../api/replay.js');
      const result = await replay(file, options);
      show(result, json, render);
      process.exitCode = EXIT[result.verdict];
    });
}
