// Consistent broadcast from process 0, message by message. Helly's docs/processes.md describes what such a model can say.
import { always, eventually, processModel, range } from 'helly-check';

const values = ['a', 'b'];

export default processModel<{ messages: { propose: string; echo: string }; input: string; output: string }>({
  name: 'starter',

  protocol: ({ n, f }, rule) => ({
    inputs: (p) => (p === 0 ? values : []),
    messages: { propose: { lies: values, senders: [0] }, echo: { lies: values } },

    start(me) {
      if (me.id === 0) me.broadcast('propose', me.input);
    },
    rules: [
      rule('echo', {
        upon: (inbox) => inbox.from('propose', 0),
        run: (me, value) => me.broadcast('echo', value),
      }),
      rule('deliver', {
        // Any two quorums have an honest process in common. Try f + 1 in place of n - f.
        upon: (inbox) => inbox.quorum('echo', n - f),
        run: (me, value) => me.output(value),
      }),
    ],

    properties: [
      always('agreement', ({ honestOutputs }) => new Set(honestOutputs).size <= 1),
      eventually('termination', ({ done, faulty }) => done || faulty.includes(0)),
    ],
    symmetry: { processes: range(n).slice(1), values },
  }),
});
