// The last step of a derivation: a property of the whole protocol.
//
// The lemmas take every honest process to send in every round. One that is stuck, or that a halting
// rule has stopped, does not. Under asynchrony it looks like a slow one, which every contract allows
// for. A round that ends by the clock goes on without it. So from the first round that a process can
// miss, a claim about outputs is proved with no promise that views hold every honest value.
import { all, ALWAYS, given, type Condition } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import { hasFreeSizes } from '../../guard/free-sizes.js';
import { keyOf } from '../../kernel/data.js';
import type { Assumption } from '../../kernel/verdict.js';
import { counted } from '../../kernel/words.js';
import { HALTING, NO_EARLY_STOP } from '../../protocol/halting/rule.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import { isLoop } from '../../protocol/rounds/protocol.js';
import type { WrittenPhase } from '../../protocol/rounds/written.js';
import { foundationsOf, haltMessages } from '../assumptions.js';
import type { Case, Claim, Inference, Rule } from '../claim.js';
import { comesAgain, need, only, type NumberedRound, type Subject } from '../reading/subject.js';
import { sizeIn } from '../scope.js';
import { hasFloor } from './estimates.js';
import { looksBack } from './halting.js';
import { goalOf } from './invariants.js';

export const NONE_HAS_STOPPED: Assumption = {
  name: 'no process has stopped',
  statement: 'a claim about single rounds is about those in which every honest process still sends',
};

/** Relays take two hops from the first honest process that accepts to the last: its readies, and their echo. */
const PROMPT_HALTS: Assumption = {
  name: 'prompt halts',
  statement: 'under synchrony, a halt that one honest process has reaches every other within a round',
  source: "a round lasts as long as Bracha's broadcast, whose relays take 2Δ",
};

/** The first round that a halting rule can make a process miss, or the number of rounds if there is none. */
export function firstStop({ rule, rounds }: Subject): number {
  const firstInLoop = rounds.find(({ phase }) => isLoop(phase));
  return rule && firstInLoop ? firstInLoop.at : rounds.length;
}

const endsByClock = (subject: Subject, { at }: NumberedRound): boolean =>
  subject.guarantees(only(at)).allHonest === true;

/** That the honest processes alone can fill a view. Otherwise it has a default for each missing value. */
const needsNoDefaults = (subject: Subject, { at }: NumberedRound): Condition =>
  holds`${subject.guarantees(only(at)).size} <= ${subject.n} - ${subject.limit}`;

function withoutDefaults(subject: Subject, rounds: readonly NumberedRound[]): Case[] {
  const oneForEachContract = new Map(rounds.map((round) => [round.contract, round]));
  return [...oneForEachContract.values()].map((round) => ({
    facts: subject.facts,
    goal: needsNoDefaults(subject, round),
    otherwise: `${round.contract.name} has a default in place of its value`,
  }));
}

function sizesRead(subject: Subject): string {
  const { params, when, faults } = subject.scope;
  const { network, rounds, epsilon } = params;
  const sizes = { n: subject.n, ts: sizeIn(subject.scope, 'ts'), ta: sizeIn(subject.scope, 'ta'), d: subject.d };
  const shown = Object.entries(sizes).map(([size, value]) => [size, showFormula(value)]);
  const fields = [...shown, ...Object.entries({ when, network, faults, rounds, epsilon })].filter(
    ([, value]) => value !== undefined,
  );
  return `the scope is { ${fields.map(([field, value]) => `${field}: ${value}`).join(', ')} }`;
}

function showPhase({ rounds, times, along }: WrittenPhase, at: number): string {
  const often = times === Infinity ? 'as often as ε needs' : `${times} ${times === 1 ? 'time' : 'times'}`;
  const axis = along === undefined ? '' : ` along ${along}`;
  const estimates = rounds.map(({ estimate }) => (estimate ? `, with the estimate ${keyOf(estimate)}` : ''));
  return `phase ${at + 1} has ${counted(rounds.length, 'round')} and runs ${often}${axis}${estimates.join('')}`;
}

/** The shape of the protocol, which no lemma reads. */
const outline = (subject: Subject, property: string): string[] => [
  sizesRead(subject),
  `the faults are ${subject.protocol.faults ?? 'byzantine'}`,
  ...subject.protocol.phases.map(showPhase),
  `the property is ${keyOf(goalOf(subject, property))}`,
];

/** At a fixed size, a model that is not well formed has been refused already. */
const legality = ({ params }: Subject): Claim[] => (hasFreeSizes(params) ? [{ kind: 'legal' }] : []);

/** What each theorem about the rounds rests on, with what is particular to it. */
function theorem(
  subject: Subject,
  property: string,
  { premises = [], cases, assumes = [], foundations = [] }: Inference,
): Inference {
  const base = foundationsOf(subject);
  return {
    reads: outline(subject, property),
    premises: [...legality(subject), ...premises],
    cases,
    assumes: [...base.assumes, ...assumes],
    foundations: [...base.foundations, ...foundations],
  };
}

