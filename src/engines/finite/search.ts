import { product } from '../../exact/combinatorics.js';
import type { RoundProtocol } from '../../protocol/rounds/protocol.js';
import { isEndless, type EndAction } from '../../protocol/rounds/state.js';
import { bit, bitsOf, has, isSubset, keyOfBits, members, type Bits } from '../../spaces/convexity/bits.js';
import { multisets, type Cast, type Exchange, type Offer } from './exchange.js';
import type { Turns } from './turns.js';

export type Kind = 'validity' | 'agreement' | 'termination';

/** One round of a run. An endless last phase has one place for each of its rounds. */
export interface Place {
  readonly phase: number;
  readonly round: number;
  readonly iteration: number;
}

/** How a round ends, where that leads, and whether its results are outputs. */
export function after(
  protocol: RoundProtocol,
  { phase, round, iteration }: Place,
): EndAction & { place?: Place; outputs: boolean } {
  const { rounds, times } = protocol.phases[phase];
  if (round + 1 < rounds.length)
    return { then: 'proceed', place: { phase, round: round + 1, iteration }, outputs: false };
  if (isEndless(protocol, phase)) return { then: 'repeat', place: { phase, round: 0, iteration }, outputs: true };
  if (iteration + 1 < times)
    return { then: 'repeat', place: { phase, round: 0, iteration: iteration + 1 }, outputs: false };
  if (phase + 1 === protocol.phases.length) return { then: 'proceed', outputs: true };
  return { then: 'proceed', place: { phase: phase + 1, round: 0, iteration: 0 }, outputs: false };
}

export const START: Place = { phase: 0, round: 0, iteration: 0 };

/** The honest values at the start of each round. The last round is cut short once `wanted` is reached, or leads back to `loop`. */
export interface Path {
  readonly values: readonly (readonly number[])[];
  readonly wanted?: readonly (number | undefined)[];
  readonly loop?: number;
}

/** A set of states: at this place, with inputs that have this hull, the values can be any that fit the offer. */
interface Node {
  readonly place: Place;
  readonly hull: Bits;
  readonly offer: Offer;
  readonly from?: Edge;
  /** In an endless phase: where values that do not yet agree lead. */
  readonly onward: Map<Node, readonly number[]>;
}

interface Edge {
  readonly node: Node;
  readonly values: readonly number[];
}

const valuesTo = (edge: Edge | undefined): (readonly number[])[] => {
  const list = [];
  for (; edge; edge = edge.node.from) list.push(edge.values);
  return list.reverse();
};

export interface Problem {
  readonly turns: Turns;
  readonly exchange: Exchange;
  readonly cast: Cast;
  /** The honest inputs to try. */
  readonly inputs: Offer;
  /** Only runs whose rounds each have at most this many distinct values need be covered. */
  readonly width: number;
  /** The properties that are still open. The caller removes each one that is broken. */
  readonly open: ReadonlySet<Kind>;
}

/** A broken property, or else a sign of progress: one more state, or a round that gave outputs or had no views at all. */
export type Event = { readonly broken: Kind; readonly path: Path } | 'state' | 'outputs' | 'no views';

/** The lists of values that fit an offer; up to symmetry, each once for equal options, and not yet sorted. */
export function* fitting(offer: Offer, symmetric: boolean, width: number): Generator<number[]> {
  if (!symmetric) return yield* product(offer.map(members));
  const classes = [...new Set(offer)].map((options) => ({
    items: members(options),
    places: offer.flatMap((each, at) => (each === options ? at : [])),
  }));
  const values = offer.map(() => 0);
  function* fill(at: number, seen: readonly number[]): Generator<number[]> {
    if (at === classes.length) return yield [...values];
    const { items, places } = classes[at];
    for (const part of multisets(items, places.length, width, seen)) {
      part.forEach((value, i) => (values[places[i]] = value));
      yield* fill(at + 1, [...new Set([...seen, ...part])]);
    }
  }
  yield* fill(0, []);
}

export const ascending = (a: number, b: number): number => a - b;

