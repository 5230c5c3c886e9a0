import type { Command } from 'commander';
import { integer } from '../flags.js';
import { abortOn } from '../interrupt.js';
import { notice } from '../workers.js';

export function register(program: Command): void {
  program
    .command('worker')
    .description('do the jobs of sweeps and checks that are given --redis')
    .argument('[models...]', 'model files to serve, besides the built-in models')
    .requiredOption('--redis <url>', 'the Redis server, such as redis://host:6379')
    .option('--workers <count>', 'how many jobs run at once (default: one for each core)', integer('workers'))
    .action(async (models: string[], options: { redis: string; workers?: number }) => {
      const { worker } = await import('../../jobs/redis/worker.js');
      const controller = new AbortController();
      abortOn(['SIGINT', 'SIGTERM'], controller);
      await worker({ ...options, models, signal: controller.signal, onNotice: notice });
    });
}
