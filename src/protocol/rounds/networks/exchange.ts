// A round on a graph, as the plain interpreter of the rounds layer runs it.
import { sameData } from '../../../kernel/data.js';
import { counted } from '../../../kernel/words.js';
import { Stuck } from '../../../spaces/choice.js';
import type { Point } from '../../../spaces/euclidean/expression.js';
import type { Contract, Exchanged, Heard } from '../../contract.js';
import type { Round, RoundProtocol } from '../protocol.js';
import { held } from '../state.js';
import type { Topology } from './topology.js';

/** The honest senders for whom a view has another value than they sent. */
export const corrupted = (sent: Heard, view: Heard): number[] =>
  held(view).flatMap(([q, value]) => (sent[q] === null || sameData(value, sent[q]) ? [] : [q]));

/**
 * Why `p` cannot have a view with these senders, if it cannot. A view on which it cannot update is allowed only if it
 * holds all that will ever come. The node then waits for ever.
 */
function whyNotSenders(network: Topology, p: number, senders: number[], faulty: readonly number[]): string | undefined {
  const { graph, protocol } = network;
  const unconnected = senders.find((q) => !network.sources[p].includes(q));
  if (unconnected !== undefined) return `node ${graph.nodes[p]} receives nothing from node ${graph.nodes[unconnected]}`;
  if (network.isReady(p, senders)) {
    const [{ required, more = Infinity }] = network.quorums(p);
    const most = required.length + more;
    return senders.length > most ? `node ${graph.nodes[p]} takes only ${counted(most, 'value')}` : undefined;
  }
  // In lock step a missing message counts as some value, so even a faulty node is heard.
  const silent = protocol.receive.kind === 'all' ? [] : faulty;
  const due = network.arriving(p, silent).find((q) => !senders.includes(q));
  return due === undefined ? undefined : `node ${graph.nodes[p]} is still waiting, and node ${graph.nodes[due]} is due`;
}

function whyNotViews(network: Topology, { sent, views }: Exchanged, faulty: readonly number[]): string | undefined {
  let forged = 0;
  for (const [p, view] of held(views)) {
    const senders = held(view).map(([q]) => q);
    const reason = whyNotSenders(network, p, senders, faulty);
    if (reason !== undefined) return reason;
    forged += corrupted(sent, view).length;
  }
  if (forged <= network.mostLinks) return undefined;
  return network.mostLinks === 0
    ? 'a view has a value that an honest node did not send'
    : `${forged} links are faulty in one round, but at most ${network.mostLinks} may be`;
}

/** Why a node cannot update on these senders, although no more will come. */
function whyWaiting({ protocol: { receive }, sources }: Topology, node: number): string {
  if (receive.kind !== 'first') return 'none of its quorums will ever be complete';
  const degree = sources[node].length;
  const awaited = counted(receive.count(degree), 'value');
  return `it is to wait for ${awaited} from ${counted(degree, 'in-neighbour')}, which will never hold`;
}

/** The algorithm as a round-level protocol: one round, repeated as often as ε needs. */
export function roundsOn(network: Topology): RoundProtocol {
  const { faults, properties } = network.protocol;
  const contract: Contract = {
    name: 'a round on the graph',
    guarantees: () => ({ size: 0 }),
    assumes: () => [],
    forbids: (_, exchanged, faulty) => whyNotViews(network, exchanged, faulty),
  };
  const step: Round<Point, Point> = {
    contract,
    update(received, { own, self, senders }) {
      if (!network.isReady(self, senders)) throw new Stuck(whyWaiting(network, self));
      return network.protocol.update(received, { own, self, senders });
    },
  };
  return {
    faults: faults.kind === 'crash' ? 'crash' : 'byzantine',
    phases: [{ rounds: [step], times: Infinity }],
    properties,
  };
}
