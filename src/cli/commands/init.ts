import type { Command } from 'commander';
import type { InitOptions } from '../../api/init.js';
import { withJson } from '../flags.js';
import { show } from '../terminal.js';

export function register(program: Command): void {
  withJson(program.command('init'))
    .description('write a working model to start from')
    .argument('<file>', 'a new file, such as mine.ts')
    .option('--kind <kind>', 'rounds, processes or system (default: rounds)')
    .action(async (file: string, { json, ...options }: InitOptions & { json?: boolean }) => {
      const { init } = await import('../../api/init.js');
      show(await init(file, options), json, () => [`Wrote ${file}. Check it with \`helly check ${file}\`.`]);
    });
}
