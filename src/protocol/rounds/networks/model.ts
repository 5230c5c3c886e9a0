// `networkModel`: the front of the round-level semantics for iterative algorithms on a directed graph.
//
// A model writes a `NetworkProtocol` (`protocol.ts`) with the operations of `space.ts`, and `well-formed.ts` checks it.
// `topology.ts` works out who can hear whom and who may be faulty. `exchange.ts` makes of that one repeated round,
// whose contract forbids the views that the graph cannot give.
import { copyOf, graphOf } from '../../../graphs/options.js';
import { countOf, sizesOf, type Count } from '../../../guard/counts.js';
import { defineModel } from '../../../guard/define.js';
import { IllegalRun } from '../../../kernel/errors.js';
import type { Model, ModelInfo, Part, Setup } from '../../../kernel/model.js';
import type { GraphData, Params } from '../../../kernel/params.js';
import type { Value } from '../../../spaces/euclidean/expression.js';
import { showValue } from '../../../spaces/euclidean/values.js';
import { euclideanDomain } from '../euclidean/domain.js';
import { propertyOf } from '../euclidean/model.js';
import { faultLimit } from '../protocol.js';
import type { RoundState } from '../state.js';
import { roundSystem, worldOf, type RoundSystem } from '../system.js';
import { corrupted, roundsOn } from './exchange.js';
import type { NetworkProtocol } from './protocol.js';
import { NetworkSpace } from './space.js';
import { Topology } from './topology.js';

export interface NetworkPart extends Part {
  readonly kind: 'network';
  readonly network: Topology;
  system(setup: Setup): RoundSystem<Value>;
}

export interface NetworkModel extends ModelInfo {
  protocol(params: Params & { readonly graph: GraphData }, space: NetworkSpace): NetworkProtocol<Count>;
}

/** A line for each link that changed a value on its way to `p`. */
function faultyLinks({ graph: { nodes } }: Topology, { values, views }: RoundState<Value>, p: number): string[] {
  return corrupted(values, views[p]!).map(
    (q) => `The link ${nodes[q]} → ${nodes[p]} is faulty in this round: ${showValue(values[q]!)} was sent.`,
  );
}

function networkPart(network: Topology, params: Params): NetworkPart {
  const protocol = roundsOn(network);
  const { properties } = protocol;
  return {
    kind: 'network',
    network,
    properties: properties.map(({ name }) => name),
    system(setup) {
      if (!network.allows(setup.faulty)) throw new IllegalRun(`the faulty nodes are not a ${network.placementText}`);
      const world = worldOf(params, protocol, euclideanDomain(params.d), setup, network.mostFaulty);
      const judged = properties.map((goal) => propertyOf(world, goal));
      const system = roundSystem(world, judged);
      return {
        ...system,
        describe(state, action, next) {
          const [first, ...rest] = system.describe!(state, action, next).split('\n');
          const links = 'process' in action ? faultyLinks(network, next, action.process) : [];
          return [first, ...links, ...rest].join('\n');
        },
      };
    },
  };
}

/** A `count` that is a formula, as a function. In the formula, `size` is the node's in-degree. */
function withCountWorkedOut(protocol: NetworkProtocol<Count>, params: Params): NetworkProtocol {
  const count = protocol?.receive?.kind === 'first' ? protocol.receive.count : undefined;
  if (typeof count !== 'string') return protocol as NetworkProtocol;
  const awaited = (size: number): number => countOf(count, { ...sizesOf(params), size }, '`count`', 'count');
  return { ...protocol, receive: { ...protocol.receive, kind: 'first', count: awaited } } as NetworkProtocol;
}

/** An iterative algorithm on `--graph`, or on the complete graph. Its values are numbers, unless it takes `d`. */
export function networkModel({ protocol, takes = ['n', 'f', 'graph'], defaults, ...info }: NetworkModel): Model {
  const model: Model = {
    ...info,
    takes,
    defaults,
    parts(params) {
      const graph = graphOf(params);
      const written = protocol({ ...params, graph: copyOf(graph) }, new NetworkSpace(params.d, sizesOf(params)));
      return [networkPart(new Topology(withCountWorkedOut(written, params), graph, faultLimit(params)), params)];
    },
  };
  const defined = defineModel(model, protocol);
  return takes.includes('d') ? defined : { ...defined, defaults: (given) => ({ d: 1, ...defined.defaults?.(given) }) };
}
