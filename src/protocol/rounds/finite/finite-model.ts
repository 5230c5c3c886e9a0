// `finiteModel`: a protocol for one finite space, whose updates compute on the names of its points.
import { sizesOf, type Count } from '../../../guard/counts.js';
import { defineModel } from '../../../guard/define.js';
import { compareText, keyOf, type Json } from '../../../kernel/data.js';
import { UsageError } from '../../../kernel/errors.js';
import { cached } from '../../../kernel/memo.js';
import type { Model, ModelInfo } from '../../../kernel/model.js';
import type { Params } from '../../../kernel/params.js';
import { convexitySpace } from '../../../spaces/convexity/build.js';
import type { CommonChoice } from '../../../spaces/convexity/common-choice.js';
import { FiniteSpace } from '../../../spaces/convexity/finite-space.js';
import { atFixedSize } from '../formulas.js';
import type { Round } from '../protocol.js';
import type { FiniteProtocol } from './domain.js';
import { finitePart } from './part.js';
import { LazyTurn, withUpdates } from './updates.js';

export interface FiniteSpec<T extends Json = null> extends ModelInfo {
  /** What is fixed arbitrarily before a run, such as `cliqueTree`. */
  readonly chooses?: CommonChoice<T>;
  protocol(params: Params, space: FiniteSpace, chosen: T): FiniteProtocol<Count>;
}

const messageKeys = new WeakMap<object, string>();

function sortKey(value: unknown): string {
  if (typeof value !== 'object' || value === null) return `${value}`;
  return cached(messageKeys, value, () => keyOf(value));
}

/** A view is handed over sorted, so that its order tells nothing of who sent what. */
const onSortedView =
  (round: Round): Round['update'] =>
  (view, turn) => {
    const keys = view.map(sortKey);
    const order = view.map((_, at) => at).sort((a, b) => compareText(keys[a], keys[b]));
    return round.update(
      order.map((at) => view[at]),
      new LazyTurn(turn.choose, (field) => (field === 'senders' ? order.map((at) => turn.senders[at]) : turn[field])),
    );
  };

/**
 * A round-level model in a graph, a semilattice or a family of sets. Its values are the names of points, or `messages`.
 */
export function finiteModel<T extends Json = null>({ protocol, chooses, ...info }: FiniteSpec<T>): Model {
  const model: Model = {
    takes: ['n', 'f', 'space'],
    ...info,
    parts(params) {
      if (!params.space) throw new UsageError(`${info.name} needs a --space with finitely many points.`);
      const { space } = params;
      const protocolFor = (chosen: Json): FiniteProtocol =>
        withUpdates(
          atFixedSize(protocol(params, new FiniteSpace(space, sizesOf(params)), chosen as T), params),
          onSortedView,
        );
      return [finitePart(params, convexitySpace(space), chooses, protocolFor)];
    },
  };
  return defineModel(model, protocol);
}
