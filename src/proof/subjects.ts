// What a proof of a model is about, at some parameters.
import type { Part } from '../kernel/model.js';
import type { HaltingPart } from '../protocol/halting/part.js';
import type { GeneralPart, RoundsPart } from '../protocol/rounds/euclidean/model.js';
import type { FactorsPart } from '../protocol/rounds/finite/convex-model.js';
import { Subject } from './reading/subject.js';
import type { Scope } from './scope.js';

/** The protocol of a halting rule that ends none. */
export const NO_ROUNDS = { phases: [], properties: [] };

/**
 * The subject among a model's parts, if it has one. A protocol in a box can name no axis, and acts on each side
 * alone. So a proof on a line is one for the box.
 */
export function subjectAmong(parts: readonly Part[], scope: Scope): Subject | undefined {
  const partOf = <P extends Part>(...kinds: P['kind'][]): P | undefined =>
    parts.find(({ kind }) => kinds.includes(kind)) as P | undefined;
  const [rounds, halting, factors] = [
    partOf<RoundsPart | GeneralPart>('rounds', 'general'),
    partOf<HaltingPart>('halting'),
    partOf<FactorsPart>('factors'),
  ];
  if (rounds) return new Subject(scope, rounds.protocol, rounds.rule);
  if (factors?.space.spec.kind === 'box') {
    const { part, params } = factors.within({ kind: 'euclidean', d: 1 });
    return subjectAmong([part], { ...scope, params });
  }
  return halting && new Subject(scope, NO_ROUNDS, halting.rule);
}
