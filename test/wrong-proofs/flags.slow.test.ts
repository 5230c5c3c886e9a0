// Every flag of `check` on every kind of model: it has its effect, or it is refused or noted by name.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { check, replay } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { OPTIONS_OF } from '../../src/api/admit-options.js';
import { register } from '../../src/cli/commands/check.js';
import { helly, scratch, scratchFile } from '../support/helly.js';

const points = (n) => Array.from({ length: n }, (_, p) => [`${p % 2}`]);

const lock = scratchFile(
  'lock.ts',
  `import { always, range, systemModel } from 'helly-check';
export default systemModel({
  name: 'lock',
  variants: { careless: 'enters without looking' },
  system: ({ n, variant }) => ({
    initial: () => [range(n).map(() => false)],
    actions: (inside) => range(n).filter((p) => inside[p] || variant || !inside.includes(true)),
    next: (inside, p) => inside.with(p, !inside[p]),
    properties: [
      always('exclusion', (inside) => inside.filter(Boolean).length <= 1),
      always('size', (inside) => inside.length === n),
    ],
  }),
  symmetry: ({ n }) => ({ processes: range(n), rename: (inside, to) => inside.map((_, p) => inside[to.indexOf(p)]) }),
});`,
);

/** For each kind: a model, options at which it is proved, a change that makes it violated, and inputs that fit. */
const KINDS = {
  rounds: ['vaidya-garg-async', { n: 4, d: 1 }, { n: 3 }, points(4)],
  halting: [
    'mendes-herlihy',
    { n: 4, d: 1, property: ['no-early-stop', 'halting'] },
    { variant: 'as-printed' },
    points(4),
  ],
  finite: ['chordal', { n: 4, space: 'monophonic:path:3' }, { n: 3, ta: 1 }, ['0', '1', '2', '2']],
  box: ['convex-consensus', { n: 4, space: 'box:1' }, { n: 3 }, points(4)],
  product: [
    'convex-consensus',
    { n: 4, space: 'product:geodesic:path:2+geodesic:path:3' },
    { n: 3 },
    Array(4).fill(['0', '1']),
  ],
  network: ['trimmed-mean', { n: 4 }, { n: 3 }, points(4)],
  lockstep: ['cpa', { n: 4 }, { n: undefined, graph: 'relays:2' }, [1, null, null, null]],
  processes: ['bracha', { n: 4 }, { n: 3 }, ['a', null, null, null]],
  system: [lock, { n: 4 }, { variant: 'careless' }, [0, 0, 0, 0]],
};

const ALL = Object.keys(KINDS).join(' ');
const allBut = (kinds) =>
  Object.keys(KINDS)
    .filter((kind) => !kinds.split(' ').includes(kind))
    .join(' ');
const scopes = ({ results }) => results.map(({ scope }) => scope).join('\n');
const work = ({ stats: { states, transitions } }) => [states, transitions];

/** The verdict is about the instance that the flag names. */
const sets = (params) => (result) => expect(result.params).toMatchObject(params);
const says = (words) => (result) => expect(scopes(result)).toMatch(words);
const stops = (words) => (result) =>
  expect([result.verdict, scopes(result)]).toEqual(['inconclusive', expect.stringContaining(words)]);

/** A small search in a finite space ends before it first looks at the clock or the memory. */
const LARGER = {
  finite: { n: 7, space: 'monophonic:path:6' },
  product: { n: 7, space: 'product:geodesic:path:6+geodesic:path:7' },
};
const limited =
  (limit) =>
  ({ kind }) => ({ ...LARGER[kind], ...limit });

const SIMULATED = { engine: 'simulate', runs: 3 };

/**
 * By flag, one case or several. A case gives `options`, or a function of the kind's row that makes them. It lists the
 * kinds that refuse the flag and those that note it; on all the others, `effect` asserts what it did.
 */
