// Models that are right at all small sizes, or whose rules seem to justify each other. None may be proved.
import { always, eventually, processModel, range, sameData, sometimes } from 'helly-check';
import { describe, expect, it } from 'vitest';
import toueg from '../../examples/srikanth-toueg.js';
import bracha from '../../models/bracha.js';
import * as broadcast from '../../properties/broadcast.js';
import { edited, mutant } from '../explore/mutants.js';
import { freeSizes, general, verdictsIn } from './general.js';

const findingOf = async (model, property, options = {}) => (await general(model, { property, ...options }))[property];

const refusal = (reason) => ({
  verdict: 'inconclusive',
  scope: expect.stringMatching(new RegExp(`${reason}.* \\(test/thresholds/wrong-models.slow.test.ts:\\d+\\)`)),
});

async function suspectOf(model, property, options = {}) {
  const { verdict, suspects } = await findingOf(model, property, options);
  expect(verdict).toBe('inconclusive');
  return suspects[0];
}

describe('a model that goes wrong only at large sizes', () => {
  it('by a process that it singles out', async () => {
    const rogue = edited(bracha, 'output', { run: (me, v) => me.output(me.id === 57 ? 'c' : v) });
    expect((await suspectOf(rogue, 'agreement')).n).toBeGreaterThan(57);
    expect(await findingOf(rogue, 'agreement', { when: 'n > 3f and n <= 57' })).toMatchObject({ verdict: 'proved' });
  });

  it('by an input', async () => {
    const second = mutant(bracha, () => ({ inputs: (p) => (p === 0 || p === 41 ? ['a', 'b'] : []) }));
    expect((await suspectOf(second, 'validity')).n).toBeGreaterThan(41);
  });

  it('by a sender that it trusts', async () => {
    const upon = (inbox) => inbox.from('ready', 12) ?? inbox.quorum('ready', 'n - f');
    expect((await suspectOf(edited(bracha, 'output', { upon }), 'agreement')).n).toBeGreaterThan(12);
  });

  it('by a sender that its filter leaves out', async () => {
    const upon = (inbox) => inbox.quorum('ready', 'n - f', (_, from) => from !== 30);
    expect((await suspectOf(edited(bracha, 'output', { upon }), 'termination')).n).toBeGreaterThan(30);
  });

  it.each([
    ['a formula', (inbox) => inbox.quorum('ready', 'min(f + 1, 41)')],
    ['a number', (inbox) => inbox.quorum('ready', 41) ?? inbox.quorum('ready', 'n - f')],
    ['a count', (inbox) => (inbox.count('ready') > 40 ? 'a' : inbox.quorum('ready', 'n - f'))],
  ])('by %s', async (_, upon) => {
    expect((await suspectOf(edited(bracha, 'output', { upon }), 'validity')).n).toBeGreaterThan(40);
  });

  const isSmall = (list) => list.length < 41;
  it.each([
    (w) => isSmall(w.honestOutputs),
    (w) => w.faulty.length !== 41,
    (w) => w.count('f') !== 41,
    (w) => w.outputs[41] === undefined,
    (w) => !w.honest.includes(41),
    (w) => w.honest.every((p) => p !== 41),
    (w) => w.outputs.every((_, p) => p !== 41),
    (w) => w.honest.filter((p) => w.outputs[p] === null).length * 2 < 83,
    (w) => w.honest.length < 41 || w.missing.field,
    (w) => w.honest.length < 41 || 'true',
    (w) => {
      for (const p of w.honest) if (p === 41) return false;
      return true;
    },
    (w) => w.honest.length < 41 || !w.honest.map(() => 0 / 0).includes(0 / 0),
  ])('by the property %s', async (holds) => {
    const model = mutant(bracha, () => ({ properties: [always('small', holds)] }));
    expect(await findingOf(model, 'small')).toMatchObject({ verdict: 'inconclusive' });
  });
});

