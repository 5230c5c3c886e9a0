// Bracha's reliable broadcast, as in Mendes and Herlihy §2.1 (Algorithms 1 to 3) and Ghinea, Liu-Zhang and Wattenhofer
// §6.1. Process 0 is the sender.
import { processModel } from 'helly-check/authoring';
import * as broadcast from '../properties/broadcast.js';

const SENDER = 0;
const values = ['a', 'b'];

export default processModel<{ messages: Record<'initial' | 'echo' | 'ready', unknown> }>({
  name: 'bracha',
  summary: 'reliable broadcast, message by message',
  source: 'Mendes and Herlihy 2013, §2.1; Ghinea, Liu-Zhang and Wattenhofer 2023, §6.1',
  resilience: 'n > 3f',
  takes: ['n', 'f', 'network'],
  variants: { 'slow-loopback': "a process's messages to itself travel like all others" },
  protocol: ({ variant }, rule) => ({
    inputs: (p) => (p === SENDER ? values : []),
    messages: { initial: { lies: values, senders: [SENDER] }, echo: { lies: values }, ready: { lies: values } },
    loopback: variant === 'slow-loopback' ? 'network' : 'instant',

    start(me) {
      if (me.id === SENDER) me.broadcast('initial', me.input);
    },
    rules: [
      rule('echo', {
        upon: (inbox) => inbox.from('initial', SENDER),
        run: (me, v) => me.broadcast('echo', v),
      }),
      rule('ready', {
        upon: (inbox) => inbox.quorum('echo', 'n - f') ?? inbox.quorum('ready', 'f + 1'),
        run: (me, v) => me.broadcast('ready', v),
      }),
      rule('output', {
        upon: (inbox) => inbox.quorum('ready', 'n - f'),
        run: (me, v) => me.output(v),
      }),
    ],

    properties: (network) => [
      broadcast.validity,
      broadcast.agreement,
      broadcast.totality,
      broadcast.termination,
      ...(network === 'sync' ? [broadcast.terminationWithin(3), broadcast.totalityWithin(2)] : []),
    ],
    horizon: 3,
    symmetry: { processes: 'all', except: [SENDER], values },
    covers: 'values are only counted and passed on, so a violation survives renaming one of them a and all others b',
  }),
});
