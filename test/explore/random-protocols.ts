import fc from 'fast-check';
import { always, eventually, processModel, range, sometimes } from 'helly-check';

const VALUES = ['a', 'b'];
const rarely = (arbitrary, otherwise) =>
  fc.oneof({ arbitrary: fc.constant(otherwise), weight: 3 }, { arbitrary, weight: 1 });
const type = fc.constantFrom('x', 'x', 'y');

const ruleRecipe = fc.record({
  reads: type,
  asks: fc.constantFrom(
    'quorum',
    'quorum',
    'count',
    'none yet',
    'own',
    'others',
    'view',
    'each',
    'per process',
    'pair',
  ),
  size: fc.integer({ min: 1, max: 3 }),
  does: fc.constantFrom('send y', 'send y', 'output', 'output', 'both', 'tell self', 'remember'),
  after: rarely(fc.constantFrom(1, 2), 0),
});

/** Small symmetric protocols that between them use every feature of rules, networks and faults. */
export const recipes = fc.record({
  n: fc.constantFrom(2, 2, 3),
  network: fc.constantFrom('async', 'async', 'fifo', 'sync', 'sync'),
  faults: fc.constantFrom('byzantine', 'crash'),
  loopback: fc.constantFrom('network', 'instant'),
  stateful: fc.boolean(),
  reliable: rarely(type, undefined),
  served: rarely(fc.constant(true), false),
  sameInputs: fc.boolean(),
  rules: fc.array(ruleRecipe, { minLength: 1, maxLength: 3 }),
});

const unanimous = (values) => (new Set(values).size === 1 ? values[0] : 'mixed');

function guard({ reads, asks, size }) {
  return (inbox, me, tag) => {
    if (asks === 'quorum') return inbox.quorum(reads, size);
    if (asks === 'count') return inbox.count(reads, (value) => value === me.input) >= size && me.input;
    if (asks === 'none yet') return inbox.count(reads) === size - 1 && (me.state ?? me.input);
    if (asks === 'own') return inbox.from(reads, me.id);
    if (asks === 'others') return inbox.count(reads, (_, from) => from !== me.id) >= size && me.input;
    if (asks === 'each') return inbox.quorum(reads, 1);
    if (asks === 'per process') return inbox.from(reads, tag);
    if (asks === 'pair') {
      const senders = inbox.senders('x');
      return inbox.count('y', (_, from) => senders.has(from)) >= size && me.input;
    }
    const view = inbox.view(reads);
    return view.size >= size && unanimous([...view.values()]);
  };
}

const properties = [
  always('agreement', ({ honestOutputs }) => new Set(honestOutputs).size <= 1),
  always('validity', ({ honestOutputs, honestInputs }) => honestOutputs.every((v) => honestInputs.includes(v))),
  always('own input', ({ outputs, inputs }) => outputs.every((v, p) => v === null || v === inputs[p])),
  always('together', ({ honestOutputs, done }) => done || honestOutputs.length === 0),
  always(
    'two missing',
    ({ honest, outputs }) => honest.filter((p) => outputs[p] === null).length !== 2 || honest.length < 3,
  ),
  always('totality', ({ quiet, done, honestOutputs }) => !quiet || done || honestOutputs.length === 0),
  always('busy', ({ quiet, done }) => quiet || !done),
  always('deadline', ({ time, done }) => time < 2 || done),
  always('not early', ({ time, honestOutputs }) => time > 0 || honestOutputs.length === 0),
  always('soon after', ({ sinceOutput, done }) => (sinceOutput ?? 0) < 1 || done),
  eventually('termination', ({ done }) => done),
  eventually('one alone', ({ honestOutputs }) => honestOutputs.length === 1),
];

export function modelOf(recipe, guards = []) {
  const { n, network, faults, loopback, stateful, reliable, served, sameInputs } = recipe;
  const service = {
    reads: ['x'],
    answers: ({ known, about }) => [...known.view('x', (_, from) => from === about).values()],
    owes: ({ known }) => known.count('x') === n,
  };
  const act =
    ({ does }) =>
    (me, value) => {
      const sends = !served && (does === 'send y' || does === 'both');
      if (sends) me.broadcast('y', value);
      if (does === 'tell self' && !served && reliable !== 'y') me.send(me.id, 'y', value);
      if (does === 'output' || does === 'both') me.output(value);
      if (does === 'remember' && stateful) me.state = value;
    };
  const message = (name) => ({
    lies: sameInputs ? ['b'] : VALUES,
    reliable: reliable === name && { honest: 2, faulty: 1 },
  });
  return processModel({
    name: 'random',
    defaults: () => ({ n }),
    protocol: (_, rule) => ({
      network,
      faults,
      loopback,
      inputs: () => (sameInputs ? ['a'] : VALUES),
      messages: { x: message('x'), y: served ? { service } : message('y') },
      initial: stateful ? () => null : undefined,
      start: (me) => me.broadcast('x', me.input),
      rules: recipe.rules.map((each, at) =>
        rule(`rule ${at}`, {
          optional: true,
          after: each.after,
          each: each.asks === 'each' ? each.reads : undefined,
          perProcess: each.asks === 'per process',
          upon: guard(each),
          run: act(each),
        }),
      ),
      horizon: 2,
      properties: [...properties, ...guards],
      symmetry: { processes: range(n), values: sameInputs ? [] : VALUES },
    }),
  });
}

export const someAlone = sometimes('someone is first', ({ honestOutputs }) => honestOutputs.length === 1);
