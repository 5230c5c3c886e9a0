// The types in which an iterative algorithm on a graph is written.
import type { Partition } from '../../../graphs/digraph.js';
import type { Budget } from '../../../kernel/budget.js';
import type { Point } from '../../../spaces/euclidean/expression.js';
import type { Goal } from '../goal.js';

export type NetworkFaults =
  /** At most f nodes send anything to anyone. With a `domain`, the faulty nodes lie within one of its sets instead. */
  | { readonly kind: 'byzantine'; readonly domain?: readonly (readonly number[])[] }
  /** At most f nodes stop, perhaps in the middle of sending. Their inputs count towards validity. */
  | { readonly kind: 'crash' }
  /** In each round, at most f links deliver any value. */
  | { readonly kind: 'links' };

/** Whose values of the current round a node has when it updates. */
export type Receive<C = number> =
  /** Those of all its in-neighbours, in lock step. A missing message counts as some value. */
  | { readonly kind: 'all' }
  /** Those of the first `count` in-neighbours to arrive. In a formula, `size` is the in-degree. */
  | { readonly kind: 'first'; readonly count: ((inDegree: number) => number) | Exclude<C, number> }
  /** Every value is relayed. A node waits until it has those of one of its `quorums`, and may have more by then. */
  | { readonly kind: 'flood'; quorums(node: number): Iterable<readonly number[]> };

/** What a node knows besides the values that it received. */
export interface NetworkTurn {
  readonly own: Point;
  readonly self: number;
  /** Who sent each value. */
  readonly senders: readonly number[];
}

/** An iterative algorithm: in each round a node sends its value on every edge, receives, and updates. */
export interface NetworkProtocol<C = number> {
  readonly faults: NetworkFaults;
  readonly receive: Receive<C>;
  /** `received` is in the order of its senders, not of arrival, and never holds the node's own value. */
  update(received: readonly Point[], turn: NetworkTurn): Point;
  /** Any of `validity`, `agreement` and `termination`. */
  readonly properties: readonly Goal<C>[];
  /**
   * A partition that breaks the graph's condition. No proof reads it. It is shown where the algorithm is undefined, and
   * tried as a counterexample on a graph that is too large to search.
   */
  obstruction?(budget: Budget): Promise<Partition | undefined>;
}
