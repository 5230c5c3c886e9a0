// Two workers against one, on a sweep that takes one worker about a minute: proofs, counterexamples and bounds.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { CLI, helly, report, scratch } from '../harness.js';

const SWEEP = 'sweep vaidya-garg-async --n 3..16 --f 1..3 --d 1..3 --fresh';
const TARGET = 1.7;

interface Timed {
  readonly seconds: number;
  readonly verdicts: string;
}

function timed(flags: string): Timed {
  const { seconds, stdout } = helly(`${SWEEP} ${flags}`);
  const { cells } = JSON.parse(stdout || '{"cells":[]}') as { cells: { verdict: string }[] };
  return { seconds, verdicts: cells.map(({ verdict }) => verdict).join() };
}

function compare(where: string, one: Timed, two: Timed): void {
  const speedUp = one.seconds / two.seconds;
  const figures = `${one.seconds.toFixed(1)} s, ${two.seconds.toFixed(1)} s: ${speedUp.toFixed(2)} times`;
  const agree =
    one.verdicts.includes('proved') && !one.verdicts.includes('inconclusive') && one.verdicts === two.verdicts;
  report(
    `a sweep on one worker and on two, ${where}`,
    figures,
    `${TARGET} times, same table`,
    agree && speedUp >= TARGET,
  );
}

const children: ChildProcess[] = [];

/** Starts a program, and waits until it says that it is ready. */
function started(program: string, args: readonly string[], ready: RegExp): Promise<void> {
  const child = spawn(program, args, { cwd: scratch });
  children.push(child);
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => ready.test(`${text}`) && resolve());
    child.on('exit', () => reject(new Error(`${program} ended before it was ready.`)));
  });
}

async function throughRedis(): Promise<void> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const url = `redis://127.0.0.1:${port}`;
  const worker = (): Promise<void> =>
    started(process.execPath, [CLI, 'worker', '--redis', url, '--workers', '1'], /serves/);
  try {
    await started('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], /Ready to accept/);
    await worker();
    const one = timed(`--redis ${url}`);
    // Both start cold, as the one did.
    children.at(-1)!.kill();
    await Promise.all([once(children.at(-1)!, 'exit'), worker(), worker()]);
    compare('through Redis', one, timed(`--redis ${url}`));
  } finally {
    for (const child of children) child.kill('SIGKILL');
  }
}

compare('locally', timed('--workers 1'), timed('--workers 2'));
if (spawnSync('redis-server', ['--version']).error) console.log('skip  through Redis: redis-server is not installed');
else await throughRedis();
