// At a fixed size, a model whose counts do not fit is refused as a mistake. Where sizes are free, that
// each count fits at every size is a step of the proof.
import { all, ALWAYS, any, isLength, isWhole, squared, type Condition, type Formula } from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import type { Count } from '../../guard/counts.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import { isLoop, obeys } from '../../protocol/rounds/protocol.js';
import type { WrittenGoal, WrittenPhase } from '../../protocol/rounds/written.js';
import { isEvident } from '../arithmetic/constraints.js';
import type { Rule } from '../claim.js';
import { need, only, type NumberedRound, type Subject } from '../reading/subject.js';

/** A condition, by what would be wrong without it. */
type Fit = readonly [otherwise: string, goal: Condition];

/** That a count is a whole number, and at least `least`. */
function inRange(subject: Subject, field: string, count: Count | undefined, least?: number): Fit {
  const value = typeof count === 'string' ? subject.count(count) : undefined;
  const goal = value ? all(isWhole(value), holds`${value} >= ${least ?? value}`) : ALWAYS;
  return [`\`${field}\` may not be a whole number${least === undefined ? '' : ` of at least ${least}`}`, goal];
}

function fitsOfRound(subject: Subject, round: NumberedRound): Fit[] {
  const { n, limit, rule, protocol } = subject;
  const { size, maxSize = n, overlap = size, core = size, own, allHonest } = subject.guarantees(only(round.at));
  const { name } = round.contract;
  const awaited: Formula = formula`max(${size}, ${overlap}, ${core})`;
  const least = [size, overlap, core, formula`${own ? 1 : 0}`, ...(allHonest ? [n] : [])];
  const hasQuorum = rule && isLoop(round.phase);
  return [
    [`a count of ${name} may not be a whole number`, all(...[size, maxSize, overlap, core].map(isWhole))],
    [`no view may meet ${name}`, all(...least.map((count) => holds`${count} <= ${maxSize} and ${count} <= ${n}`))],
    [
      `${name} may wait for a process that goes unheard`,
      obeys(protocol, round) ? holds`${size} <= ${n} - ${limit}` : ALWAYS,
    ],
    [
      `the halting rule may have a smaller quorum than ${name} waits for`,
      hasQuorum ? any(holds`${subject.count(rule.quorum)} >= ${awaited}`, holds`${awaited} > ${n} - ${limit}`) : ALWAYS,
    ],
  ];
}

function fitsOfEstimate(subject: Subject, { estimate, phase }: NumberedRound): Fit[] {
  if (!estimate) return [];
  // The copy for one coordinate would run by the estimate of the copy before it, which no rule looks at.
  need(phase.along !== EACH, 'a phase for each coordinate has an estimate; give --d');
  const [rate, times] = [estimate.rate, estimate.times ?? 1].map((factor) => subject.factor(factor));
  const [idle, skipped] = [estimate.idle ?? 0, subject.rule?.idle ?? 0].map((count) => subject.count(count));
  return [
    ['the rate of an estimate may not lie between 0 and 1', all(isLength(rate), holds`0 < ${squared(rate)} < 1`)],
    ['the `times` of an estimate may be below 0', isLength(times)],
    ['the halting rule may have more `idle` rounds than the estimate allows for', holds`${idle} >= ${skipped}`],
    inRange(subject, 'plus', estimate.plus),
    inRange(subject, 'atLeast', estimate.atLeast),
    inRange(subject, 'idle', estimate.idle, 0),
  ];
}

function fitsOfPhase(subject: Subject, { times, along = EACH }: WrittenPhase): Fit[] {
  const axis = along === EACH ? undefined : subject.count(along);
  return [
    inRange(subject, 'times', times, 1),
    ['a phase may be along no coordinate', axis ? all(isWhole(axis), holds`0 <= ${axis} < ${subject.d}`) : ALWAYS],
  ];
}

function fitsOfGoal(subject: Subject, goal: WrittenGoal): Fit[] {
  if (goal.kind === 'contraction')
    return [['a claimed factor may be undefined or below 0', isLength(subject.factor(goal.factor))]];
  if (goal.kind === 'optimality') return [inRange(subject, 'trim', goal.trim, 0)];
  return goal.kind === 'weak-optimality' ? [inRange(subject, 'quorum', goal.quorum, 1)] : [];
}

export const wellFormed: Rule<'legal'> = (_, subject) => {
  const { protocol, rounds, rule, facts } = subject;
  const fits: Fit[] = [
    ...rounds.flatMap((round) => [...fitsOfRound(subject, round), ...fitsOfEstimate(subject, round)]),
    ...protocol.phases.flatMap((phase) => fitsOfPhase(subject, phase)),
    ...protocol.properties.flatMap((goal) => fitsOfGoal(subject, goal)),
    ...(['quorum', 'hears', 'awaits'] as const).map((field) => inRange(subject, field, rule?.[field])),
    inRange(subject, 'needs', rule?.needs, 1),
    inRange(subject, 'idle', rule?.idle, 0),
  ];
  const open = fits.filter(([, goal]) => !isEvident(goal));
  return {
    premises: rounds.map(({ at }) => ({ kind: 'reading', ...only(at) })),
    cases: open.map(([otherwise, goal]) => ({ facts, goal, otherwise })),
  };
};