const FLAGS = {
  n: { options: { n: 5 }, effect: sets({ n: 5 }) },
  f: {
    options: { f: 0 },
    refused: 'system',
    effect: (result) => expect(result.params.f ?? result.params.ts).toBe(0),
  },
  d: {
    options: { d: 2, n: 5, space: undefined },
    refused: 'finite network lockstep processes system',
    effect: sets({ d: 2 }),
  },
  ts: { options: { ts: 0 }, refused: allBut('finite box product'), effect: says(/up to 0 Byzantine/) },
  ta: {
    options: { ta: 0 },
    refused: allBut('finite box product'),
    effect: says(/asynchronous schedule.* up to 0 Byz/),
  },
  space: {
    options: { space: 'monophonic:path:2', d: undefined },
    refused: allBut('finite box product'),
    effect: sets({ space: { kind: 'monophonic', graph: { nodes: ['0', '1'] } } }),
  },
  graph: {
    options: { graph: 'cycle:4' },
    refused: allBut('network lockstep'),
    effect: (result) => expect(result.verdict).toBe('violated'),
  },
  undirected: [
    { options: { undirected: true }, noted: ALL },
    {
      options: { undirected: true, graph: 'directed-cycle:4' },
      only: 'network lockstep',
      effect: (result) => expect(result.params.graph.edges).toHaveLength(8),
    },
  ],
  source: { options: { source: '1' }, refused: allBut('lockstep'), effect: sets({ source: 1 }) },
  faultDomain: { options: { faultDomain: scratchFile('domain.json', [[0]]) }, refused: ALL },
  network: {
    options: { network: 'sync' },
    refused: allBut('finite box product processes'),
    effect(result) {
      sets({ network: 'sync' })(result);
      expect(scopes(result)).not.toContain('asynchronous');
    },
  },
  variant: {
    options: ({ kind }) => ({ variant: { processes: 'slow-loopback', system: 'careless' }[kind] ?? 'as-printed' }),
    refused: 'rounds box product network',
    effect: (result, { options }) => sets({ variant: options.variant })(result),
  },
  epsilon: {
    options: { epsilon: '1/10' },
    refused: allBut('rounds halting'),
    noted: 'halting',
    effect: says(/ε = 1\/10/),
  },
  rounds: [
    { options: { rounds: 2 }, refused: allBut('rounds halting'), noted: 'rounds halting' },
    { options: { rounds: 2, epsilon: '1' }, only: 'rounds', effect: says(/after 2 rounds/) },
  ],
  property: {
    options: ({ plain }) => ({ property: plain.results.at(-1).property }),
    effect: ({ results }, { options }) => expect(results.map(({ property }) => property)).toEqual([options.property]),
  },
  faulty: [
    {
      options: ({ broken }) => ({ ...broken, faulty: [] }),
      only: 'lockstep processes',
      effect: (result) => expect(result.verdict).toBe('proved'),
    },
    {
      options: { faulty: [1] },
      refused: 'system',
      effect: (result, { plain }) => expect(scopes(result)).not.toBe(scopes(plain)),
    },
    { options: { faulty: [] }, only: 'system', noted: 'system' },
  ],
  inputs: {
    options: ({ inputs }) => ({ inputs }),
    refused: 'system',
    noted: 'rounds halting box network',
    effect: says(/the given inputs/),
  },
  engine: [
    { options: SIMULATED, refused: 'finite product', effect: says(/random (run|walk)/) },
    {
      options: { engine: 'prove' },
      refused: 'lockstep processes system',
      effect: (result) => expect(result.verdict).toBe('proved'),
    },
    {
      options: ({ kind }) => ({ engine: 'explore', ...(['rounds', 'box'].includes(kind) && { n: 2, f: 0 }) }),
      refused: 'network',
      noted: 'halting',
      effect: (result, { kind }) =>
        expect(result.verdict).toBe(['rounds', 'box'].includes(kind) ? 'bounded' : 'proved'),
    },
  ],
  reduction: {
    options: ({ kind }) => ({
      reduction: 'none',
      ...(['finite', 'product', 'processes'].includes(kind) && { n: 2, f: 0 }),
    }),
    noted: 'rounds halting box network lockstep',
    async effect(result, { run, options }) {
      expect(work(result)).not.toEqual(work(await run({ ...options, reduction: undefined })));
    },
  },
  seed: [
    { options: { seed: 7 }, noted: ALL },
    { options: { ...SIMULATED, seed: 7 }, only: allBut('finite product'), effect: says(/seed 7/) },
  ],
  runs: [
    { options: { runs: 3 }, refused: ALL },
    { options: SIMULATED, only: allBut('finite product'), effect: says(/\b3 random (runs|walks)/) },
  ],
  timeout: { options: limited({ timeout: 1e-6 }), effect: stops('--timeout') },
  maxStates: { options: { maxStates: 1 }, effect: stops('--max-states') },
  maxMemory: { options: limited({ maxMemory: 1 }), effect: stops('--max-memory') },
  dumpSmt: {
    options: ({ kind }) => ({ dumpSmt: join(scratch, `queries-${kind}`) }),
    noted: allBut('rounds halting box network'),
    effect: ({ stats }, { options }) => expect(readdirSync(options.dumpSmt)).toHaveLength(stats.solverQueries),
  },
  workers: {
    options: { workers: 2 },
    noted: 'halting network lockstep system',
    async effect(result, { model, base, plain }) {
      expect(result.verdict).toBe(plain.verdict);
      // Other threads can load a model only by its name.
      const object = (await import(`../../models/${model}.ts`)).default;
      await expect(check(object, { ...base, workers: 2 })).rejects.toThrow('Other workers cannot load');
    },
  },
  redis: {
    async alone({ run }) {
      let calls = 0;
      const server = createServer((socket) => {
        calls++;
        socket.destroy();
      }).listen(0, '127.0.0.1');
      await once(server, 'listening');
      await expect(run({ redis: `redis://127.0.0.1:${server.address().port}` })).rejects.toThrow('Redis');
      server.close();
      expect(calls).toBeGreaterThan(0);
    },
  },
  out: {
    options: ({ kind, broken }) => ({ ...broken, out: join(scratch, `traces-${kind}`) }),
    effect({ results }, { options }) {
      expect(dirname(results.find(({ verdict }) => verdict === 'violated').counterexample)).toBe(options.out);
    },
  },
  allSizes: [
    {
      only: 'network lockstep system',
      alone: ({ run }) => expect(run({ allSizes: true })).rejects.toThrow(/--when|runs on a graph/),
    },
    {
      only: 'rounds halting processes',
      options: { allSizes: true },
      effect: says(/all sizes|every n|and all other sizes/),
    },
    { only: 'finite box product', options: { allSizes: true }, effect: stops('no method for all sizes') },
  ],
  when: [
    { options: { when: 'n > 3f' }, refused: ALL },
    {
      only: 'rounds processes',
      options: { n: undefined, allSizes: true, when: 'n > 9f' },
      effect: says('for every n > 9f'),
    },
  ],
  saveProof: {
    options: { saveProof: true },
    noted: allBut('rounds halting box'),
    async effect({ results }) {
      expect(await replay(results[0].proof)).toMatchObject({ verdict: 'confirmed' });
    },
  },
  json: {
    alone({ model, base, plain }) {
      const flags = Object.entries(base).map(([name, value]) => `--${name}=${value}`);
      expect(JSON.parse(helly('check', model, ...flags, '--json').stdout).results).toEqual(plain.results);
    },
  },
};

