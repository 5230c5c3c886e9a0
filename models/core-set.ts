// Agreement on a core set: Constantinescu, Ghinea, Wattenhofer and Westermann, protocol Π_ACS of Appendix C.4, and that
// of Appendix C.2 as a variant. Reliable broadcast, gather and the binary agreements are ideal services.
import { processModel, range, type Process, type Protocol, type RuleMaker } from 'helly-check';
import { commonCore, coreSet } from '../properties/contracts.js';
import { honours, opaqueValues, ownValue, type Senders } from '../properties/exchange.js';
import {
  assumedAgreement,
  binaryAgreements,
  brachaBroadcast,
  idealGather,
  signedBroadcast,
} from '../properties/services.js';

interface Types {
  messages: { value: unknown; gathered: Senders; vote: number; decision: number };
  /** `late` and `received` serve only line 4 as it is printed. */
  state: { joined: Set<number>; late: boolean; received: number };
  tag: number;
}

type Rules = NonNullable<Protocol<Types>['rules']>;

/** Appendix C.4, lines 2 and 3. */
const joinAfterGather = (n: number, rule: RuleMaker<Types>): Rules => [
  rule('join', {
    upon: (inbox, me) => inbox.from('gathered', me.id),
    run: (me, gathered) => range(n).forEach((q) => me.request('vote', gathered.has(q) ? 1 : 0, q)),
  }),
];

function join(me: Process<Types>, q: number, bit: number): void {
  if (!me.state.joined.has(q)) me.request('vote', bit, q);
  me.state.joined.add(q);
}

/** Appendix C.2, lines 3 to 6. In the prose and the proofs, a process joins with 1 until line 6 has made it join with 0. */
const joinOnReceipt = (n: number, ts: number, c: number, asPrinted: boolean, rule: RuleMaker<Types>): Rules => [
  rule('join with 1', {
    perProcess: true,
    upon: (inbox, me, q) => !me.state.joined.has(q) && inbox.count('value', (_, from) => from === q) > 0,
    run(me, _, q) {
      if (!asPrinted || me.state.received++ < n - ts || !me.state.late) join(me, q, 1);
    },
  }),
  ...(asPrinted ? [rule('time out', { after: c, upon: () => true, run: (me) => void (me.state.late = true) })] : []),
  rule('join with 0', {
    after: c,
    optional: true,
    upon: (inbox, me) => me.state.joined.size < n && inbox.count('decision', (bit) => bit === 1) >= n - ts,
    run: (me) => range(n).forEach((q) => join(me, q, 0)),
  }),
];

export default processModel<Types>({
  name: 'core-set',
  summary: 'agreement on a core set of values, under either network',
  source: 'Constantinescu, Ghinea, Wattenhofer and Westermann, App. C.4 and C.2',
  resilience: 'n > 2ts + ta',
  takes: ['n', 'ts', 'ta', 'network'],
  variants: {
    'no-signatures': 'Appendix C.2, for n > 3ts',
    'as-printed': 'Appendix C.2, with line 4 counting reliable broadcasts and not binary agreements',
  },
  defaults: ({ ts, ta, variant }) => ({ n: 2 * ts + (variant ? ts : ta) + 1 }),
  protocol(params, rule) {
    const { n, ts, variant } = params;
    const signed = variant === undefined;
    const { reliable, assumes, unmet } = signed ? signedBroadcast(params) : brachaBroadcast(params);
    return {
      ...opaqueValues(n),
      assumes: [...assumes, ...(signed ? commonCore.assumes(params) : []), assumedAgreement(signed)],
      unmet,
      messages: {
        value: { reliable, lies: ownValue },
        gathered: signed ? { service: idealGather(params) } : { lies: [] },
        vote: { tags: 'processes', lies: [] },
        decision: { service: binaryAgreements },
      },

      initial: signed ? undefined : () => ({ joined: new Set(), late: false, received: 0 }),
      start: (me) => me.broadcast('value', me.input),
      rules: [
        ...(signed ? joinAfterGather(n, rule) : joinOnReceipt(n, ts, reliable.honest, variant === 'as-printed', rule)),
        rule('output', {
          upon(inbox) {
            if (inbox.count('decision') < n) return false;
            const decisions = inbox.view('decision');
            const M = inbox.view('value', (_, q) => decisions.get(q) === 1);
            return decisions.size === n && [...decisions].every(([q, bit]) => bit === 0 || M.has(q)) && M;
          },
          run: (me, M) => me.output(M),
        }),
      ],

      properties: (network) => honours(coreSet, params, network),
    };
  },
});
