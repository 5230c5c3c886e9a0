// Models on which a shortcut, or a gap in the semantics, could pass a property that a run breaks.
import { always, check, eventually, processModel, range, systemModel } from 'helly-check';
import { describe, expect, it } from 'vitest';
import { verdicts } from '../support/helly.js';

const modelOf = (protocol, info = {}) => processModel({ name: 'small', defaults: () => ({ n: 2 }), protocol, ...info });
const termination = eventually('termination', ({ done }) => done);
const never = (value) => always('safe', ({ honestOutputs }) => !honestOutputs.includes(value));

/** Everyone says hello, and outputs once it has heard everyone. */
const greeting = (more, info) =>
  modelOf(
    ({ n }, rule) => ({
      messages: { hello: { lies: [null] } },
      start: (me) => me.broadcast('hello', null),
      rules: [rule('output', { upon: (inbox) => inbox.count('hello') === n, run: (me) => me.output(1) })],
      properties: [termination],
      ...more,
    }),
    info,
  );

describe.each(['auto', 'none'])('with reduction %s', (reduction) => {
  const decide = (model, options) => verdicts(model, { reduction, ...options });

  it('does not take a quiet asynchronous state for a quiet synchronous one', async () => {
    const properties = [always('settled', ({ quiet, done }) => quiet || !done)];
    const model = greeting({ horizon: 1, properties }, { takes: ['n', 'f', 'network'] });
    expect(await decide(model, { f: 0, network: 'async' })).toEqual({ settled: 'proved' });
    expect(await decide(model, { f: 0, network: 'sync' })).toEqual({ settled: 'violated' });
  });

  it.each([
    ['time', undefined, ({ time, done }) => time < 1 || done],
    ['time', 2, ({ time, done }) => time < 5 || done],
    ['time', 2, ({ time, done }) => time !== 3 || done],
    ['sinceOutput', undefined, ({ sinceOutput, done }) => sinceOutput === null || done],
    ['sinceOutput', 1, ({ sinceOutput, done }) => (sinceOutput ?? 0) < 2 || done],
  ])('refuses a deadline in %s beyond a horizon of %s', async (_, horizon, holds) => {
    const model = greeting({ network: 'sync', horizon, properties: [always('in time', holds)] });
    await expect(decide(model, { n: 3 })).rejects.toThrow('horizon');
  });

  it.each([
    ['reads the time', ({ time, done }) => time < 1 || done],
    ['reads the time', ({ sinceOutput, done }) => sinceOutput === null || done],
    ['no `observe`', ({ observed }) => new Set(observed).size === 1],
  ])('refuses a property of what the model lacks: %s', async (message, holds) => {
    await expect(decide(greeting({ properties: [always('p', holds)] }), { f: 0 })).rejects.toThrow(message);
  });

  it.each([false, null])('does not take a quorum for %s for no quorum', async (no) => {
    const voting = (upon) =>
      modelOf((_, rule) => ({
        inputs: () => [0, 1],
        covers: 'votes are binary',
        messages: { vote: {} },
        start: (me) => me.broadcast('vote', me.input === 1 || no),
        rules: [rule('decide', { upon: (inbox) => upon(inbox.quorum('vote', 1)), run: (me, v) => me.output([v]) })],
        properties: [always('agreement', ({ honestOutputs }) => new Set(honestOutputs.map(String)).size <= 1)],
      }));
    const under = (upon) => decide(voting(upon), { f: 0 });
    await expect(under((vote) => vote)).rejects.toThrow('means "do not fire"');
    expect(await under((vote) => vote !== undefined && [vote])).toEqual({ agreement: 'violated' });
    expect(await under((vote) => vote === true)).toEqual({ agreement: 'proved' });
  });

  it('counts the rounds since the first output in lock step', async () => {
    const within = (c) => always(`within ${c}`, ({ sinceOutput, done }) => (sinceOutput ?? 0) < c || done);
    const staggered = (horizon) =>
      greeting({
        network: 'lockstep',
        rules: [],
        rounds: 3,
        round: (me, _, r) => r === 1 + 2 * me.id && me.output(1),
        horizon,
        properties: [within(1), within(2)],
      });
    expect(await decide(staggered(2), { f: 0 })).toEqual({ 'within 1': 'violated', 'within 2': 'proved' });
    await expect(decide(staggered(undefined), { f: 0 })).rejects.toThrow('horizon');
  });

  it('sees what a filter does besides filtering', async () => {
    const model = modelOf((_, rule) => ({
      messages: { bid: {} },
      start: (me) => me.broadcast('bid', me.id + 1),
      rules: [
        rule('add up', {
          upon(inbox) {
            let sum = 0;
            return inbox.count('bid', (bid) => (sum += bid) > 0) === 2 && sum;
          },
          run: (me, sum) => me.output(sum),
        }),
      ],
      properties: [never(3)],
    }));
    expect(await decide(model, { f: 0 })).toEqual({ safe: 'violated' });
  });

  it('sees what one filter leaves for the next', async () => {
    const model = modelOf((_, rule) => ({
      messages: { x: {}, y: {} },
      start: (me) => ['x', 'y'].forEach((type) => me.broadcast(type, me.id)),
      rules: [
        rule('match', {
          upon(inbox) {
            const seen = new Set();
            return inbox.count('x', (v) => seen.add(v)) === 2 && inbox.count('y', (v) => seen.has(v)) === 2;
          },
          run: (me) => me.output(1),
        }),
      ],
      properties: [never(1)],
    }));
    expect(await decide(model, { f: 0 })).toEqual({ safe: 'violated' });
  });

  it('lets a filter ask the inbox', async () => {
    const model = modelOf((_, rule) => ({
      messages: { x: {}, y: {} },
      start: (me) => ['x', 'y'].forEach((type) => me.broadcast(type, me.id)),
      rules: [
        rule('match', {
          upon: (inbox) => inbox.count('y', (value, from) => inbox.from('x', from) === value) === 2,
          run: (me) => me.output(1),
        }),
      ],
      properties: [never(1), termination],
    }));
    expect(await decide(model, { f: 0 })).toEqual({ safe: 'violated', termination: 'proved' });
  });

  it('loses the last copy of a repeated message in a crash, and no earlier one', async () => {
    const model = modelOf(() => ({
      faults: 'crash',
      messages: { ping: { repeats: true }, go: {}, sent: {} },
      initial: () => ({ pings: 0, sent: false }),
      start: (me) => me.id === 0 && (me.send(1, 'ping', null), me.send(0, 'go', null)),
      on(me, { type }) {
        if (type === 'go') for (const next of ['ping', 'sent']) me.send(1, next, null);
        else if (type === 'sent') me.state.sent = true;
        else if (me.state.sent) me.state.pings++;
        else me.state.pings = 10;
      },
      observe: (state) => state,
      properties: [0, 1].map((count) =>
        always(`not ${count}`, ({ quiet, observed: [, seen] }) => !quiet || !seen.sent || seen.pings !== count),
      ),
    }));
    expect(await decide(model, { faulty: [0] })).toEqual({ 'not 0': 'proved', 'not 1': 'violated' });
  });

  const service = { reads: ['hello'], answers: () => [null], owes: ({ known }) => known.count('hello') === 2 };
  const served = (more, hello) =>
    greeting({
      messages: { hello, reply: { service } },
      rules: [{ name: 'output', upon: (inbox) => inbox.count('reply') > 0, run: (me) => me.output(1) }],
      ...more,
    });
  it.each([
    ['loses a reliable broadcast', greeting({ faults: 'crash', messages: { hello: { reliable: true } } })],
    ['hides a message from a service', served({ faults: 'crash' }, {})],
    ['reaches a service', served({ properties: [never(2)] }, { lies: [null] })],
  ])('is only bounded where no fault %s', async (words, model) => {
    const { results } = await check(model, { reduction });
    expect(results).toMatchObject([{ verdict: 'bounded', scope: expect.stringContaining(words) }]);
    expect(Object.values(await decide(model, { f: 0 }))).toEqual(['proved']);
  });

  it('refuses two values for one message in a round of lock step', async () => {
    const model = modelOf(() => ({
      network: 'lockstep',
      rounds: 1,
      messages: { value: {} },
      start: (me) => (me.broadcast('value', 'b'), me.send(0, 'value', 'a')),
      round: (me, inbox) => me.id === 0 && me.output(inbox.from('value', 1)),
      properties: [never('b')],
    }));
    await expect(decide(model, { f: 0 })).rejects.toThrow('two values');
  });
});

