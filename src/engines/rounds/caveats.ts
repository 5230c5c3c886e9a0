// What a verdict on a round-level protocol at a fixed size rests on, where no derivation says so.
import { holdsAt } from '../../exact/formula.js';
import type { Params } from '../../kernel/params.js';
import type { Assumption } from '../../kernel/verdict.js';
import { foundationsOf } from '../../proof/assumptions.js';
import { Subject } from '../../proof/reading/subject.js';
import { roundsOf, type RoundProtocol } from '../../protocol/rounds/protocol.js';
import type { Caveats } from '../shared/verdict.js';

export function notesOn(protocol: RoundProtocol<unknown>): string[] {
  const { faults = 'byzantine' } = protocol;
  const isToleratedUnused = faults !== 'byzantine' && roundsOf(protocol).some(({ tolerated }) => tolerated);
  return isToleratedUnused
    ? [`\`tolerated\` has no effect: with ${faults} faults, every process follows \`update\`.`]
    : [];
}

/** The protocol's assumptions, and why they are unfounded at these parameters, if they are. */
export function caveatsOf(protocol: RoundProtocol, params: Params): Caveats & { readonly assumes: Assumption[] } {
  const { assumes, foundations } = foundationsOf(new Subject({ params }, protocol));
  const failing = foundations.find(({ goal }) => !holdsAt(goal, {}));
  return { assumes, notes: notesOn(protocol), unmet: failing?.otherwise, advice: failing?.advice };
}
