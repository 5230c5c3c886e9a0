// The operations that a model's own code calls on a finite space. While a run is told, each also
// says what it computed.
import type { Bindings } from '../../exact/formula.js';
import { countOf, type Count } from '../../guard/counts.js';
import { ModelError } from '../../guard/model-error.js';
import { UsageError } from '../../kernel/errors.js';
import type { SpaceSpec } from '../../kernel/params.js';
import { Stuck } from '../choice.js';
import { bitsOf, has, members, type Bits } from './bits.js';
import { convexitySpace } from './build.js';
import { extremePoints, safeArea } from './closure.js';
import { adjacencyOf, layers, type Adjacency } from './graph.js';
import type { NumberedSpace } from './space.js';

type Note = (line: string) => void;

let listener: Note | undefined;

/** Runs a model's code, and tells `note` what it computes on the way. */
export function withNotes<T>(note: Note | undefined, run: () => T): T {
  const outer = listener;
  listener = note;
  try {
    return run();
  } finally {
    listener = outer;
  }
}

export const tell = (line: () => string): void => listener?.(line());

export const braced = (names: readonly string[]): string => `{${names.join(', ')}}`;

/**
 * A graph, semilattice or family, as a model sees it. A point is its name, and a set lists names in
 * the space's order.
 */
export class FiniteSpace {
  readonly points: readonly string[];
  readonly #numbered: NumberedSpace<string>;
  readonly #adjacent?: Adjacency;
  readonly #rings: Bits[][] = [];
  readonly #sizes: Bindings;

  constructor(
    readonly spec: SpaceSpec,
    sizes: Bindings = {},
  ) {
    this.#sizes = sizes;
    const { finite, name } = convexitySpace(spec);
    if (!finite || spec.kind === 'product') {
      throw new UsageError(`This model needs a graph, a semilattice or a family as its --space, not ${name}.`);
    }
    this.#numbered = finite as NumberedSpace<string>;
    this.points = this.#numbered.points;
    if ('graph' in spec) this.#adjacent = adjacencyOf(spec.graph);
  }

  hull(points: readonly string[]): string[] {
    return this.#names(this.#numbered.hull(bitsOf(this.#positions(points))));
  }

  /** What stays in the hull whichever `count` entries are left out. A process that computes an empty one is stuck. */
  safeArea(points: readonly string[], count: Count): string[] {
    const t = typeof count === 'string' ? countOf(count, { ...this.#sizes, size: points.length }) : count;
    if (!Number.isInteger(t) || t < 0) throw new ModelError(`A safe area cannot leave out ${t} points.`);
    const area = this.#names(safeArea(this.#numbered, this.#positions(points), t));
    const subject = (): string => `safe area of ${points.join(', ')} with ${t} left out`;
    if (area.length === 0) throw new Stuck(`the ${subject()} is empty`);
    tell(() => `The ${subject()} is ${braced(area)}.`);
    return area;
  }

  /** The points of a set that are not in the hull of its others. */
  extremePoints(set: readonly string[]): string[] {
    return this.#names(extremePoints(this.#numbered, bitsOf(this.#positions(set))));
  }

  /** In a graph, the number of edges on a shortest path. */
  distance(a: string, b: string): number {
    if (!this.#adjacent) throw new UsageError('This model measures distances, so its --space must be a graph.');
    const [from, to] = this.#positions([a, b]);
    this.#rings[from] ??= layers(this.#adjacent, from);
    return this.#rings[from].findIndex((ring) => has(ring, to));
  }

  /** In a graph, the greatest distance between two vertices. */
  diameter(): number {
    return Math.max(...this.#eccentricities(this.points));
  }

  /** In a graph, the vertices of a set whose greatest distance to its others is least. */
  center(set: readonly string[]): string[] {
    const reach = this.#eccentricities(set);
    const center = set.filter((_, at) => reach[at] === Math.min(...reach));
    tell(() => `The center of ${braced(set)} is ${center.join(' or ')}.`);
    return center;
  }

  #eccentricities(set: readonly string[]): number[] {
    return set.map((a) => Math.max(...set.map((b) => this.distance(a, b))));
  }

  #names(set: Bits): string[] {
    return members(set).map((at) => this.points[at]);
  }

  #positions(points: readonly string[]): number[] {
    return points.map((point) => {
      const at = this.#numbered.indexOf(point);
      if (at < 0) throw new ModelError(`${JSON.stringify(point)} is not a point of the space.`);
      return at;
    });
  }
}
