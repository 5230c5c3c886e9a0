import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterEach, vi } from 'vitest';
import { CLI, scratch } from '../support/helly.js';

export const folder = () => mkdtempSync(join(scratch, 'case-'));
export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 50 });

const children = new Set();
afterEach(() => {
  for (const child of children) child.kill('SIGKILL');
  children.clear();
});

/** Starts a program that lasts no longer than the test. */
export function launch(program, args, cwd = scratch) {
  const child = spawn(program, args, { cwd });
  children.add(child);
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (seen[name] += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...seen }));
  return { child, seen, ended };
}

export const start = (cwd, command) => launch(process.execPath, [CLI, ...command.split(' ')], cwd);

export async function resultOf({ ended }) {
  const { stdout, stderr } = await ended;
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

export const run = (cwd, command) => resultOf(start(cwd, `${command} --json`));

/** A loopback port that this test opened and closed. */
export async function closedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export const hasRedis = !spawnSync('redis-server', ['--version']).error;

/** A server of the test's own, which keeps nothing when it ends. */
export async function startRedis(port = undefined, ...flags) {
  port ??= await closedPort();
  const server = launch('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', ...flags]);
  await until(() => /Ready to accept/.test(server.seen.stdout));
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}

/**
 * A user's model in a folder of its own: a counter that must reach `LEAST`, from another file. A worker that starts
 * on n = 4 waits while the file `hold` exists, and its thread dies if the file `die` does.
 */
export function counter() {
  const cwd = folder();
  const path = (name) => join(cwd, name);
  const least = (value) => writeFileSync(path('least.ts'), `export const LEAST: number = ${value};\n`);
  least(4);
  writeFileSync(
    path('counter.ts'),
    `import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
    import { isMainThread } from 'node:worker_threads';
    import { eventually, systemModel } from 'helly-check';
    import { LEAST } from './least.js';

    const [hold, held, die] = ${JSON.stringify(['hold', 'held', 'die'].map(path))};
    function disturb() {
      if (existsSync(die)) {
        if (readFileSync(die, 'utf8') === 'once') rmSync(die);
        process.exit(1);
      }
      if (existsSync(hold)) writeFileSync(held, '');
      while (existsSync(hold)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }

    export default systemModel({
      name: 'counter',
      system: ({ n }) => ({
        initial: () => (n === 4 && !isMainThread && disturb(), [0]),
        actions: (count) => (count < n ? ['up'] : []),
        next: (count) => count + 1,
        properties: [eventually('enough', (count) => count >= LEAST)],
      }),
    });`,
  );
  return {
    cwd,
    path,
    least,
    hold: () => writeFileSync(path('hold'), ''),
    held: () => until(() => existsSync(path('held'))),
    release: () => rmSync(path('hold')),
    journalled: () => readFileSync(path('out/sweep-counter.journal'), 'utf8').split('\n').length - 2,
  };
}

export const COUNT = 'sweep counter.ts --n 2..6 --out out';
export const COUNTED = ['violated', 'violated', 'proved', 'proved', 'proved'];
export const verdictsOf = ({ cells }) => cells.map(({ verdict }) => verdict);
