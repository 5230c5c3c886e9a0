import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertConfirmed, assertHolds, assertProved, assertRepaired, assertViolated } from 'helly-check';
import { check, init, replay, UsageError } from 'helly-check';
import { describe, expect, it } from 'vitest';
import { helly, ROOT, scratch, scratchFile, verdicts } from '../support/helly.js';

const out = scratch;

/** A new model of this kind, and a copy with one piece changed. */
async function started(name, kind, from, to) {
  const { file } = await init(join(scratch, `${name}.ts`), { kind });
  return [file, scratchFile(`${name}-broken.ts`, readFileSync(file, 'utf8').replace(from, to))];
}

describe('init', () => {
  it.each([
    ['rounds', "safeArea(values, 'f')", 'safeArea(values, 0)', 'validity', 'proved'],
    ['processes', "'echo', n - f", "'echo', f + 1", 'agreement', 'bounded'],
    ['system', 'if (!locked)', '', 'exclusion', 'proved'],
  ])('writes a model of %s that holds, until it is changed as it suggests', async (kind, from, to, property, held) => {
    const [good, broken] = await started(kind, kind, from, to);
    expect((await check(good, { out })).verdict).toBe(held);
    expect(await verdicts(broken, { property })).toEqual({ [property]: 'violated' });
  });

  it('never overwrites a file, or takes the name of a built-in model', async () => {
    const taken = scratchFile('taken.ts', 'mine');
    await expect(init(taken)).rejects.toThrow(/exists already/);
    expect(readFileSync(taken, 'utf8')).toBe('mine');
    await expect(init(join(scratch, 'notes.txt'))).rejects.toThrow(/must end in .ts/);
    expect((await init(join(scratch, 'new/bracha.ts'))).model).toBe('my-bracha');
  });
});

describe('a model file', () => {
  it.each([
    ['syntax.ts', 'const a = 1;\nconst b = ;\n', /syntax.ts:2: Syntax error: Unexpected token\.$/],
    ['empty.ts', '', /exports no model/],
    ['other.ts', 'export default { name: "x" };', /exports no model/],
    ['lost.ts', "\nimport './nowhere.js';", /lost.ts:2: Cannot find ".\/nowhere.js"/],
    ['awaits.ts', 'export default await 1;', /awaits.ts.*top level/],
    ['two.ts', "export const a = { name: 'a', parts() {} }, b = a;", /exports the models a and b/],
    ['trace.json', '{}', /is not a model/],
  ])('%s is refused in one sentence', async (name, text, sentence) => {
    const error = await check(scratchFile(name, text)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(sentence);
    expect(error.message).not.toContain('\n');
  });

  it('gets the running Helly, through helpers of any kind, whatever is installed beside it', () => {
    mkdirSync(join(scratch, 'other/node_modules/helly-check'), { recursive: true });
    scratchFile('other/node_modules/helly-check/index.js', 'throw new Error("another copy");');
    scratchFile('other/error.mjs', "export { ModelError } from 'helly-check';");
    scratchFile('other/helper.ts', "import 'ts-pattern';\nexport { ModelError } from './error.mjs';");
    scratchFile('other/mine.ts', "\ufeffimport { ModelError } from './helper.js';\r\nthrow new ModelError('Mine.');");
    expect(helly('check', 'other/mine.ts')).toMatchObject({ status: 4, stderr: 'helly: other/mine.ts:2: Mine.\n' });
    expect(helly('check', 'gone.ts')).toMatchObject({ status: 2, stderr: 'helly: There is no file gone.ts.\n' });
  });

  it('may not keep state in a helper', async () => {
    const [lock] = await started('counting', 'system');
    scratchFile('count.ts', 'let calls = 0;\nexport const count = (n) => (calls++, n);');
    const source = `import { count } from './count.js';\n${readFileSync(lock, 'utf8')}`;
    const model = scratchFile('counted.ts', source.replace('of range(n)', 'of range(count(n))'));
    await expect(check(model)).rejects.toThrow(/count.ts:2: The model keeps state between calls, in calls/);
  });

  it('is never loaded because a trace names it', async () => {
    const mark = join(scratch, 'loaded');
    const model = scratchFile('named.ts', `import fs from 'node:fs';\nfs.writeFileSync(${JSON.stringify(mark)}, '');`);
    const run = { params: {}, property: 'a', faulty: [], inputs: [], steps: [], outputs: [] };
    const trace = scratchFile('named.json', { format: 'helly-trace', version: 1, model, ...run });
    await expect(replay(trace)).rejects.toThrow(/give its file with --model/);
    await expect(assertRepaired(trace)).rejects.toThrow(/give its file with --model/);
    expect(existsSync(mark)).toBe(false);
    await expect(replay(trace, { model })).rejects.toThrow(/exports no model/);
    expect(existsSync(mark)).toBe(true);
  });
});

describe('assertions', async () => {
  const [good, broken] = await started('lock', 'system', 'if (!locked)', '');
  const [{ counterexample: trace }] = (await check(broken, { n: 2, out })).results;

  it('pass on what they expect', async () => {
    expect((await assertProved(good)).verdict).toBe('proved');
    expect((await assertViolated(broken)).results[0]).not.toHaveProperty('counterexample');
    await assertConfirmed(trace, { model: broken });
    expect(await assertRepaired(trace, { model: good })).toMatchObject({ params: { n: 2 }, verdict: 'proved' });
  });

  it('fail with the story', async () => {
    await expect(assertHolds(broken, { out })).rejects.toThrow(
      /is violated\.\n\nexclusion is violated[^]*1\.[^]*Saved as/,
    );
    await expect(assertViolated(good)).rejects.toThrow(/no run was found[^]*exclusion is proved/);
    await expect(assertViolated(broken, { property: ['exclusion', 'entry'] })).rejects.toThrow(/entry is proved/);
    await expect(assertConfirmed(trace, { model: good })).rejects.toThrow(/is refuted: step 2/);
    await expect(assertRepaired(trace, { model: broken })).rejects.toThrow(/still breaks exclusion[^]*2\./);
  });

  it('do not take a changed trace for a repair, or a cut-off search for a pass', async () => {
    const renamed = scratchFile('renamed.ts', readFileSync(broken, 'utf8').replaceAll("'enter'", "'come'"));
    await expect(assertRepaired(trace, { model: renamed, out })).rejects.toThrow(/exclusion is violated/);
    await expect(assertHolds(good, { n: 9, maxStates: 1 })).rejects.toThrow(/is inconclusive/);
  });
});

it.each([1, 2])("Dolev et al.'s protocol needs n = 5f+1, at f = %i", async (f) => {
  const dolev = join(ROOT, 'examples/dolev.ts');
  await assertProved(dolev, { f, n: 5 * f + 1, out });
  expect(await verdicts(dolev, { f, n: 5 * f, property: 'agreement' })).toEqual({ agreement: 'violated' });
});