it.each([
  ['inputs that begin with null', { inputs: () => [null, 'a'] }],
  ['inputs that are only read', { readInput: (input) => input }],
  [
    'lies of faults that come in pairs',
    { allows: ({ length }) => length % 2 === 0, messages: { hello: { lies: [1] } } },
  ],
])('counts %s as a list of values', async (_, more) => {
  expect(await verdicts(greeting({ properties: [never(2)], ...more }), { n: 3 })).toEqual({ safe: 'bounded' });
});

const output = { name: 'output', upon: () => true, run: (me) => me.output(1) };
const kindless = [{ name: 'safe', holds: () => false }];

it.each([
  ['A rule has no field timeout', greeting({ rules: [{ ...output, timeout: 2 }] })],
  [
    'A service has no field secret',
    greeting({
      messages: {
        hello: { lies: [] },
        reply: { service: { reads: [], answers: () => [], owes: () => false, secret: true } },
      },
    }),
  ],
  [
    'has no field decisions',
    greeting({ properties: [always('agreement', ({ decisions }) => new Set(decisions).size <= 1)] }),
  ],
  ['always, eventually or sometimes', greeting({ properties: kindless })],
  [
    'always, eventually or sometimes',
    systemModel({
      name: 'plain',
      system: () => ({ initial: () => [0], actions: () => [], next: () => 0, properties: kindless }),
    }),
  ],
])('does not ignore what it cannot read: %s', (sentence, model) => expect(verdicts(model)).rejects.toThrow(sentence));

