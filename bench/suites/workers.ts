// Two workers against one, on a sweep that takes one worker about a minute: proofs, counterexamples and bounds.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { CLI, helly, report, scratch } from '../harness.js';

const SWEEP = 'sweep vaidya-garg-async --n 3..16 --f 1..3 --d 1..3 --fresh';
const TARGET = 1.7;
/** A machine's speed drifts from one minute to the next, so the two take turns and each counts with its best time. */
const TURNS = 2;

interface Timed {
  readonly seconds: number;
  readonly verdicts: string;
}

function timed(flags: string): Timed {
  const { seconds, stdout } = helly(`${SWEEP} ${flags}`);
  const { cells } = JSON.parse(stdout || '{"cells":[]}') as { cells: { verdict: string }[] };
  return { seconds, verdicts: cells.map(({ verdict }) => verdict).join() };
}

async function compare(where: string, on: (workers: number) => Timed | Promise<Timed>): Promise<void> {
  const runs: Timed[][] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) for (const workers of [1, 2]) runs[workers - 1].push(await on(workers));
  const [one, two] = runs.map((each) => each.reduce((a, b) => (a.seconds <= b.seconds ? a : b)));
  const speedUp = one.seconds / two.seconds;
  const figures = `${runs.map((each) => each.map(({ seconds }) => seconds.toFixed(1)).join('/')).join(' s, ')} s: ${speedUp.toFixed(2)} times`;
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
    await compare('through Redis', async (workers) => {
      await Promise.all(Array.from({ length: workers }, worker));
      const result = timed(`--redis ${url}`);
      await Promise.all(children.splice(1).map((child) => (child.kill(), once(child, 'exit'))));
      return result;
    });
  } finally {
    for (const child of children) child.kill('SIGKILL');
  }
}

await compare('locally', (workers) => timed(`--workers ${workers}`));
if (spawnSync('redis-server', ['--version']).error) console.log('skip  through Redis: redis-server is not installed');
else await throughRedis();
