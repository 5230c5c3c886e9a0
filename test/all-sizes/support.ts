import { agreement, check, replay, round, roundsModel, repeat, termination, validity } from 'helly-check';
import { expect } from 'vitest';
import { scratch } from '../support/helly.js';

export const MAIN = ['validity', 'agreement', 'termination'];

/** Each model in R^d, with its resilience loosened by one. */
export const LOOSENED = [
  ['vaidya-garg-exact', {}, 'n >= max(3, d+1) f'],
  ['vaidya-garg-async', {}, 'n >= (d+2) f'],
  ['vaidya-garg-async', { variant: 'witness-subsets' }, 'n >= (d+2) f'],
  ['vaidya-garg-simple-sync', {}, 'n >= (d+2) f'],
  ['vaidya-garg-simple-async', {}, 'n >= (d+4) f'],
  ['mendes-herlihy', {}, 'n >= (d+2) f'],
  ['validated', {}, 'n >= 3f'],
  ['validated', { variant: 'safe-area-first' }, 'n >= (d+2) f'],
  ['hybrid-approximate', {}, 'd > 1 and n >= (d+1) ts + ta'],
  ['convex-hull', {}, 'n >= (d+2) f'],
  ['convex-hull', { variant: 'correct-inputs' }, 'n >= 2f'],
  ['verified-averaging', {}, 'n >= (d+2) f'],
  ['convex-consensus', {}, 'n >= max(ω ts, 2ts + ta, ω ta + ts)'],
];

/** The results by property. Each counterexample is replayed from its file. */
export async function resultsOf(model, options = {}) {
  const { results } = await check(model, { out: scratch, ...options });
  for (const { counterexample } of results.filter(({ verdict }) => verdict === 'violated'))
    expect(await replay(counterexample, { model })).toMatchObject({ verdict: 'confirmed' });
  return Object.fromEntries(results.map((result) => [result.property, result]));
}

export const CHECKED = { verdict: 'proved', evidence: 'checked' };

/** A model that repeats one round. `update` gets the space and the parameters. */
export const looping = (contract, update, { more = [], info, ...protocol } = {}) =>
  roundsModel({
    name: 'mine',
    ...info,
    protocol: (params, space) => ({
      phases: [repeat(round({ contract, update: update(space, params) }))],
      properties: [validity, agreement, termination, ...more],
      ...protocol,
    }),
  });

export const ON_A_LINE = { info: { defaults: () => ({ d: 1 }) } };
