// The two properties of a halting rule, for every estimate and every schedule. Halts are reliably
// broadcast, and the test looks only back, so a halt that counts for one process in some round counts
// for every process that waits in that round or a later one. The rest is counting.
import { range } from '../../exact/combinatorics.js';
import { all, any, given, numberIn, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { unlessRefused, unprovable } from '../../guard/free-sizes.js';
import { placeOfCode } from '../../guard/place.js';
import { HALTING, NO_EARLY_STOP, testsMidRound } from '../../protocol/halting/rule.js';
import type { WrittenHaltingRule } from '../../protocol/rounds/written.js';
import { haltMessages } from '../assumptions.js';
import type { Rule } from '../claim.js';
import { need, type Subject } from '../reading/subject.js';
import { faultsIn } from './views.js';

/** Whether a halt that counts in one round counts in every later one, and never before the round that it names. */
export const looksBack = ({ accepts }: WrittenHaltingRule): boolean => accepts === "r' < r" || accepts === "r' <= r";

/** How many halts make sure that a process with its estimate begins round 1, and whether one without it may. */
function startOf(rule: WrittenHaltingRule, subject: Subject): { awaits: Formula; mayBeUnestimated: boolean } {
  const { starts } = rule;
  const awaits = subject.count(rule.awaits ?? 0);
  if (!starts) return { awaits, mayBeUnestimated: false };
  const n = numberIn(subject.n)?.toNumber();
  if (n === undefined)
    throw unprovable('its halting rule starts by a function', placeOfCode(starts), "write `awaits: 'n - f'`");
  return unlessRefused(() => {
    const mostThatFails = range(n + 1).findLastIndex((heard) => !starts(true, heard));
    const mayBeUnestimated = range(n + 1).some((heard) => starts(false, heard));
    return { awaits: formula`max(${awaits}, ${mostThatFails + 1})`, mayBeUnestimated };
  });
}

/** The counts of a rule, and of the processes that run it. */
type Counts = Readonly<Record<'quorum' | 'needs' | 'hears' | 'awaits' | 'idle' | 'faulty' | 'honest', Formula>>;

/** Conditions, each by what could happen without it. */
type Conditions = Record<string, Condition>;

/** Some halt that counts is honest, so it names a round R that the process has finished, or is in. */
function neverEarly(rule: WrittenHaltingRule, { needs, idle, faulty }: Counts): Conditions {
  const needsHonestHalt = rule.counts === 'messages' ? holds`${faulty} <= 0` : holds`${faulty} < ${needs}`;
  const hasFinishedNamedRound = !testsMidRound(rule) || rule.accepts === "r' < r";
  return {
    'the faulty processes alone may stop a process': needsHonestHalt,
    'a process may stop before the end of round R': any(given(hasFinishedNamedRound), holds`${idle} >= 1`),
  };
}

/** Until one process stops, all go through the rounds and send their halts. After that, its halts stop the others. */
function alwaysStops(rule: WrittenHaltingRule, { quorum, needs, hears, awaits, faulty, honest }: Counts): Conditions {
  const isAtOnce = given(rule.announces === 'at once');
  const begins = any(holds`${awaits} <= 0`, all(isAtOnce, holds`${awaits} <= ${honest}`));
  const canStopWaiting = all(given(testsMidRound(rule)), any(isAtOnce, holds`${needs} >= ${hears}`));
  const neverWaits = holds`${quorum} <= 1`;
  // Those that keep a round going, with the faulty ones, send their halts in the end.
  const hearsEnough = any(isAtOnce, holds`${hears} <= max(1, ${quorum} - ${faulty})`);
  return {
    'a process may never begin round 1': begins,
    'a process may wait for a round that too few take part in': all(
      holds`${quorum} <= ${honest}`,
      any(canStopWaiting, neverWaits),
    ),
    'there may never be enough halts': all(holds`${needs} <= ${honest} and ${hears} <= ${honest}`, hearsEnough),
  };
}

export const countedHalts: Rule<'halting rule'> = ({ property }, subject) => {
  const { rule } = subject;
  need(
    rule && [NO_EARLY_STOP, HALTING].includes(property),
    `the model has no halting rule with the property ${property}`,
  );
  const { accepts, announces, counts = 'senders', tests = 'at any time', outputs = 'its latest value' } = rule;
  const [quorum, needs, hears, idle] = [rule.quorum, rule.needs, rule.hears, rule.idle].map((count = 0) =>
    subject.count(count),
  );
  const { awaits, mayBeUnestimated } = startOf(rule, subject);
  const { faulty, facts } = faultsIn(subject);
  const ofRule = { quorum, needs, hears, awaits, idle };
  const ofProperty = property === HALTING ? alwaysStops : neverEarly;
  const conditions = {
    [`a halt that fails the test ${accepts} may never count, or count too soon`]: given(looksBack(rule)),
    'a process may begin round 1 without its estimate': given(!mayBeUnestimated),
    ...ofProperty(rule, { ...ofRule, faulty, honest: formula`${subject.n} - ${faulty}` }),
  };
  const shown = Object.entries(ofRule).map(([field, count]) => `${field}: ${showFormula(count)}`);
  return {
    ...haltMessages(subject),
    reads: [
      `the halting rule has { ${shown.join(', ')} }`,
      `it announces ${announces}, accepts ${accepts}, counts ${counts}, tests ${tests} and outputs ${outputs}`,
    ],
    cases: Object.entries(conditions).map(([otherwise, goal]) => ({ facts, goal, otherwise })),
  };
};