it.each(['sync', 'fifo'])(
  'does not pass a %s network off as the asynchronous one that was asked for',
  async (network) => {
    const model = greeting({ network }, { takes: ['n', 'f', 'network'] });
    await expect(verdicts(model, { f: 0, network: 'async' })).rejects.toThrow('cannot set its network');
  },
);

it.each([
  ['what lies', { placements: () => [[0]], messages: { hello: {} } }],
  ['lists no tags', { allows: ({ length }) => length < 2, start: (me) => me.broadcast('hello', null, 'tag') }],
  ["must be a process's number", { messages: { hello: { lies: [null], tags: 'processes' } } }],
])('does not leave a Byzantine process without lies, whatever f is: %s', (sentence, more) =>
  expect(verdicts(greeting(more), { f: 0 })).rejects.toThrow(sentence),
);

it('keeps a given input where null is one too', async () => {
  const properties = [always('none', ({ honestInputs }) => honestInputs.length === 0)];
  const model = greeting({ inputs: () => [null, 'a'], properties });
  expect(await verdicts(model, { f: 0, inputs: ['a', 'a'] })).toEqual({ none: 'violated' });
});

it.each(['auto', 'symmetry'])('tests the order in which a service is told things, with %s', async (reduction) => {
  const service = { reads: ['ask'], answers: ({ known }) => [...known.view('ask').values()], owes: () => true };
  const model = modelOf((_, rule) => ({
    inputs: () => ['a', 'b'],
    messages: { ask: {}, reply: { service } },
    start: (me) => ['a', 'b'].forEach((value) => me.request('ask', value)),
    rules: [rule('output', { upon: (inbox) => inbox.from('reply', 0), run: (me, value) => me.output(value) })],
    properties: [always('own', ({ honestInputs, honestOutputs }) => honestOutputs.every((v) => v === honestInputs[0]))],
    symmetry: { values: ['a', 'b'] },
  }));
  await expect(verdicts(model, { n: 1, f: 0, reduction })).rejects.toThrow('not as symmetric');
});

