// Models whose text could be read otherwise than JavaScript runs it. Each is wrong at some size, so none may be proved.
import { always, check, processModel } from 'helly-check';
import { describe, expect, it } from 'vitest';
import toueg from '../../examples/srikanth-toueg.js';
import bracha from '../../models/bracha.js';
import { edited, mutant } from '../explore/mutants.js';
import { scratch } from '../support/helly.js';
import { freeSizes, general } from './general.js';

const isFine = true;
const limits = { small: 41 };
const below = (limit) => (list) => list.length < limit;

const findingOn = async (holds) =>
  (await general(mutant(toueg, () => ({ properties: [always('small', holds)] })))).small;

describe('a property that fails only with 41 honest processes', () => {
  it.each([
    ({ honest }, limit = limits.small) => honest.length !== limit,
    (w, isFine = w.honest.length !== 41) => isFine,
    (w) => below(limits.small)(w.honest),
    (w) => [41].every((isFine) => w.honest.length !== isFine),
    // eslint-disable-next-line eqeqeq -- the loose comparison is what is tested
    (w) => w.honest.length != '41',
    (w) => `${w.honest.length}` !== '41',
    (w) => !(w.honest.length - 41) === false,
    (w) => ![41].includes(w.honest.length),
    (w) => !{ 41: true }[w.honest.length],
    (w) => (w.honest.length === 41 ? undefined : limits)?.small > 0,
    (w) => {
      if (w.honest.length !== 41) return isFine;
    },
  ])('is not proved as %s', async (holds) => {
    expect((await findingOn(holds)).verdict).toBe('inconclusive');
  });
});

// A compiler would rename the inner variable, so these are text. Each throws with 41 honest processes.
it.each([
  '(w) => { if (w.honest.length === 41) return isFine; const isFine = true; return isFine; }',
  '(w) => { const ask = () => w.honest.length !== 41 || isFine; const [a, isFine] = [ask(), true]; return a; }',
  '(w) => w.honest.length !== 41 || ((first = isFine, isFine = true) => first)()',
  '(w) => { if (w.honest.length === 41) for (const isFine of [isFine]) return isFine; return true; }',
  '(w) => { return w.honest.length !== 41 || isFine; class isFine {} }',
])('does not take an inner variable for the outer one in %s', async (text) => {
  const finding = await findingOn(new Function('isFine', `return [${text}, () => isFine][0]`)(true));
  expect(finding).toMatchObject({ verdict: 'inconclusive', scope: expect.stringContaining('declaration') });
});

it('refuses the arguments of a function, which an outer one may have too', async () => {
  function property() {
    // eslint-disable-next-line prefer-rest-params
    const name = () => arguments[0];
    return always(name(), function () {
      // eslint-disable-next-line prefer-rest-params
      return arguments[0].honest?.length !== 41;
    });
  }
  const { small } = await general(mutant(bracha, () => ({ properties: [property('small')] })));
  expect(small).toMatchObject({ verdict: 'inconclusive', scope: expect.stringContaining('the name arguments') });
});

it('refuses a rule that looks at itself', async () => {
  function upon(inbox) {
    return inbox.quorum('ready', this?.name === 'output' ? 'min(n - f, 41)' : 'n - f');
  }
  const { validity } = await general(edited(bracha, 'output', { upon }), { property: 'validity' });
  expect(validity).toMatchObject({ verdict: 'inconclusive', scope: expect.stringContaining('a this expression') });
});

it('refuses a list of properties that reads a size, although it catches the error', () => {
  const properties = (params) => () => {
    try {
      return [always('small', params.f < 41 ? () => true : () => false)];
    } catch {
      return [always('small', () => true)];
    }
  };
  const model = mutant(bracha, (_, params) => ({ properties: properties(params) }));
  expect(() => model.parts(freeSizes('async'))).toThrow('it reads f');
});

it('blames a rule that counts its calls', async () => {
  let outputs = 0;
  const counting = edited(toueg, 'accept', { run: (me) => me.output(++outputs > 100_000 ? 'reject' : 'accept') });
  await expect(check(counting, { allSizes: true, out: scratch })).rejects.toThrow('keeps state between calls');
});

it('does not take a fault limit that follows n for a fixed one', async () => {
  const model = processModel({
    ...mutant(toueg, () => ({ properties: [always('many', (w) => w.count('f') > 1)] })),
    takes: ['n'],
    defaults: ({ n = 4 }) => ({ f: Math.floor((n - 1) / 3) }),
  });
  await expect(check(model, { allSizes: true, out: scratch })).rejects.toThrow('it must take f');
});
