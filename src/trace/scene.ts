import type { Vector } from '../exact/vector.js';
import type { GraphData } from '../kernel/params.js';

/**
 * `input`: an honest input. `value`: a value that an honest process holds. `lie`: a value from a faulty process.
 * `new`: what this step computed. `offending`: a value that breaks the property.
 */
export type Role = 'input' | 'value' | 'lie' | 'new' | 'output' | 'offending';

export interface Marker<Place> {
  readonly at: Place;
  readonly role: Role;
  /** The name of the process that holds or sent it. */
  readonly owner?: string;
  /** Whether it is in the view of the process that takes the step. */
  readonly heard?: boolean;
}

/** The hull of some points; in a graph, a set of vertices. */
export interface Region<Place> {
  readonly kind: 'honest-hull' | 'view' | 'safe-area' | 'value' | 'offending';
  readonly corners: readonly Place[];
  readonly owner?: string;
}

export interface Layout<Place> {
  readonly markers: readonly Marker<Place>[];
  readonly regions: readonly Region<Place>[];
}

export interface Message {
  readonly from: number;
  readonly to: number;
  readonly label: string;
}

/** What to draw for one state of a run, and for the step that led to it. Plain data, with no layout or style. */
export interface Scene {
  /** The process that took the step. */
  readonly actor?: number;
  /** Values in R^d. */
  readonly points?: Layout<Vector>;
  /** Values in a finite space: positions in `graph.nodes`. */
  readonly elements?: Layout<number> & { readonly graph: GraphData };
  /** The messages that the step delivered. */
  readonly messages: readonly Message[];
}
