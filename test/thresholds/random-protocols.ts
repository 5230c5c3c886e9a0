// Random threshold protocols over the types x, y and z, with the values a and b.
import fc from 'fast-check';
import { always, eventually, processModel } from 'helly-check';

const VALUES = ['a', 'b'];
const type = fc.constantFrom('x', 'y', 'z');
const size = fc.constantFrom(
  'n - f',
  'n - f',
  'f + 1',
  'f + 1',
  '2f + 1',
  'n - 2f',
  'f',
  'n',
  'floor((n + f) / 2) + 1',
  2,
);

const asks = fc.constantFrom('quorum', 'from', 'own', 'few', 'others', 'state');

/** A protocol that is drawn at random has few properties to prove, so most choices are those of Bracha's broadcast. */
const mostly = (usual, others) => fc.oneof({ weight: 14, arbitrary: fc.constant(usual) }, others);

const question = (usual, reads, threshold) =>
  fc.record({ asks: mostly(usual, asks), reads: mostly(reads, type), size: mostly(threshold, size) });

const relay = (does, ...questions) =>
  fc.record({ questions: fc.tuple(...questions), does: mostly(does, fc.constantFrom('x', 'y', 'z', 'note')) });

const ready = relay('z', question('quorum', 'y', 'n - f'), question('quorum', 'z', 'f + 1'));

const surroundings = {
  faults: fc.constantFrom('byzantine', 'byzantine', 'crash'),
  loopback: fc.constantFrom('network', 'instant'),
  network: mostly('async', fc.constant('sync')),
  when: fc.constantFrom('n > 3f', 'n > 3f', 'n > 2f', 'n > f'),
};

/** Either process 0 alone has an input, or all have one. */
export const blueprints = fc.oneof(
  fc.record({
    ...surroundings,
    hasSender: fc.constant(true),
    relays: fc.tuple(relay('y', question('from', 'x', 1)), ready),
    decision: question('quorum', 'z', 'n - f'),
  }),
  fc.record({
    ...surroundings,
    network: fc.constantFrom('async', 'sync'),
    hasSender: fc.constant(false),
    relays: fc.tuple(relay('y', question('quorum', 'x', 'n - f'), question('quorum', 'y', 'f + 1'))),
    decision: question('quorum', 'y', 'n - f'),
  }),
);

function answer({ asks, reads, size }, inbox, me) {
  if (asks === 'from') return inbox.from(reads, 0);
  if (asks === 'own') return inbox.atLeast(reads, size, (value) => value === me.input) ? me.input : undefined;
  if (asks === 'few') return inbox.count(reads) === 1 ? 'b' : undefined;
  if (asks === 'others') return inbox.quorum(reads, size, (_, from) => from !== 1);
  return (asks === 'state' ? me.state?.noted : undefined) ?? inbox.quorum(reads, size);
}

const isUnanimous = (values) => new Set(values).size <= 1;

const UNTIMED = [
  always('agreement', (w) => isUnanimous(w.honestOutputs)),
  always('validity', (w) => w.honestInputs.length === 0 || w.honestOutputs.every((v) => w.honestInputs.includes(v))),
  always('sender', (w) => w.faulty.includes(0) || w.honest.every((p) => [null, w.inputs[0]].includes(w.outputs[p]))),
  always('totality', (w) => !w.quiet || w.honestOutputs.length === 0 || w.done),
  always('most', (w) => !w.quiet || w.honestOutputs.length === 0 || w.honestOutputs.length > w.count('f')),
  eventually('termination', (w) => w.done),
  eventually('unanimous-termination', (w) => w.honestInputs.length === 0 || !isUnanimous(w.honestInputs) || w.done),
];

const TIMED = [1, 2].flatMap((c) => [
  always(`within-${c}`, (w) => w.honestInputs.length === 0 || !isUnanimous(w.honestInputs) || w.time < c || w.done),
  always(`together-${c}`, (w) => w.sinceOutput === null || w.sinceOutput < c || w.done),
]);

export const modelOf = ({ faults, loopback, network, hasSender, relays, decision }) =>
  processModel({
    name: 'random',
    protocol: (_, rule) => ({
      faults,
      loopback,
      network,
      inputs: (p) => (hasSender && p !== 0 ? [] : VALUES),
      messages: { x: { lies: VALUES, senders: hasSender ? [0] : undefined }, y: { lies: VALUES }, z: { lies: VALUES } },
      initial: relays.some(({ does }) => does === 'note') && (() => ({})),
      start: (me) => void (me.input && me.broadcast('x', me.input)),
      rules: [
        ...relays.map(({ questions: [first, second], does }, at) =>
          rule(`relay ${at}`, {
            optional: true,
            upon: (inbox, me) => answer(first, inbox, me) ?? (second && answer(second, inbox, me)),
            run: (me, v) => void (does === 'note' ? (me.state.noted = v) : me.broadcast(does, v)),
          }),
        ),
        rule('decide', { upon: (inbox, me) => answer(decision, inbox, me), run: (me, v) => me.output(v) }),
      ],
      properties: network === 'sync' ? [...UNTIMED, ...TIMED] : UNTIMED,
      horizon: network === 'sync' && 2,
      symmetry: { processes: 'all', except: JSON.stringify([relays, decision]).includes('others') ? [0, 1] : [0] },
      covers: 'there are two values',
    }),
  });
