import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { describe, expect, test } from 'vitest';
import { rational } from '../../src/exact/rational.js';
import { dot } from '../../src/exact/vector.js';
import { replay } from 'helly-check';
import { ticks } from '../../src/trace/views/axis.js';
import { itf } from '../../src/trace/views/itf.js';
import { h } from '../../src/trace/views/markup.js';
import { traceFigure } from '../../src/trace/views/page.js';
import { projectionsOf } from '../../src/trace/views/projection.js';
import { scenesOf } from '../../src/trace/views/scenes.js';
import { changeTable } from '../../src/trace/views/tables.js';
import { helly, ROOT, scratch, scratchFile } from '../support/helly.js';
import { RUNS, sample } from './runs.js';

const CERTIFICATE = join(ROOT, 'test/views/samples/certificate.json');
const lastScene = ({ trace, execution }) => scenesOf(trace, execution).at(-1);
const withRole = ({ markers }, wanted) =>
  markers.filter(({ role }) => role === wanted).map(({ owner, at }) => `${owner} ${at}`);
const ofKind = ({ regions }, wanted) =>
  regions.filter(({ kind }) => kind === wanted).map(({ corners }) => corners.join(' '));

function expectSound(svg) {
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(svg).not.toMatch(/NaN|Infinity|undefined|<img|<script/);
}

describe('scenes', () => {
  test('a run that breaks validity shows the lie, the safe area and the output', () => {
    const { points, messages } = lastScene(RUNS.plane());
    expect([withRole(points, 'lie'), withRole(points, 'offending')]).toEqual([['p4 -1,-1'], ['p0 3/2,3/2']]);
    expect(ofKind(points, 'safe-area')).toEqual(['0,0 0,3 3,0 3,3']);
    expect(messages.map(({ from }) => from)).toEqual([0, 1, 3, 4]);
  });

  test('both sides of a disagreement are blamed, and the safe areas of both are shown', () => {
    const { points, blamed } = lastScene(RUNS.polytopes());
    expect(blamed).toEqual([0, 1]);
    expect(ofKind(points, 'offending')).toEqual([...ofKind(points, 'earlier-area'), ...ofKind(points, 'safe-area')]);
  });

  test('a delivery is drawn from the step that sent it', async () => {
    const { trace, execution } = await sample('messages');
    const scenes = scenesOf(trace, execution);
    expect(scenes[1].messages).toEqual([{ from: 0, to: 1, label: 'initial(a)' }]);
    expect(scenes[5].messages).toEqual([{ from: 1, to: 2, label: 'ready(a)', sent: 2 }]);
  });

  test('a graph space shows its safe area, and a box shows that its own is empty', async () => {
    const run = await sample('graph-space');
    const names = (kind) =>
      lastScene(run)
        .elements.regions.find((region) => region.kind === kind)
        .corners.map((at) => run.trace.params.space.graph.nodes[at]);
    expect([names('honest-hull'), names('safe-area')]).toEqual([['1', '2'], ['1']]);
    expect(ofKind(lastScene(await sample('box')).points, 'safe-area')).toEqual(['']);
  });

  test('a lock-step run shows honest messages and outputs', async () => {
    const { trace, execution } = await sample('lock-step');
    const scenes = scenesOf(trace, execution);
    expect(scenes[6].messages).toEqual([
      { from: 2, to: 1, label: '1' },
      { from: 1, to: 2, label: '0' },
    ]);
    expect(scenes.at(-1)).toMatchObject({ holdings: [undefined, 'outputs 0', 'outputs 1'], blamed: [1, 2] });
  });

  test('a halt message is drawn from the step that announced it', async () => {
    const { trace, execution } = await sample('halting');
    expect(scenesOf(trace, execution)[14].messages).toEqual([{ from: 1, to: 0, label: 'halt(1)', sent: 10 }]);
  });

  test('a simulated run shows its lie, and the output that it pulled outside', async () => {
    const { points } = lastScene(await sample('stack'));
    expect([withRole(points, 'lie'), withRole(points, 'offending')]).toEqual([['p1 0,1'], ['p0 1/2,1']]);
  });

  test('of a long list, a change shows only what left and what came', () => {
    const { source } = h('div', {}, changeTable({ queue: ['a', 'b', 'c', 'b'] }, { queue: ['d', 'b', 'c'] }));
    expect(source).toContain('<td class="before">[…, a, b]</td><td class="after">[…, d]</td>');
  });

  test('the first projection keeps an outside point outside', () => {
    const { points } = lastScene(RUNS.space());
    const [across] = projectionsOf([points])[0].axes;
    const heights = (role) => points.markers.filter((m) => m.role === role).map(({ at }) => `${dot(across, at)}`);
    expect([heights('input'), heights('offending')]).toEqual([['1', '1', '1'], ['0']]);
  });
});