/** A cycle of states that never agree, which a run can enter without having agreed. */
function lasso(entries: ReadonlyMap<Node, Edge | undefined>): Path | undefined {
  const done = new Set<Node>();
  for (const [root, entry] of entries) {
    const stack = done.has(root) ? [] : [{ node: root, edges: root.onward.entries(), values: [] as readonly number[] }];
    while (stack.length > 0) {
      const top = stack.at(-1)!;
      const { value: edge } = top.edges.next();
      if (!edge) done.add(stack.pop()!.node);
      if (!edge || done.has(edge[0])) continue;
      top.values = edge[1];
      const back = stack.findIndex(({ node }) => node === edge[0]);
      const stem = valuesTo(entry);
      if (back >= 0) return { values: [...stem, ...stack.map(({ values }) => values)], loop: stem.length + back };
      stack.push({ node: edge[0], edges: edge[0].onward.entries(), values: [] });
    }
  }
  return undefined;
}

/** Breadth first over the rounds of one instance, with one set of faulty processes. */
export function* search({ turns, exchange, cast, inputs, width, open }: Problem): Generator<Event> {
  const { protocol, domain } = turns.instance;
  const last = protocol.phases.length - 1;
  const endless = isEndless(protocol, last);
  const clashes: Bits[] = [];
  const clashing = (a: number): Bits =>
    (clashes[a] ??= bitsOf(
      turns.space.points.flatMap((point, b) => (domain.disagreement(turns.values[a], point) ? b : [])),
    ));
  const clashIn = (offer: Offer): (number | undefined)[] | undefined => {
    for (const [i, options] of offer.entries()) {
      for (const a of members(options)) {
        const j = offer.findIndex((others, at) => at > i && (others & clashing(a)) !== 0n);
        if (j >= 0)
          return offer.map((others, at) => (at === i ? a : at === j ? members(others & clashing(a))[0] : undefined));
      }
    }
    return undefined;
  };
  const oneOutside = (offer: Offer, allowed: Bits): (number | undefined)[] | undefined => {
    const p = offer.findIndex((options) => !isSubset(options, allowed));
    return p < 0 ? undefined : offer.map((options, at) => (at === p ? members(options & ~allowed)[0] : undefined));
  };

  const root: Node = { place: START, hull: 0n, offer: inputs, onward: new Map() };
  const queue = [root];
  const seen = new Map<string, Node[]>();
  const entries = new Map<Node, Edge | undefined>(last === 0 ? [[root, undefined]] : []);
  const alive = bit(turns.stuck) - 1n;

  for (const node of queue) {
    const { phase, round: at } = node.place;
    const { place, outputs } = after(protocol, node.place);
    for (const values of fitting(node.offer, exchange.symmetric, width)) {
      if (exchange.symmetric) values.sort(ascending);
      yield 'state';
      const from = { node, values };
      const hull = node !== root ? node.hull : open.has('validity') ? turns.space.hull(bitsOf(values)) : 0n;
      const isApart = endless && phase === last && (at > 0 || clashIn(values.map(bit)) !== undefined);
      const offers = exchange.offers(protocol.phases[phase].rounds[at], cast, values, width);
      if (offers.length === 0) yield 'no views';
      for (const raw of offers) {
        if (raw.includes(0n)) yield 'no views';
        const offer = raw.map((options) => options & alive);
        if (outputs && offer.some((options) => options !== 0n)) yield 'outputs';
        const faults = {
          termination: open.has('termination') && oneOutside(raw, alive),
          validity: outputs && open.has('validity') && oneOutside(offer, hull),
          agreement: outputs && !endless && open.has('agreement') && clashIn(offer),
        };
        for (const [broken, wanted] of Object.entries(faults)) {
          if (wanted) yield { broken: broken as Kind, path: { values: valuesTo(from), wanted } };
        }
        if (!place || offer.includes(0n)) continue;

        const keys = offer.map(keyOfBits);
        const key = `${place.phase} ${place.round} ${place.iteration} ${exchange.symmetric ? keys.sort() : keys}`;
        const alike = seen.get(key) ?? seen.set(key, []).get(key)!;
        // Whatever leaves a hull also leaves a smaller one.
        let next = alike.find((other) => !open.has('validity') || isSubset(other.hull, hull));
        if (!next) {
          next = { place, hull, offer, from, onward: new Map() };
          alike.push(next);
          queue.push(next);
        }
        if (isApart) node.onward.set(next, values);
        else if (endless && phase < last && place.phase === last && !entries.has(next)) entries.set(next, from);
      }
    }
  }
  const path = endless && open.has('agreement') && lasso(entries);
  if (path) yield { broken: 'agreement', path };
}
