// Helly as a new user meets it, from an empty folder. This needs the npm registry, for the dependencies.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { ROOT, scratch, spawned } from '../support/helly.js';

/** Runs a command, which must exit with `status`, and gives its output. */
async function run(cwd, status, command, ...args) {
  const result = await spawned(command, args, cwd);
  expect(result.status, `${command} ${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(status);
  return result.stdout + result.stderr;
}

function emptyFolder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

async function installed(name, source) {
  const folder = emptyFolder(name);
  await run(folder, 0, 'npm', 'init', '--yes');
  await run(folder, 0, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return folder;
}

async function firstSteps(folder, ...command) {
  const helly = (status, ...args) => run(folder, status, ...command, ...args);
  expect(await helly(0, 'check', 'vaidya-garg-exact')).toMatch(/^proved/m);
  await helly(0, 'init', 'mine.ts');
  expect(await helly(0, 'check', 'mine.ts')).toMatch(/^proved/m);
  const model = join(folder, 'mine.ts');
  writeFileSync(model, readFileSync(model, 'utf8').replace("safeArea(values, 'f')", 'safeArea(values, 0)'));
  const [, trace] = /saved as (.*)/.exec(await helly(1, 'check', 'mine.ts', '--property', 'validity'));
  expect(await helly(0, 'replay', trace, '--model', 'mine.ts', '--html', 'run.html')).toMatch(/^confirmed/m);
  expect(readFileSync(join(folder, 'run.html'), 'utf8')).toContain('outside the hull');
}

/** A model that reports, from each thread that loads it, whether its imports gave it the running Helly. */
const REPORTING_MODEL = `
import { appendFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { check, Rational } from 'helly-check';
import { always, processModel, rational } from 'helly-check/authoring';

const isOneCopy = rational(1) instanceof Rational && typeof check === 'function';
const isCallersCopy = check === (globalThis.callersCheck ?? check);
appendFileSync('loads.txt', (isMainThread ? 'main ' : 'worker ') + (isOneCopy && isCallersCopy) + '\\n');

export default processModel({
  name: 'reporting',
  protocol: ({ n, f }, rule) => ({
    inputs: () => ['a', 'b'],
    messages: { vote: { lies: ['a', 'b'] } },
    start: (me) => me.broadcast('vote', me.input),
    rules: [rule('decide', { upon: (inbox) => inbox.quorum('vote', n - f), run: (me, value) => me.output(value) })],
    properties: [always('agreement', ({ honestOutputs }) => new Set(honestOutputs).size <= 1)],
  }),
});
`;

describe('a packed file', () => {
  let folder;
  const typeErrors = (status, target, ...files) => {
    const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext'];
    return run(folder, status, process.execPath, ...tsc, '--target', target, ...files);
  };
  const typeScriptIn = (path) => readdirSync(path, { recursive: true }).filter((file) => file.endsWith('.ts'));

  /** Writes a program that uses the installed package, and gives its path. */
  function program(name, text) {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  }

  beforeAll(async () => {
    const packed = emptyFolder('packed');
    await run(ROOT, 0, 'npm', 'pack', '--ignore-scripts', '--pack-destination', packed);
    folder = await installed('from-pack', join(packed, readdirSync(packed)[0]));
  }, 900_000);

  it('works with types, and on a model in a folder with nothing installed', async () => {
    await firstSteps(folder, 'npx', '--no', 'helly');
    await firstSteps(emptyFolder('bare'), join(folder, 'node_modules/.bin/helly'));

    writeFileSync(join(folder, 'wrong.ts'), "import { round } from 'helly-check';\nround({ contract: 1 });\n");
    const errors = await typeErrors(2, 'es2022', 'mine.ts', 'wrong.ts');
    expect(errors.trim().split('\n')).toEqual([expect.stringMatching(/^wrong.ts\(2.*'Contract<Count>'/)]);
  });

  it('has the built-in models as TypeScript, to copy as docs/entry-points.md says', async () => {
    for (const name of ['models', 'properties']) {
      cpSync(join(folder, 'node_modules/helly-check', name), join(folder, name), { recursive: true });
      expect(typeScriptIn(join(folder, name))).toEqual(typeScriptIn(join(ROOT, name)));
    }
    for (const name of ['contracts.ts', 'rounds.ts']) rmSync(join(folder, 'properties', name));
    await typeErrors(0, 'es2023', ...typeScriptIn(join(folder, 'models')).map((file) => join('models', file)));

    // A copy is watched for state that it keeps between calls, as a built-in model is not. A few states show that it runs.
    const checkAll = program(
      'check-all.mjs',
      `import { check, list } from 'helly-check';
       for (const { name } of (await list()).models) {
         console.log((await check('models/' + name + '.ts', { maxStates: 20 })).model);
       }`,
    );
    const names = readdirSync(join(ROOT, 'models')).flatMap((file) => /(.*)\.ts$/.exec(file)?.[1] ?? []);
    expect((await run(folder, 0, process.execPath, checkAll)).trim().split('\n').sort()).toEqual(names.sort());

    // The verdict is about the copy, and about the files that it imports.
    const check = (status) => run(folder, status, 'npx', '--no', 'helly', 'check', 'models/multi-valued-crash.ts');
    expect(await check(0)).toMatch(/^proved/m);
    const imported = join(folder, 'models/min-max.ts');
    writeFileSync(imported, readFileSync(imported, 'utf8').replace('p <= 2 * f + 2', 'p <= 0'));
    expect(await check(1)).toMatch(/^violated/m);
  });

  it('has models that can be copied alone', async () => {
    const alone = emptyFolder('alone');
    cpSync(join(folder, 'node_modules/helly-check/models/convex-consensus.ts'), join(alone, 'mine.ts'));
    expect(await run(alone, 0, join(folder, 'node_modules/.bin/helly'), 'check', 'mine.ts')).toMatch(/^proved/m);
  });

  it.each([
    ['command', 1],
    ['command', 2],
    ['API', 1],
    ['API', 2],
  ])('gives a model the running copy of both entries, from the %s with %i workers', async (caller, workers) => {
    // Beside the model lies another copy, which must not be loaded.
    const beside = emptyFolder(`${caller}-${workers}`);
    const other = join(beside, 'node_modules/helly-check');
    mkdirSync(other, { recursive: true });
    for (const file of ['index.js', 'authoring.js']) writeFileSync(join(other, file), 'throw new Error("another");');
    writeFileSync(join(beside, 'mine.ts'), REPORTING_MODEL);

    const viaApi = `import { check } from 'helly-check';
      globalThis.callersCheck = check;
      console.log((await check('mine.ts', { workers: ${workers} })).verdict);`;
    const command =
      caller === 'API'
        ? [process.execPath, program('via-api.mjs', viaApi)]
        : [join(folder, 'node_modules/.bin/helly'), 'check', 'mine.ts', '--workers', `${workers}`];
    expect(await run(beside, 0, ...command)).toMatch(/^bounded/m);
    const loads = new Set(readFileSync(join(beside, 'loads.txt'), 'utf8').trim().split('\n'));
    expect([...loads]).toEqual(workers === 1 ? ['main true'] : ['main true', 'worker true']);
  });
});

it('works from a git URL', async () => {
  // A copy, so that the test sees uncommitted changes and needs no history.
  const repository = emptyFolder('repository');
  const git = ['--git-dir', join(repository, '.git'), '--work-tree', ROOT];
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  await run(repository, 0, 'git', 'init', '--quiet');
  await run(ROOT, 0, 'git', ...git, 'add', '--all');
  await run(ROOT, 0, 'git', ...git, ...identity, 'commit', '--quiet', '--message', 'Helly');
  await firstSteps(await installed('from-git', `git+${pathToFileURL(repository)}`), 'npx', '--no', 'helly');
});
