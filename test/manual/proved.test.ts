import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RULES } from '../../src/proof/check.js';
import { listedIn, PAGE, trustedFiles } from '../support/trusted-files.js';

const page = readFileSync(PAGE, 'utf8');
const DRIFT = 0.1;
const ADVICE = 'run node test/support/trusted-files.js';

test('each rule has its argument', () => {
  const argued = [...page.matchAll(/^\*\*`([^`]+)`\*\* \S/gm)].map(([, rule]) => rule);
  expect(argued.toSorted()).toEqual([...new Set(Object.values(RULES).flatMap(Object.keys))].sort());
});

test.each(Object.entries(trustedFiles()))(
  'the trusted files are listed exactly, with their sizes: %s',
  (name, sizes) => {
    const listed = listedIn(page, name);
    expect(Object.keys(listed).sort(), ADVICE).toEqual(Object.keys(sizes).sort());
    const drifted = Object.keys(sizes).filter((file) => Math.abs(listed[file] - sizes[file]) > DRIFT * sizes[file]);
    expect(drifted, ADVICE).toEqual([]);
  },
);

test('the checker imports no engine, and no solver', () => {
  const { checker, reading } = trustedFiles();
  const isSearch = (file) =>
    file.startsWith('src/engines/') || (file.startsWith('src/smt/') && file !== 'src/smt/term.ts');
  expect(Object.keys({ ...checker, ...reading }).filter(isSearch)).toEqual([]);
});