describe('figures', () => {
  test.each(Object.keys(RUNS))('%s is well-formed SVG', (name) => {
    const { trace, execution } = RUNS[name]();
    expectSound(traceFigure(trace, execution));
  });

  test('an empty safe area is named', () => {
    const { trace, execution } = RUNS.stuck();
    expect(traceFigure(trace, execution)).toContain('the safe area of p0 is empty');
  });

  test('a figure names processes once, and its legend has only what it shows', async () => {
    const figure = async (name) => {
      await replay(join(ROOT, 'counterexamples', `${name}.json`), { svg: join(scratch, 'figure.svg') });
      return readFileSync(join(scratch, 'figure.svg'), 'utf8');
    };
    expect(await figure('coordinatewise-validity')).not.toContain('p3, p2');
    expect((await figure('trimmed-mean-hypercube')).match(/>(faulty|delivered|breaks the property)</g)).toEqual([
      '>breaks the property<',
    ]);
  });

  test('ticks are round and exact at any scale', () => {
    const labels = (low, size) => ticks({ low: rational(low), size: rational(size) }, 4).map(({ label }) => label);
    expect(labels('-0.3', '0.75')).toEqual(['−0.2', '0', '0.2', '0.4']);
    expect(labels(0, '3e-400')).toEqual(['0', '1e-400', '2e-400', '3e-400']);
  });

  test('any text stays text', () => {
    fc.assert(
      fc.property(
        fc.string({ unit: fc.oneof(fc.constantFrom(...'<>&"\'/]'), fc.string({ unit: 'binary', maxLength: 1 })) }),
        (text) => {
          expect(h('g', { a: text }, text).source).toMatch(/^<g a="[^<>"]*">[^<>]*<\/g>$/);
          expect(XMLValidator.validate(h('g', { a: text }, text).source)).toBe(true);
        },
      ),
    );
  });
});

describe('ITF', () => {
  const exported = ({ trace, execution }) => JSON.parse(itf(trace, execution));
  const int = (x) => ({ '#bigint': `${x}` });

  test('a rational is a record of two, and a missing value is a variant', () => {
    const { vars, states } = exported(RUNS.line());
    expect(states[1].next[0]).toEqual({ tag: 'Some', value: [{ num: int(1001), den: int(3) }] });
    expect(states[1].next[1]).toEqual({ tag: 'None', value: {} });
    for (const state of states) expect(Object.keys(state)).toEqual(['#meta', ...vars]);
  });

  test('a lasso lists each state once, and matches the saved sample', () => {
    const document = exported(RUNS.lasso());
    expect([document.loop, document.states.map(({ count }) => count)]).toEqual([1, [0, 1, 2].map(int)]);
    expect(document['#meta'].varTypes).toEqual({
      count: 'Int',
      seen: 'Set(Str)',
      note: '(None({}) | Some(Str))',
      by: '(Int -> Bool)',
    });
    expect(document).toEqual(JSON.parse(readFileSync(join(ROOT, 'test/views/samples/lasso.itf.json'), 'utf8')));
  });
});

describe('replay', () => {
  test('a refuted trace gets no views', async () => {
    const { model, trace } = RUNS.line();
    const html = join(scratch, 'refuted.html');
    const result = await replay(scratchFile('edited.json', { ...trace, steps: [] }), { model, html });
    expect([result.verdict, existsSync(html)]).toEqual(['refuted', false]);
  });

  test('a view never overwrites its source, or another view', async () => {
    const { model, trace } = RUNS.line();
    const path = scratchFile('kept.json', trace);
    const link = join(scratch, 'link.json');
    symlinkSync(path, link);
    await expect(replay(link, { model, itf: path })).rejects.toThrow(/would overwrite the file that is replayed/);
    await expect(replay(path, { model, html: `${path}.x`, svg: `${path}.x` })).rejects.toThrow(/the output of --html/);
    await expect(replay(path, { model, html: scratch })).rejects.toThrow(/needs the name of a file/);
  });

  test('the command writes the views of a certificate, which has no ITF', () => {
    const { status, stdout } = helly('replay', CERTIFICATE, '--html', 'out/c.html', '--svg', 'c.svg', '--json');
    expect([status, JSON.parse(stdout).written]).toEqual([0, ['out/c.html', 'c.svg']]);
    expectSound(readFileSync(join(scratch, 'c.svg'), 'utf8'));
    expect(helly('replay', CERTIFICATE, '--itf', 'c.json')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/needs a trace/),
    });
  });
});
