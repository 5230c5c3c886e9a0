// `--all-sizes` on threshold protocols, from the command line to the replayed trace.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { helly, ROOT, scratchFile } from '../support/helly.js';

const [BRACHA, TOUEG, BV] = ['models/bracha.ts', 'examples/srikanth-toueg.ts', 'examples/bv-broadcast.ts'];

function allSizes(...args) {
  const { status, stdout } = helly('check', ...args, '--all-sizes', '--json');
  return { status, ...JSON.parse(stdout) };
}

let copies = 0;

/** A copy of a model's file with one change, beside a copy of the properties of a broadcast. */
function copyOf(file, from, to) {
  const text = readFileSync(join(ROOT, file), 'utf8');
  expect(text).toContain(from);
  scratchFile('broadcast.ts', readFileSync(join(ROOT, 'properties/broadcast.ts')));
  return scratchFile(`copy-${copies++}.ts`, text.replace(from, to).replace('../properties/', './'));
}

it.each([
  ['bracha', 6],
  [join(ROOT, TOUEG), 3],
  [join(ROOT, BV), 4],
])('proves %s for every n > 3f', (model, properties) => {
  const { status, results } = allSizes(model);
  expect(status).toBe(0);
  const checked = { verdict: 'proved', evidence: 'checked', scope: expect.stringContaining('for every n > 3f') };
  expect(results).toMatchObject(Array(properties).fill(checked));
});

it.each([
  [BRACHA, "'ready', 'f + 1'", "'ready', 'f'", 'validity'],
  [BRACHA, "'ready', 'n - f'", "'ready', 'n - 2f'", 'totality'],
  [TOUEG, "'echo', 'n - 2f'", "'echo', 'f'", 'unforgeability'],
  [TOUEG, "'echo', 'n - f'", "'echo', 'n - f - 1'", 'relay'],
  [BV, "'bval', 'f + 1'", "'bval', 'f'", 'justification'],
  [BV, "'bval', '2f + 1'", "'bval', '2f'", 'uniformity'],
])('gives a trace that replays if %s has %s as %s', (file, from, to, property) => {
  const model = copyOf(file, from, to);
  const { status, results } = allSizes(model, '--property', property);
  expect([status, results[0].verdict]).toEqual([1, 'violated']);
  expect(JSON.parse(helly('replay', results[0].counterexample, '--model', model, '--json').stdout).verdict).toBe(
    'confirmed',
  );
});

it('names the line that reads a size', () => {
  const model = copyOf(TOUEG, /protocol: \(_([^]*)'n - 2f'/.exec(readFileSync(join(ROOT, TOUEG), 'utf8'))[0], (text) =>
    text.replace('(_', '({ n, f }').replace("'n - 2f'", 'n - 2 * f'),
  );
  const line =
    readFileSync(model, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('n - 2 * f')) + 1;
  const [{ verdict, scope }] = allSizes(model).results;
  expect(verdict).toBe('inconclusive');
  expect(scope).toMatch(new RegExp(`it reads n \\(copy-\\d+.ts:${line}\\).*inbox.atLeast`));
});
