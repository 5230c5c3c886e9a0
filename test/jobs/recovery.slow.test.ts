import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { COUNT, COUNTED, counter, folder, resultOf, run, start, until, verdictsOf } from './support.js';

let undisturbed;
beforeAll(async () => {
  undisturbed = (await run(counter().cwd, COUNT)).cells;
  expect(verdictsOf({ cells: undisturbed })).toEqual(COUNTED);
}, 100_000);

test('a coordinator that is killed resumes where it stopped', async () => {
  const model = counter();
  model.hold();
  const { child, ended } = start(model.cwd, `${COUNT} --workers 1`);
  await model.held();
  await until(() => model.journalled() === 2);
  child.kill('SIGKILL');
  await ended;
  model.release();
  expect(await run(model.cwd, COUNT)).toMatchObject({ cells: undisturbed, stats: { jobs: 5, reused: 2 } });
});

test('Ctrl-C leaves inconclusive cells, and a journal that resumes even when it is cut short', async () => {
  const model = counter();
  model.hold();
  const sweep = start(model.cwd, `${COUNT} --workers 1 --json`);
  await model.held();
  sweep.child.kill('SIGINT');
  const result = await resultOf(sweep);
  expect(verdictsOf(result)).toEqual(['violated', 'violated', 'inconclusive', 'inconclusive', 'inconclusive']);
  expect([result.interrupted, result.cells[2].reason, model.journalled()]).toEqual([true, 'interrupted', 2]);
  model.release();
  const journal = model.path(result.files.journal);
  truncateSync(journal, statSync(journal).size - 20);
  expect(await run(model.cwd, COUNT)).toMatchObject({ cells: undisturbed, stats: { reused: 1 } });
});

test('a job whose thread dies is tried again; one that always kills its thread spoils only its own cell', async () => {
  const model = counter();
  writeFileSync(model.path('die'), 'always');
  const spoiled = await run(model.cwd, `${COUNT} --workers 1`);
  expect(verdictsOf(spoiled)).toEqual(COUNTED.with(2, 'inconclusive'));
  expect(spoiled.cells[2].reason).toMatch(/its worker died/);
  writeFileSync(model.path('die'), 'once');
  expect(await run(model.cwd, COUNT)).toMatchObject({ cells: undisturbed, stats: { reused: 4 } });
  expect(readdirSync(model.cwd)).not.toContain('die');
});

test('the journal gives way to a larger budget, and to a change in what the model imports', async () => {
  const model = counter();
  const limited = await run(model.cwd, `${COUNT} --max-states 3`);
  expect(limited.cells.at(-1)).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(/--max-states/),
  });
  expect((await run(model.cwd, `${COUNT} --max-states 3`)).stats.reused).toBe(5);
  expect((await run(model.cwd, COUNT)).cells).toEqual(undisturbed);
  model.least(5);
  const changed = await run(model.cwd, COUNT);
  expect([verdictsOf(changed), changed.stats.reused]).toEqual([COUNTED.with(2, 'violated'), 0]);
});

describe.runIf(process.platform === 'linux')('no solver is left behind', () => {
  const read = (path) => {
    try {
      return readFileSync(path, 'utf8');
    } catch {
      return '';
    }
  };
  const solversOf = (pid) =>
    readdirSync('/proc').filter(
      (each) =>
        read(`/proc/${each}/status`).includes(`PPid:\t${pid}\n`) &&
        read(`/proc/${each}/cmdline`).includes('smt/worker.js'),
    );
  const isRunning = (pid) => /State:\t[^Z]/.test(read(`/proc/${pid}/status`));

  test.each(['SIGINT', 'SIGKILL'])('after %s', async (signal) => {
    const { child, ended } = start(folder(), 'sweep bound:async --n 4..200 --f 3 --workers 1');
    const solver = await until(() => solversOf(child.pid)[0]);
    child.kill(signal);
    await ended;
    await until(() => !isRunning(solver));
  });

  test('by a pool in a process that goes on', async () => {
    const { sweep } = await import('helly-check');
    let solvers = [];
    const onCell = () => (solvers = solversOf(process.pid));
    await sweep('bound:async', { n: 4, f: 1, workers: 1, out: folder(), onCell });
    expect(solvers.map((pid) => read(`/proc/${pid}/status`))).toEqual(['']);
  });
});