/**
 * That every output was computed before any process stopped. Let the first process stop in round r of the
 * last phase. Its halts name rounds up to r, which were complete. Another that stops by the end of round r
 * outputs the value of one of those. One that goes further has the same halts before it ends round r + 1, if a
 * round is made of reliable broadcasts and so outlasts their relays. The round that it names is then no later.
 */
export function outputsPrecedeStops(subject: Subject): Condition {
  const { rule, rounds, n } = subject;
  const last = rounds.at(-1)!;
  const { size, maxSize, consistent, overlap, core, nested, identical, allHonest } = subject.guarantees(only(last.at));
  const outputsNamedRound = rule?.outputs === 'the value of the named round' && looksBack(rule);
  const startsAtOnce = rule?.starts === undefined && rule?.awaits === undefined;
  const isOnlyLoop = firstStop(subject) === last.at && last.phase.along !== EACH;
  const isOfBroadcasts = allHonest && consistent && !core && !nested && !identical;
  const isOverlapByWitnesses = overlap
    ? all(given(!maxSize), holds`2 ${size} > ${n} and ${overlap} <= ${size}`)
    : ALWAYS;
  return all(
    given(outputsNamedRound && startsAtOnce && isOnlyLoop && isOfBroadcasts),
    needsNoDefaults(subject, last),
    isOverlapByWitnesses,
  );
}

/** The first round that a process can miss by being stuck, if none is stuck before round `at`. */
function firstAfterStuck(subject: Subject, at: number): number {
  const round: NumberedRound | undefined = subject.rounds[at];
  return round && comesAgain(round.phase) ? subject.spanOf(round.phaseAt).first : at + 1;
}

/**
 * For a claim about outputs. No process is stuck in the rounds before round `at`. With `isTimed`, the outputs
 * precede every stop.
 */
export const despiteAbsences: Rule<'theorem'> = ({ property }, subject, { at = NaN, isTimed }) => {
  const { rounds, facts } = subject;
  const isAboutValues = goalOf(subject, property).kind !== 'termination';
  need(at >= 0 && at <= rounds.length && (isAboutValues || !isTimed), 'the choices do not fit');
  const neverStuck = rounds.slice(0, at);
  const firstMissed = Math.min(firstAfterStuck(subject, at), isTimed ? Infinity : firstStop(subject));
  const missable = rounds.slice(firstMissed);
  const weakened = missable.filter((round) => endsByClock(subject, round));
  const missed = weakened.at(0)?.at;

  // A process with no estimate is stuck too.
  const estimating = (isAboutValues ? neverStuck : rounds).filter(({ estimate }) => estimate);
  const needsHalting = !isAboutValues && firstStop(subject) < rounds.length;
  const halts = isTimed ? haltMessages(subject) : undefined;
  return theorem(subject, property, {
    premises: [
      { kind: 'in step', property, missed },
      // From a view that lacks honest values, an update must still give the sort of value that later rounds expect.
      ...weakened.map((round): Claim => ({ kind: 'reading', ...only(round.at), missed })),
      ...neverStuck.map((round): Claim => ({ kind: 'defined', ...only(round.at) })),
      ...(needsHalting ? [{ kind: 'halting rule', property: HALTING } as const] : []),
    ],
    cases: [
      ...estimating.map((round) => hasFloor(subject, round, needsHalting ? 1 : undefined)),
      ...(isAboutValues ? withoutDefaults(subject, missable) : []),
      ...(isTimed ? [{ facts, goal: outputsPrecedeStops(subject), otherwise: 'an output may follow a stop' }] : []),
    ],
    assumes: halts && [...halts.assumes, PROMPT_HALTS],
    foundations: halts?.foundations,
  });
};

/** For a claim about single rounds. With `isTimed`, a stop could empty one, and none is assumed. */
export const singleRounds: Rule<'theorem'> = ({ property }, subject, { isTimed }) => {
  goalOf(subject, property, 'contraction', 'estimate');
  const stoppable = isTimed ? [] : subject.rounds.slice(firstStop(subject));
  need(!stoppable.some((round) => endsByClock(subject, round)), 'a round ends by the clock');
  return theorem(subject, property, {
    premises: [{ kind: 'in step', property }],
    cases: withoutDefaults(subject, stoppable),
    assumes: isTimed ? [NONE_HAS_STOPPED] : [],
  });
};

export const ruleAlone: Rule<'theorem'> = ({ property }, subject) => {
  need(property === HALTING || property === NO_EARLY_STOP, 'the property is not one of a halting rule');
  need(
    subject.protocol.properties.every(({ name }) => name !== property),
    'the rounds have a property of that name',
  );
  return {
    reads: [sizesRead(subject)],
    premises: [...legality(subject), { kind: 'halting rule', property }],
  };
};