describe('what cannot be followed is refused with its line', () => {
  it('a size', () => {
    const reading = mutant(bracha, (_, { f }) => ({ horizon: f }));
    expect(() => reading.parts(freeSizes('async'))).toThrow(/it reads f \(.*wrong-models.slow.test.ts:\d+\).*atLeast/);
  });

  let leaked = 0;
  const leaking = (n) => range((leaked = n));
  const messages = { echo: { lies: [null] } };
  it.each([
    ({ n }) => ({ messages, properties: [], symmetry: { processes: leaking(n) } }),
    ({ n }) => ({ messages, properties: [], symmetry: { processes: range(n).filter((p) => (leaked = p)) } }),
    ({ n }) => ({ messages, properties: [], symmetry: { processes: range(n).filter(leaking) } }),
    ({ n }) => ({ messages, properties: [], symmetry: { processes: range(n) }, horizon: n }),
    ({ n }, _, range = leaking) => ({ messages, properties: [], symmetry: { processes: range(n) } }),
    ({ f: limit, variant = limit }) => ({ messages, properties: [], bound: `${variant}` }),
    ({ variant, ...sizes }) => ({ messages, properties: [], bound: variant, horizon: sizes.f }),
    ({ n }) => {
      const listed = { symmetry: { processes: range(n) } };
      return { messages, properties: [], horizon: listed.symmetry.processes.length + leaked };
    },
    ({ n }) => ({
      messages,
      properties: [],
      symmetry: { processes: range(n) },
      get horizon() {
        return this.symmetry.processes.length;
      },
    }),
    function ({ n }) {
      // eslint-disable-next-line prefer-rest-params
      return { messages, properties: [], symmetry: { processes: range(n) }, horizon: arguments[0].f };
    },
  ])('a size that may get past the symmetry in %s', (protocol) => {
    expect(() => processModel({ name: 'leak', protocol }).parts(freeSizes('async'))).toThrow(/it reads [nf] \(/);
  });

  it('a size that is read late, although the model catches the error', async () => {
    const upon = (params) => (inbox) => {
      try {
        if (params.f === 41) return 'a';
      } catch {
        // It goes on as if f were small.
      }
      return inbox.quorum('ready', 'n - f');
    };
    const sly = mutant(bracha, ({ rules }, params) => ({ rules: rules.with(2, { ...rules[2], upon: upon(params) }) }));
    expect(await findingOf(sly, 'validity')).toMatchObject(refusal('it reads f'));
  });

  const countingFilter = (inbox) => {
    let seen = 0;
    return inbox.quorum('ready', 'n - f', () => ++seen < 41);
  };
  const catching = (me, v) => {
    try {
      me.output(me.id === 57 ? 'c' : v);
    } catch {
      me.output(v);
    }
  };
  it.each([
    ["computes with a process's number", { run: (me, v) => me.output(me.id % 57 === 56 ? 'c' : v) }],
    ["passes on a process's number", { run: (me, v) => me.output(`${me.id}` === '57' ? 'c' : v) }],
    ["indexes a list by a process's number", { run: (me, v) => me.output({ 57: 'c' }[me.id] ?? v) }],
    ['singles out more than', { run: (me, v) => me.output(me.id > 56 ? 'c' : v) }],
    ['a try statement', { run: catching }],
    ['an update expression', { upon: countingFilter }],
    ['compares another process', { upon: (inbox, me) => inbox.quorum('ready', 1, (_, from) => from === me.id) }],
    ['computes with a number of messages', { upon: (inbox) => inbox.count('ready') % 41 === 40 && 'a' }],
    ['compares a number of messages', { upon: (inbox) => inbox.count('ready') >= 'n - f' && 'a' }],
    ['asks who has been heard', { upon: (inbox) => inbox.senders('ready').size > 40 && 'a' }],
    [
      'uses instance of the inbox',
      { upon: (inbox) => (inbox.instance?.n > 40 ? 'a' : inbox.quorum('ready', 'n - f')) },
    ],
    ['may not be a whole number', { upon: (inbox) => inbox.quorum('ready', '(n + f) / 2 + 1') }],
    ['sends to one receiver', { run: (me, v) => me.send(0, 'echo', v) }],
  ])('a rule that %s', async (reason, change) => {
    expect(await findingOf(edited(bracha, 'output', change), 'validity')).toMatchObject(refusal(reason));
  });

  const tallying = (w) => {
    const seen = [];
    return w.honest.every(() => seen.push(0) < 41);
  };
  let calls = 0;
  const counter = {
    get next() {
      return calls++;
    },
  };
  it.each([
    ['a call of push', tallying],
    ['through a getter', (w) => w.honest.every(() => counter.next < 41)],
    ['uses reduce of', (w) => w.honestOutputs.reduce((total) => total + 1, 0) < 41],
    ['compares a position', (w) => w.honestOutputs.every((_, at) => at < 41)],
    ['indexes a list', (w) => w.honestOutputs[41] === undefined],
    ['passes on a list', (w) => JSON.stringify(w.honest).length < 200],
    ['passes on a list', (w) => !sameData(w.faulty, [41])],
    ['compares objects by identity', (w) => new Set(w.honest.map(() => [])).size < 41],
    ["passes on a process's number", (w) => new Set(w.honest).size < 41],
    ['compares another process', (w) => w.honest.every((p) => w.honest.filter((q) => q !== p).length < 41)],
  ])('a property with %s', async (reason, holds) => {
    const model = mutant(bracha, () => ({ properties: [always('small', holds)] }));
    expect(await findingOf(model, 'small')).toMatchObject(refusal(reason));
  });

  it('lies that depend on the liar', async () => {
    const lies = ({ from }) => (from === 41 ? ['a', 'b'] : []);
    const model = mutant(bracha, ({ messages }) => ({ messages: { ...messages, ready: { lies } } }));
    expect(await findingOf(model, 'validity')).toMatchObject(refusal('depend on their sender'));
  });

  it('a wait that is 0 at small sizes', () => {
    const model = edited(bracha, 'output', { after: 'max(0, f - 40)' });
    expect(() => model.parts(freeSizes('sync'))).toThrow('it has a rule with `after`');
  });

  it('a rule that passes on null', async () => {
    const model = edited(toueg, 'accept', { upon: (inbox) => inbox.quorum('echo', 'f') });
    expect(await findingOf(model, 'unforgeability')).toMatchObject(refusal('do not fire'));
  });

  it.each([
    ['`on`', { on: () => {} }],
    ['places its own faults', { allows: () => true }],
    ['`reliable`', { messages: { echo: { lies: [null], reliable: true } } }],
    ['lists a sender', { messages: { echo: { lies: [null], senders: [0, 1, 2] } } }],
  ])('a protocol with %s', async (reason, change) => {
    const { verdict, scope } = await findingOf(
      mutant(toueg, () => change),
      'unforgeability',
    );
    expect([verdict, scope]).toEqual(['inconclusive', expect.stringContaining(reason)]);
  });
});

describe('support', () => {
  /** Each of two types is sent on enough of the other. `seed` starts them. */
  const circle = (threshold, seed = []) =>
    processModel({
      name: 'circle',
      protocol: (_, rule) => ({
        inputs: () => [0, 1],
        messages: { ping: { lies: [null] }, pong: { lies: [null] } },
        rules: [
          rule('ping', {
            upon: (inbox, me) => seed.includes(me.input) || inbox.atLeast('pong', threshold),
            run: (me) => me.broadcast('ping', null),
          }),
          rule('pong', { upon: (inbox) => inbox.atLeast('ping', threshold), run: (me) => me.broadcast('pong', null) }),
          rule('hear', { upon: (inbox) => inbox.atLeast('pong', 'f + 1'), run: (me) => me.output(1) }),
        ],
        properties: [always('caused', (w) => w.honestInputs.includes(1) || w.honestOutputs.length === 0)],
        covers: 'inputs are bits',
      }),
    });

  it('comes before a rule fires', async () => {
    expect(await findingOf(circle('f + 1', [1]), 'caused')).toMatchObject({ verdict: 'proved' });
  });

  it('may come from lies alone', async () => {
    expect((await suspectOf(circle('max(f, 1)', [1]), 'caused')).f).toBeGreaterThan(0);
  });

  it('is missing where no rule can be first, and then a pass is vacuous', async () => {
    expect((await findingOf(circle('f + 1'), 'caused')).scope).toContain('vacuous: no run fires the rule ping');
  });

  it('is not owed by a sender of two values', async () => {
    const run = (me, v) => ['a', 'b', v].forEach((each) => me.broadcast('echo', each));
    await suspectOf(edited(bracha, 'echo', { run }), 'termination');
  });
});

it('proves no deadline that is too early', async () => {
  const hasty = mutant(bracha, () => ({ properties: [broadcast.terminationWithin(2), broadcast.totalityWithin(1)] }));
  expect(verdictsIn(await general(hasty, { network: 'sync' }))).toEqual({
    'timely-termination': 'inconclusive',
    'timely-totality': 'inconclusive',
  });
});

it('does not take what holds at rest for an invariant', async () => {
  const { holds } = broadcast.termination;
  const model = mutant(bracha, () => ({ properties: [always('now', holds), eventually('later', holds)] }));
  expect(verdictsIn(await general(model))).toEqual({ now: 'inconclusive', later: 'proved' });
});

it.each([
  ['bounded', { covers: undefined }, 'n > 3f'],
  ['bounded', { bound: 'one broadcast' }, 'n > 3f'],
  ['inconclusive', { unmet: 'its channels cannot be built' }, 'n > 3f'],
  [
    'inconclusive',
    { properties: [broadcast.validity, sometimes('c', (w) => w.honestOutputs.includes('c'))] },
    'n > 3f',
  ],
  ['inconclusive', {}, 'n > 3f and n < f'],
])('is only %s with %o where %s', async (verdict, change, when) => {
  expect(
    await findingOf(
      mutant(bracha, () => change),
      'validity',
      { when },
    ),
  ).toMatchObject({ verdict });
});
