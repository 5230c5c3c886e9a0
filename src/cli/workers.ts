// What the commands that hand out jobs share.
import type { Command } from 'commander';
import { integer } from './flags.js';
import { plain } from './terminal.js';

export const withWorkers = (command: Command): Command =>
  command
    .option('--workers <count>', 'do the work on this many threads', integer('workers'))
    .option('--redis <url>', 'have `helly worker` processes do the work, through this Redis server');

/** Replaces the last line of a terminal. */
export function status(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

export function notice(text: string): void {
  status('');
  process.stderr.write(`helly: ${plain(text)}\n`);
}
