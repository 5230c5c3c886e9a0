import type { Command } from 'commander';
import type { ReplayOptions, ReplayResult } from '../../api/replay.js';
import { withJson } from '../flags.js';
import { EXIT, show } from '../terminal.js';

const render = ({ verdict, reason, story }: ReplayResult): string[] => [
  ...(story ? [...story, ''] : []),
  reason ? `${verdict}: ${reason}.` : verdict,
];

export function register(program: Command): void {
  withJson(program.command('replay'))
    .description('re-execute a counterexample, or recheck a certificate')
    .argument('<file>', 'a saved trace or certificate')
    .option('--model <file>', 'your own model, for a trace of it')
    .action(async (file: string, { json, ...options }: ReplayOptions & { json?: boolean }) => {
      const { replay } = await import('../../api/replay.js');
      const result = await replay(file, options);
      show(result, json, render);
      process.exitCode = EXIT[result.verdict];
    });
}
