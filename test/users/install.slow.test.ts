// Helly as a new user meets it, from an empty folder. This needs the npm registry, for the dependencies.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ROOT, scratch } from '../support/helly.js';

/** Runs a command, which must exit with `status`, and gives its output. */
function run(cwd, status, command, ...args) {
  const result = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(result.status, `${command} ${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(status);
  return result.stdout + result.stderr;
}

function emptyFolder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

function installed(name, source) {
  const folder = emptyFolder(name);
  run(folder, 0, 'npm', 'init', '--yes');
  run(folder, 0, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return folder;
}

function firstSteps(folder, ...command) {
  const helly = (status, ...args) => run(folder, status, ...command, ...args);
  expect(helly(0, 'check', 'vaidya-garg-exact')).toMatch(/^proved/m);
  helly(0, 'init', 'mine.ts');
  expect(helly(0, 'check', 'mine.ts')).toMatch(/^proved/m);
  const model = join(folder, 'mine.ts');
  writeFileSync(model, readFileSync(model, 'utf8').replace('safeArea(values, f)', 'safeArea(values, 0)'));
  const [, trace] = /saved as (.*)/.exec(helly(1, 'check', 'mine.ts', '--property', 'validity'));
  expect(helly(0, 'replay', trace, '--model', 'mine.ts', '--html', 'run.html')).toMatch(/^confirmed/m);
  expect(readFileSync(join(folder, 'run.html'), 'utf8')).toContain('outside the hull');
}

it('works from a packed file: with types, and on a model in a folder with nothing installed', () => {
  const packed = emptyFolder('packed');
  run(ROOT, 0, 'npm', 'pack', '--ignore-scripts', '--pack-destination', packed);
  const folder = installed('from-pack', join(packed, readdirSync(packed)[0]));
  firstSteps(folder, 'npx', '--no', 'helly');
  firstSteps(emptyFolder('bare'), join(folder, 'node_modules/.bin/helly'));

  writeFileSync(join(folder, 'wrong.ts'), "import { round } from 'helly-check';\nround({ contract: 1 });\n");
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--target', 'es2022'];
  const errors = run(folder, 2, process.execPath, ...tsc, '--module', 'nodenext', 'mine.ts', 'wrong.ts');
  expect(errors.trim().split('\n')).toEqual([expect.stringMatching(/^wrong.ts\(2.*'Contract'/)]);
});

it('works from a git URL', () => {
  // A copy, so that the test sees uncommitted changes and needs no history.
  const repository = emptyFolder('repository');
  const git = ['--git-dir', join(repository, '.git'), '--work-tree', ROOT];
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  run(repository, 0, 'git', 'init', '--quiet');
  run(ROOT, 0, 'git', ...git, 'add', '--all');
  run(ROOT, 0, 'git', ...git, ...identity, 'commit', '--quiet', '--message', 'Helly');
  firstSteps(installed('from-git', `git+${pathToFileURL(repository)}`), 'npx', '--no', 'helly');
});
