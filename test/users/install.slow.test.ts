// Helly as a new user meets it, from an empty folder. This needs the npm registry, for the dependencies.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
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
  writeFileSync(model, readFileSync(model, 'utf8').replace('safeArea(values, f)', 'safeArea(values, 0)'));
  const [, trace] = /saved as (.*)/.exec(await helly(1, 'check', 'mine.ts', '--property', 'validity'));
  expect(await helly(0, 'replay', trace, '--model', 'mine.ts', '--html', 'run.html')).toMatch(/^confirmed/m);
  expect(readFileSync(join(folder, 'run.html'), 'utf8')).toContain('outside the hull');
}

it('works from a packed file: with types, and on a model in a folder with nothing installed', async () => {
  const packed = emptyFolder('packed');
  await run(ROOT, 0, 'npm', 'pack', '--ignore-scripts', '--pack-destination', packed);
  const folder = await installed('from-pack', join(packed, readdirSync(packed)[0]));
  await firstSteps(folder, 'npx', '--no', 'helly');
  await firstSteps(emptyFolder('bare'), join(folder, 'node_modules/.bin/helly'));

  writeFileSync(join(folder, 'wrong.ts'), "import { round } from 'helly-check';\nround({ contract: 1 });\n");
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--target', 'es2022'];
  const errors = await run(folder, 2, process.execPath, ...tsc, '--module', 'nodenext', 'mine.ts', 'wrong.ts');
  expect(errors.trim().split('\n')).toEqual([expect.stringMatching(/^wrong.ts\(2.*'Contract'/)]);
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
