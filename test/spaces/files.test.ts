import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { UsageError } from 'helly-check';
import { describe, expect, it } from 'vitest';
import { spaceShape } from '../../src/files/shape.js';
import { convexitySpace } from '../../src/spaces/convexity/build.js';
import { parseFamily, parseSemilattice } from '../../src/spaces/convexity/files.js';
import { loadSpace } from '../../src/spaces/convexity/load.js';
import { readSpaceParams } from '../../src/spaces/options.js';
import { ROOT, scratchFile } from '../support/helly.js';

const sample = (name) => `${ROOT}test/spaces/samples/${name}`;
const joinOf = ({ elements, join }, a, b) => elements[join[elements.indexOf(a)][elements.indexOf(b)]];

describe('semilattice files', () => {
  it.each(['versions.txt', 'versions.json'])('reads %s', async (name) => {
    const spec = await loadSpace(`semilattice:${sample(name)}`);
    expect(spec.elements.toSorted()).toEqual(['base', 'left', 'merged', 'release', 'right']);
    expect([joinOf(spec, 'left', 'right'), joinOf(spec, 'base', 'release')]).toEqual(['merged', 'release']);
  });

  it('points out names that differ only in case', async () => {
    const notes = [];
    await loadSpace(`semilattice:${scratchFile('s.txt', 'low < top\nLow < top')}`, (note) => notes.push(note));
    expect(notes).toEqual([expect.stringContaining('both "low" and "Low"')]);
  });

  it('reads a join table, whose entries are names', () => {
    const spec = parseSemilattice('{"elements": [1, 0], "join": [[1, 1], [1, 0]]}', 'x');
    expect([joinOf(spec, '0', '1'), joinOf(spec, '0', '0')]).toEqual(['1', '0']);
  });

  it.each([
    ['a < b\na < c', 'b and c have no least upper bound'],
    ['a < c < e\na < d < e\nb < c\nb < d', 'a and b have no least upper bound'],
    ['a < b < a', 'a and b are each below the other'],
    ['a < b\nb c', 'Line 2 of x should look like a < b'],
    ['b > a', 'Line 1'],
    ['a <', 'Line 1'],
    ['# nothing', 'x has no elements'],
    ['{"elements": ["a", "b"], "join": [["a", "b"]]}', 'one row and one column for each element'],
    ['{"elements": ["a"], "order": [["a", "b"]]}', '"b", which is not among its elements'],
  ])('refuses %j', (text, reason) => {
    expect(() => parseSemilattice(text, 'x')).toThrow(reason);
  });
});

describe('family files', () => {
  it('reads the same family from text and from JSON, however the text is saved', async () => {
    const expected = await loadSpace(`family:${sample('rooms.json')}`);
    expect(expected.sets).toEqual([[0], [1], [2], [0, 1], [0, 2], [1, 2]]);
    const text = readFileSync(sample('rooms.txt'), 'utf8');
    const variants = [
      text,
      `\ufeff${text.replaceAll('\n', '\r\n')}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      text.replace('{café}', '{café}'.normalize('NFD')),
      text.replaceAll(', ', '\u00a0').replaceAll('}\n', '}, '),
    ];
    for (const each of variants) expect(await loadSpace(`family:${scratchFile('f.txt', each)}`)).toEqual(expected);
  });

  it.each([
    ['Rooms\n{a}', 'Line 1 of x should look like {a, b}, not "Rooms"'],
    ['{a}\n{a, {b}}', 'Line 2'],
    ['{a', 'Line 1'],
    ['{}', 'x has no elements'],
    ['{"elements": ["a", "a"], "sets": []}', 'lists the element "a" twice'],
    ['[[0.5]]', 'expected a name or a whole number'],
    ['[["a"]', 'not complete, valid JSON'],
  ])('refuses %j', (text, reason) => {
    expect(() => parseFamily(text, 'x')).toThrow(reason);
  });
});

it('answers any file with a space that can be saved, or with one sentence', () => {
  const tokens = [...'abc1{}[]<,:"#\n ∅\0é', '"sets"', '"order"', '"join"', '"elements"', '__proto__', '{a}', 'a<b\n'];
  const names = fc.array(fc.oneof(fc.constantFrom('a', 'b', 'c', '', 1), fc.jsonValue({ maxDepth: 1 })), {
    maxLength: 3,
  });
  const fields = { elements: names, sets: fc.array(names), order: fc.array(names), join: fc.array(names) };
  const texts = fc.oneof(
    fc.array(fc.constantFrom(...tokens)).map((parts) => parts.join('')),
    fc.record(fields, { requiredKeys: [] }).map((data) => JSON.stringify(data)),
    fc.json(),
  );
  fc.assert(
    fc.property(texts, fc.constantFrom(parseFamily, parseSemilattice), (text, parse) => {
      try {
        convexitySpace(spaceShape.parse(parse(text, 'x')));
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
      }
    }),
    { numRuns: 500 },
  );
});

describe('--space', () => {
  it('sets d for R^d, and space for the others', async () => {
    expect(await readSpaceParams({ space: 'euclidean:3', d: 3 })).toEqual({ d: 3 });
    expect(await readSpaceParams({ space: 'box:3' })).toEqual({ space: { kind: 'box', d: 3 } });
    const { space } = await readSpaceParams({ space: `product:family:${scratchFile('a+b', '{x}')}+geodesic:grid:2,3` });
    expect(space.factors.map(({ kind }) => kind)).toEqual(['family', 'geodesic']);
  });

  it.each([
    [{ space: 'box:2', d: 2 }, 'give only one'],
    [{ space: 'box:0' }, 'from 1 to 64'],
    [{ space: 'euclidean:2.5' }, 'whole number'],
    [{ space: 'cycle:5' }, 'A space is euclidean:D'],
    [{ space: 'family:' }, 'A space is'],
    [{ space: 'product:box:2' }, 'joined by +'],
  ])('refuses %j', async (options, reason) => {
    await expect(readSpaceParams(options)).rejects.toThrow(reason);
  });
});
