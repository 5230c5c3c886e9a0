// The two properties of a halting rule, for every estimate and every schedule. Halts are reliably
// broadcast, and the test looks only back, so a halt that counts for one process in some round counts
// for every process that waits in that round or a later one. The rest is counting.
import { range } from '../../exact/combinatorics.js';
import { all, any, given, numberIn, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { unlessRefused, unprovable } from '../../guard/free-sizes.js';
import { placeOfCode } from '../../guard/place.js';
import { HALTING, NO_EARLY_STOP } from '../../protocol/halting/part.js';
import { testsMidRound } from '../../protocol/halting/rule.js';
import { haltMessages } from '../assumptions.js';
import type { Rule } from '../claim.js';
import { need, type Subject } from '../reading/subject.js';
import { faultsIn } from './views.js';

/** How many halts make sure that a process with its estimate begins round 1, and whether one without it may. */
function startOf(subject: Subject): { awaited: Formula; mayBeUnestimated: boolean } {
  const { starts, awaits = 0 } = subject.rule!;
  if (!starts) return { awaited: subject.count(awaits), mayBeUnestimated: false };
  const n = numberIn(subject.n)?.toNumber();
  if (n === undefined)
    throw unprovable('its halting rule starts by a function', placeOfCode(starts), "write `awaits: 'n - f'`");
  return unlessRefused(() => ({
    awaited: formula`max(${subject.count(awaits)}, ${range(n + 1).findLastIndex((heard) => !starts(true, heard)) + 1})`,
    mayBeUnestimated: range(n + 1).some((heard) => starts(false, heard)),
  }));
}

export const countedHalts: Rule<'halting rule'> = ({ property }, subject) => {
  const { rule } = subject;
  need(
    rule && [NO_EARLY_STOP, HALTING].includes(property),
    `the model has no halting rule with the property ${property}`,
  );
  const { accepts, announces, counts = 'senders', tests = 'at any time', outputs = 'its latest value' } = rule;
  const [quorum, needs, hears, idle] = [rule.quorum, rule.needs, rule.hears ?? 0, rule.idle ?? 0].map((count) =>
    subject.count(count),
  );
  const { awaited, mayBeUnestimated } = startOf(subject);
  const { faulty, facts } = faultsIn(subject);
  const honest = formula`${subject.n} - ${faulty}`;
  const [isAtOnce, isMidRound] = [given(announces === 'at once'), given(testsMidRound(rule))];

  const applies: Record<string, Condition> = {
    [`a halt that fails the test ${accepts} may never count, or count too soon`]: given(
      accepts === "r' < r" || accepts === "r' <= r",
    ),
    'a process may begin round 1 without its estimate': given(!mayBeUnestimated),
  };
  const neverEarly: Record<string, Condition> = {
    'the faulty processes alone may stop a process':
      counts === 'senders' ? holds`${faulty} < ${needs}` : holds`${faulty} <= 0`,
    'a process may stop before the end of round R': any(
      given(!testsMidRound(rule) || accepts === "r' < r"),
      holds`${idle} >= 1`,
    ),
  };
  // Once some process can stop, each that waits must be able to stop too.
  const waitersStop = all(isMidRound, any(isAtOnce, holds`${needs} >= ${hears}`));
  const alwaysStops: Record<string, Condition> = {
    'a process may never begin round 1': any(holds`${awaited} <= 0`, all(isAtOnce, holds`${awaited} <= ${honest}`)),
    'a process may wait for a round that too few take part in': all(
      holds`${quorum} <= ${honest}`,
      any(waitersStop, holds`${quorum} <= 1`),
    ),
    'there may never be enough halts': all(
      holds`${needs} <= ${honest} and ${hears} <= ${honest}`,
      any(isAtOnce, holds`${hears} <= max(1, ${quorum} - ${faulty})`),
    ),
  };
  const conditions = { ...applies, ...(property === HALTING ? alwaysStops : neverEarly) };
  const shown = Object.entries({ quorum, needs, hears, awaits: awaited, idle }).map(
    ([field, count]) => `${field}: ${showFormula(count)}`,
  );
  return {
    ...haltMessages(subject),
    reads: [
      `the halting rule has { ${shown.join(', ')} }`,
      `it announces ${announces}, accepts ${accepts}, counts ${counts}, tests ${tests} and outputs ${outputs}`,
    ],
    cases: Object.entries(conditions).map(([otherwise, goal]) => ({ facts, goal, otherwise })),
  };
};