test('the table has a row for every flag of check, and the function has an option for it', () => {
  const program = new Command();
  register(program);
  const flags = program.commands[0].options.map((option) => option.attributeName());
  expect(Object.keys(FLAGS).sort()).toEqual(flags.sort());
  expect(flags.filter((flag) => !OPTIONS_OF.check.split(' ').includes(flag))).toEqual(['json']);
});

describe.each(Object.entries(KINDS))('on a model of the kind %s', (kind, [model, base, broken, inputs]) => {
  const run = (options) => check(model, { out: scratch, ...base, ...options });
  const isAmong = (kinds = '') => kinds.split(' ').includes(kind);
  const outcomeOf = ({ refused, noted }) => {
    if (isAmong(refused)) return 'is refused';
    return isAmong(noted) ? 'is noted' : 'has its effect';
  };
  let unchanged;

  const cases = Object.entries(FLAGS).flatMap(([name, row]) =>
    [row]
      .flat()
      .filter(({ only = ALL }) => isAmong(only))
      .map((each) => [`--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`, outcomeOf(each), each]),
  );

  test.each(cases)('%s %s', async (flag, outcome, { options: given, effect, alone }) => {
    unchanged ??= run();
    const plain = await unchanged;
    expect([plain.verdict, plain.notes]).toEqual(['proved', undefined]);
    const row = { kind, model, base, broken, inputs, plain, run };
    if (alone) return await alone(row);
    const options = typeof given === 'function' ? given(row) : given;
    if (outcome === 'is refused') {
      const refusal = { name: 'UsageError', message: expect.stringContaining(flag) };
      return await expect(run(options)).rejects.toMatchObject(refusal);
    }
    const result = await run(options);
    const notes = (result.notes ?? []).filter((note) => note.startsWith(`${flag} had no effect: `));
    expect(notes).toHaveLength(outcome === 'is noted' ? 1 : 0);
    if (outcome === 'has its effect') await effect(result, { ...row, options });
  });
});
