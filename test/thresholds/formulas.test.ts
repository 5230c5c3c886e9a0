// Formulas as counts, at fixed sizes.
import { always, check, processModel, range } from 'helly-check';
import { expect, it } from 'vitest';
import bracha from '../../models/bracha.js';
import byzantineBroadcast from '../../models/byzantine-broadcast.js';
import { edited, mutant } from '../explore/mutants.js';
import { scratch, verdicts } from '../support/helly.js';

const scopes = async (model, options) =>
  (await check(model, { out: scratch, ...options })).results.map(({ verdict, scope }) => `${verdict}: ${scope}`);

it.each([
  { n: 4, f: 1 },
  { n: 3, f: 1, reduction: 'symmetry', network: 'async' },
  { n: 3, f: 1, engine: 'simulate', runs: 20 },
])('a formula is its number at %o', async (options) => {
  const numbers = mutant(bracha, ({ rules: [echo, ready, output], symmetry }, { n, f }) => ({
    rules: [
      echo,
      { ...ready, upon: (inbox) => inbox.quorum('echo', n - f) ?? inbox.quorum('ready', f + 1) },
      { ...output, upon: (inbox) => inbox.quorum('ready', n - f) },
    ],
    symmetry: { processes: range(n).slice(1), values: symmetry.values },
  }));
  expect(await scopes(bracha, options)).toEqual(await scopes(numbers, options));
});

it('gives the rounds of lock step', async () => {
  const options = { n: 3, f: 1, faulty: [2], property: 'agreement' };
  const model = mutant(byzantineBroadcast, () => ({ rounds: 'f + 1' }));
  expect(await scopes(model, options)).toEqual(await scopes(byzantineBroadcast, options));
});

it('gives waits, horizons, counts of senders and numbers in properties', async () => {
  const model = processModel({
    name: 'wait',
    protocol: (_, rule) => ({
      network: 'sync',
      messages: { hello: { lies: [null] } },
      initial: false,
      start: (me) => me.broadcast('hello', null),
      rules: [
        rule('end', { after: 'f + 1', upon: (inbox) => inbox.atLeast('hello', 'n - f'), run: (me) => me.output(1) }),
      ],
      horizon: 'f + 2',
      properties: [
        always('on-time', ({ time, count, done }) => done === time >= count('f + 1')),
        always('early', ({ time, count, done }) => done || time < count('f')),
      ],
    }),
  });
  expect(await verdicts(model, { n: 3, f: 1 })).toEqual({ 'on-time': 'proved', early: 'violated' });
  expect((await scopes(model, { n: 3, f: 1, property: 'on-time' }))[0]).toContain('quorum steps');
});

it.each([
  ['n / 3', /formulas.test.ts:\d+: A count must be a whole number, but "n \/ 3" is 4\/3 here/],
  ['n - t', /formulas.test.ts:\d+: .*\bt\b/],
])('blames the line of %s', async (count, sentence) => {
  const model = edited(bracha, 'output', { upon: (inbox) => inbox.quorum('ready', count) });
  await expect(check(model, { n: 4, f: 1 })).rejects.toThrow(sentence);
});
