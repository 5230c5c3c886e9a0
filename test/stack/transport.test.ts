// The stack has its own copy of Bracha's broadcast, made for speed. These tests give it and
// models/bracha.ts the same messages in the same order, and compare what the honest processes send
// and accept after each.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import bracha from '../../models/bracha.js';
import { resolveParams } from '../../src/api/resolve-params.js';
import { range } from '../../src/exact/combinatorics.js';
import { Broadcast, Transport } from '../../src/protocol/rounds/stack/transport.js';
import { mutant } from '../support/mutant.js';

const SENDER = 0;
const values = fc.constantFrom('a', 'b');

/**
 * Who is faulty, the sender's input, the faults, each with how many messages arrive before it, and
 * the order of arrival.
 */
function scenarios(n, f) {
  const to = fc.subarray(range(n), { minLength: 1 });
  const before = fc.nat(n);
  const fault = fc.oneof(
    { weight: 5, arbitrary: fc.record({ before, to, lie: values }) },
    { weight: 1, arbitrary: fc.record({ before, to, silent: fc.nat(f - 1) }) },
  );
  const others = (count) => fc.subarray(range(n).slice(1), { minLength: count, maxLength: count });
  return fc.record({
    faulty: fc.oneof(
      others(f),
      others(f - 1).map((some) => [SENDER, ...some]),
    ),
    input: values,
    faults: fc.array(fault, { maxLength: 4 }),
    order: fc.infiniteStream(fc.nat()),
  });
}

const named = ({ from, to, type, value }) => `${type} ${value} from ${from} to ${to}`;

const asMessage = ({ from, to, hop, payload }) => ({ from, to, type: hop, value: payload });

function compare(part, n, f, { faulty, input, faults, order }) {
  const isHonest = (p) => !faulty.includes(p);
  const system = part.system({ faulty, inputs: range(n).map((p) => (p === SENDER && isHonest(p) ? input : null)) });
  let [state] = system.initial();

  const accepted = range(n).map(() => []);
  const transport = new Transport(n, f, { accept: (to, _, payload) => accepted[to].push(payload), tick() {} });
  const broadcast = new Broadcast(n, [0, 1], 'value', SENDER, 'bracha');
  transport.start(broadcast, input);

  function expectAlike() {
    const ofModel = system.actions(state).filter(({ kind }) => kind === 'deliver');
    const ofStack = transport.inFlight.filter(({ from, to }) => isHonest(from) && isHonest(to)).map(asMessage);
    expect(ofStack.map(named).sort(), 'the two differ').toEqual(ofModel.map(named).sort());
    const outputs = system.outputs(state).map((output) => (output === null ? [] : [output]));
    const honest = range(n).filter(isHonest);
    expect(
      honest.map((p) => accepted[p]),
      'the two differ',
    ).toEqual(honest.map((p) => outputs[p]));
  }

  function deliver(count) {
    for (let done = 0; done < count && transport.inFlight.length > 0; done++) {
      const packet = transport.inFlight[order.next().value % transport.inFlight.length];
      transport.deliver(
        (each) => each === packet,
        () => 0,
      );
      // The model's faulty processes run no code, so whatever one sends is a lie. It refuses a
      // second lie of one type on one link, and the transport must then ignore that too.
      const action = { kind: isHonest(packet.from) ? 'deliver' : 'lie', ...asMessage(packet) };
      const isIgnored = !isHonest(packet.to) || (action.kind === 'lie' && system.refuses(state, action) !== undefined);
      if (!isIgnored) state = system.next(state, action);
      expectAlike();
    }
  }

  expectAlike();
  for (const { before, to, lie, silent } of faults) {
    deliver(before);
    if (lie === undefined) transport.mute(faulty[silent], to);
    // The stack forges only the broadcasts of faulty senders.
    else if (!isHonest(SENDER)) transport.forge(broadcast, lie, faulty, to);
  }
  deliver(Infinity);
}

function holdAgainst(model, n, f, options) {
  // In the stack, a process's messages to itself travel like all others.
  const [part] = model.parts(resolveParams(model, { n, f, network: 'async', variant: 'slow-loopback' }));
  const areAlike = fc.property(scenarios(n, f), (scenario) => compare(part, n, f, scenario));
  fc.assert(areAlike, { unbiased: true, includeErrorInReport: true, ...options });
}

// At n = 5 the quorum n - f is not 2f + 1, and at n = 3 the broadcast is broken, in the same way
// for both.
test.each([
  [3, 1, 20],
  [4, 1, 30],
  [5, 1, 12],
  [7, 2, 4],
])('the transport sends and accepts what the model does, at n = %i and f = %i', (n, f, numRuns) => {
  holdAgainst(bracha, n, f, { numRuns });
});

test.each([
  ["quorum('echo', 'n - f')", "quorum('echo', 'n - f - 1')"],
  ["quorum('echo', 'n - f')", "quorum('echo', 'n - f + 1')"],
  ["quorum('ready', 'f + 1')", "quorum('ready', 'f')"],
  ["quorum('ready', 'f + 1')", "quorum('ready', 'f + 2')"],
  ["quorum('ready', 'n - f')", "quorum('ready', 'n - f - 1')"],
  ["quorum('ready', 'n - f')", "quorum('ready', 'n - f + 1')"],
])('the comparison fails if the model has %s as %s', async (before, after) => {
  const changed = await mutant('bracha', before, after);
  expect(() => holdAgainst(changed, 4, 1, { seed: 1, numRuns: 300, endOnFailure: true })).toThrow('the two differ');
});
