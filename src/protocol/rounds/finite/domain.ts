// The values of a round-level protocol in a convexity space: its points, and any further messages that the protocol
// lists.
import { ModelError } from '../../../guard/model-error.js';
import { keyOf, toJson, type Json } from '../../../kernel/data.js';
import { braced, withNotes } from '../../../spaces/convexity/finite-space.js';
import type { ConvexitySpace, SpacePoint } from '../../../spaces/convexity/space.js';
import type { Domain } from '../domain.js';
import type { RoundProtocol } from '../protocol.js';

/** A round-level protocol whose updates work on concrete values. */
export interface FiniteProtocol<C = number> extends RoundProtocol<C> {
  /**
   * Every value besides the points of the space that a round may send. In such a round, a Byzantine process sends any.
   */
  readonly messages?: readonly Json[];
  /** Whether two outputs are close enough. By default they must be equal. */
  agree?(a: string, b: string): boolean;
}

/** A point of the space, or one of a protocol's `messages`. */
export type FiniteValue = SpacePoint | Json;

function showMessage(message: Json | undefined): string {
  if (typeof message !== 'object' || message === null) return `${message}`;
  return `(${Object.values(message).map(showMessage).join(', ')})`;
}

export function convexityDomain(space: ConvexitySpace, { messages = [], agree }: FiniteProtocol): Domain<FiniteValue> {
  const listed = new Map(messages.map((message) => [keyOf(message), message]));
  const isPoint = (value: FiniteValue): boolean => space.read(toJson(value)) !== undefined;
  if (messages.some((message) => message === null || isPoint(message))) {
    throw new ModelError('`messages` may hold neither null nor a point of the space.');
  }
  const asPoint = (value: FiniteValue): SpacePoint | undefined => {
    if (typeof value === 'string') return space.read(value);
    return Array.isArray(value) ? space.read(toJson(value)) : undefined;
  };
  const output = (value: FiniteValue): SpacePoint => {
    if (isPoint(value)) return value as SpacePoint;
    throw new ModelError(`An output must be a point of the space, not ${keyOf(value)}.`);
  };
  return {
    read: (saved, like) => (like === undefined || isPoint(like) ? space.read(saved) : listed.get(keyOf(saved))),
    show: (value) => (isPoint(value) ? space.show(value as SpacePoint) : showMessage(value as Json)),
    compute(update, { note }) {
      const value = withNotes(note, () => update((sent) => sent)) as FiniteValue;
      const known = asPoint(value) ?? listed.get(keyOf(value));
      if (known !== undefined) return known;
      throw new ModelError(
        `An update gave ${keyOf(value)}, which is neither a point of the space nor in \`messages\`.`,
      );
    },
    outside(value, inputs) {
      if (space.inHull(output(value), inputs as SpacePoint[])) return undefined;
      const hull = space.finite?.points.filter((point) => space.inHull(point, inputs as SpacePoint[]));
      return `lies outside the hull of the valid inputs${hull ? `, ${braced(hull.map(space.show))}` : ''}`;
    },
    disagreement(a, b) {
      const [x, y] = [a, b].map(output) as string[];
      if (agree) return agree(x, y) && agree(y, x) ? undefined : 'are too far apart';
      return keyOf(x) === keyOf(y) ? undefined : 'differ';
    },
  };
}