it('tests a property for symmetry again after it has thrown in quorum steps', async () => {
  const holds = ({ inputs, quiet }) => !quiet || { a: { ok: true } }[inputs[0]].ok;
  const model = greeting({
    inputs: () => ['a', 'b'],
    properties: [always('ok', holds)],
    symmetry: { values: ['a', 'b'] },
  });
  await expect(verdicts(model, { n: 1, f: 0 })).rejects.toThrow('threw');
});

describe('the symmetry of a plain system', () => {
  const plain = (system, symmetry) =>
    systemModel({ name: 'plain', defaults: () => ({ n: 3 }), system: () => system, symmetry: () => symmetry });

  it('rests only on the exchanges that are tested', async () => {
    const orders = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));
    const model = plain(
      {
        initial: () => [{ ranks: [0, 0, 0], winner: -1 }],
        actions: ({ winner }) => (winner < 0 ? orders : []),
        next: (_, ranks) => ({ ranks, winner: ranks.indexOf(2) }),
        properties: [always('the best wins', ({ ranks, winner }) => winner < 0 || ranks[winner] === 2)],
      },
      {
        processes: range(3),
        // The ranks move the wrong way round, which no exchange of two processes shows.
        rename: ({ ranks, winner }, to) => ({ ranks: to.map((p) => ranks[p]), winner: to[winner] ?? -1 }),
        share: ({ ranks }, p) => ranks[p],
      },
    );
    expect(await check(model)).toMatchObject({ results: [{ verdict: 'proved' }], stats: { states: 2 } });
  });

  it('must keep which steps are fair', async () => {
    const model = plain(
      {
        initial: () => [0, 1].map((holder) => ({ holder })),
        actions: ({ holder }) => (holder < 0 ? [] : ['keep', 'drop']),
        next: (state, action) => (action === 'keep' ? state : { holder: -1 }),
        fair: ({ holder }, action) => action === 'keep' || holder === 0,
        properties: [eventually('dropped', ({ holder }) => holder < 0)],
      },
      { processes: [0, 1], rename: ({ holder }, to) => ({ holder: to[holder] ?? -1 }) },
    );
    await expect(verdicts(model)).rejects.toThrow('not as symmetric');
  });

  it('does not settle whether a longer cycle is fair', async () => {
    const model = plain(
      {
        initial: () => [0, 1].map((holder) => ({ holder, turn: 0 })),
        actions: ({ holder, turn }) => (holder < 0 ? [] : ['turn', `drop ${holder * turn}`]),
        next: ({ holder, turn }, action) => (action === 'turn' ? { holder, turn: 1 - turn } : { holder: -1, turn: 0 }),
        properties: [eventually('dropped', ({ holder }) => holder < 0)],
      },
      { processes: [0, 1], rename: ({ holder, turn }, to) => ({ holder: to[holder] ?? -1, turn }) },
    );
    expect(await verdicts(model)).toEqual({ dropped: 'violated' });
  });
});

it.each([1, 2, 3])('sees the moment at which just %i of four alike processes have output', async (count) => {
  const model = processModel({
    name: 'staggered',
    protocol: ({ n }, rule) => ({
      messages: { hello: {} },
      start: (me) => me.broadcast('hello', null),
      rules: [rule('output', { upon: (inbox) => inbox.count('hello') === n, run: (me) => me.output('a') })],
      properties: [always('never', ({ honestOutputs }) => honestOutputs.length !== count)],
      symmetry: { processes: range(n) },
    }),
  });
  expect(await verdicts(model, { n: 4, f: 0 })).toEqual({ never: 'violated' });
});
