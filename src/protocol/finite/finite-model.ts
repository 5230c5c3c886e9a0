import { keyOf, type Json } from '../../kernel/data.js';
import { UsageError } from '../../kernel/errors.js';
import type { Model, ModelInfo } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import { convexitySpace } from '../../spaces/convexity/build.js';
import type { CommonChoice } from '../../spaces/convexity/common-choice.js';
import { FiniteSpace } from '../../spaces/convexity/finite-space.js';
import type { Round, RoundProtocol, Turn } from '../rounds/protocol.js';
import type { FiniteProtocol } from './domain.js';
import { finitePart } from './part.js';

export interface FiniteSpec<T extends Json = null> extends ModelInfo {
  /** What is fixed arbitrarily before a run, such as `cliqueTree`. */
  readonly chooses?: CommonChoice<T>;
  protocol(params: Params, space: FiniteSpace, chosen: T): FiniteProtocol;
}

/** The protocol with other code for each round. */
export const withUpdates = <P extends RoundProtocol>(protocol: P, replace: (round: Round) => Round['update']): P => ({
  ...protocol,
  phases: protocol.phases.map((phase) => ({
    ...phase,
    rounds: phase.rounds.map((round) => ({ ...round, update: replace(round) })),
  })),
});

/** A view is handed over sorted, so that its order tells nothing of who sent what. */
const onSortedView =
  (round: Round): Round['update'] =>
  (view, turn) => {
    const keys = view.map(keyOf);
    const order = view.map((_, at) => at).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0));
    const senders = { get: () => order.map((at) => turn.senders[at]) };
    return round.update(
      order.map((at) => view[at]),
      Object.create(turn, { senders }) as Turn<unknown>,
    );
  };

/** A round-level model in a graph, a semilattice or a family of sets. Its values are the names of points, or `messages`. */
export function finiteModel<T extends Json = null>({ protocol, chooses, ...info }: FiniteSpec<T>): Model {
  return {
    takes: ['n', 'f', 'space'],
    ...info,
    parts(params) {
      if (!params.space) throw new UsageError(`${info.name} needs a --space with finitely many points.`);
      const { space } = params;
      const protocolFor = (chosen: Json): FiniteProtocol =>
        withUpdates(protocol(params, new FiniteSpace(space), chosen as T), onSortedView);
      return [finitePart(params, convexitySpace(space), chooses, protocolFor)];
    },
  };
}
