// The properties that follow by induction on the rounds, from a lemma about each: where the outputs
// lie, that every step can be taken, and that polytopes are large enough.
import { range } from '../../exact/combinatorics.js';
import { all, any, applied, given } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import type { Count } from '../../guard/counts.js';
import { isFixedLength } from '../../protocol/rounds/estimate.js';
import type { Goal, GoalOf } from '../../protocol/rounds/goal.js';
import { isByzantine, obeys } from '../../protocol/rounds/protocol.js';
import type { Axis, Case, Claim, ClaimOf, Rule } from '../claim.js';
import { comesAgain, need, only, type Span, type Subject } from '../reading/subject.js';
import { show } from '../reading/term.js';
import { eachConfined } from './hulls.js';
import { faultsIn } from './views.js';

/** The model's property that a claim names, which must be of one of these kinds. */
export function goalOf<K extends Goal['kind']>(
  { protocol }: Subject,
  property: string,
  ...kinds: K[]
): GoalOf<K, Count> {
  const goal = protocol.properties.find(({ name }) => name === property);
  need(goal, `the model has no property ${property}`);
  need(kinds.length === 0 || kinds.includes(goal.kind as K), `the rule is not for ${goal.kind}`);
  return goal as GoalOf<K, Count>;
}

/** Each coordinate. */
export const axesIn = ({ dimension }: Subject): Axis[] => (dimension === undefined ? ['axis'] : range(dimension));

/** All rounds, measured against the valid inputs. */
export const fromInputs = (
  { rounds, protocol }: Subject,
  { missed }: ClaimOf<'in step'>,
): Span & { distrusts: boolean } => ({
  first: 0,
  last: rounds.length - 1,
  missed,
  distrusts: protocol.faults === 'wrong-input',
});

/** Each round keeps its results in the hull. With `byAxis` it keeps them in the box, and with `near` the first only stays near. */
export const hullInduction: Rule<'in step'> = (claim, subject, { byAxis, near }) => {
  const { kind } = goalOf(subject, claim.property, 'validity', 'box-validity', 'near-validity');
  need(!byAxis || (kind === 'box-validity' && subject.dimension !== undefined), 'a box is not a hull');
  need(
    !near || (kind === 'near-validity' && !comesAgain(subject.round(0).phase)),
    'a round that strays must run only once',
  );
  const axes: Axis[] = byAxis ? axesIn(subject) : ['all'];
  const lemmas = axes.flatMap((axis) => eachConfined({ ...fromInputs(subject, claim), axis, how: 'in' }));
  return { premises: lemmas.map((lemma) => (near && lemma.first === 0 ? { ...lemma, how: 'near' } : lemma)) };
};

export const NO_LEAST_ESTIMATE = 'the estimate has no floor, so for inputs that are close it is undefined or below 1';

/** Each round can end on honest messages alone, or ends by the clock, and each update is defined. */
export const everyStep: Rule<'in step'> = ({ property, missed }, subject) => {
  goalOf(subject, property, 'termination');
  const { n, rounds, limit } = subject;
  const { faulty, facts } = faultsIn(subject);
  const cases = rounds.map(({ at, contract }): Case => {
    const { size, overlap, core, allHonest } = subject.guarantees({ ...only(at), missed });
    const awaited = [size, overlap, core].flatMap((count) => count ?? []);
    const canArrive = all(...awaited.map((count) => holds`${count} <= ${n} - ${faulty}`));
    const isFilledIn = all(given(subject.guaranteesOf(contract).allHonest), holds`${size} > ${n} - ${limit}`);
    const otherwise = `a process waits for ${showFormula(applied('max', awaited))} values, which silent faulty processes can withhold`;
    return { facts, goal: any(given(allHonest), isFilledIn, canArrive), otherwise };
  });
  return { cases, premises: rounds.map(({ at }) => ({ kind: 'defined', ...only(at), missed })) };
};

/** A point that is in each polytope after the first round stays in each, if later rounds only average. */
function keepsPoint(
  subject: Subject,
  { last, missed }: Span,
  what: ClaimOf<'contains'>['what'],
  count: Count,
): Claim[] {
  need(!comesAgain(subject.round(0).phase), 'the first round is repeated');
  need(
    range(last + 1).every((at) => subject.sortBefore(at + 1) === 'region'),
    'a round gives no polytope',
  );
  return [
    { kind: 'contains', ...only(0), missed, what, count: `${count}` },
    ...eachConfined({ first: 1, last, missed, axis: 'all', how: 'between' }),
  ];
}

/** The point is any of the safe area of the inputs that all saw, which are a part of each view. */
export const commonView: Rule<'in step'> = (claim, subject) => {
  const { trim, among } = goalOf(subject, claim.property, 'optimality');
  const span = fromInputs(subject, claim);
  need(!isByzantine(subject.protocol) || subject.guarantees(span).consistent, 'a faulty process may have two inputs');
  const views = among === 'all' ? (['own view'] as const) : (['own view', 'honest view'] as const);
  return { premises: views.flatMap((what) => keepsPoint(subject, span, what, trim)) };
};

/** Minima over close polytopes are close, and none exceeds the cost of a point that is in each polytope. */
export const closeMinima: Rule<'in step'> = ({ property, missed }, subject) => {
  const { quorum } = goalOf(subject, property, 'weak-optimality');
  const { at, phase } = subject.rounds.at(-1)!;
  const ways = subject.waysIn({ ...only(at), missed });
  const isMinimising = ways.every(({ term }) => term && show(term) === 'minimiser(own)');
  need(
    isMinimising && at > 0 && phase.rounds.length === 1 && !comesAgain(phase),
    "the last step does not minimise a cost over the process's own polytope",
  );
  // An update can tell only the size of its view, so with one way all processes have one cost.
  need(ways.length === 1, 'the views of the last step differ in size, so its costs may differ too');
  need(obeys(subject.protocol, subject.round(0)), 'a faulty process may hide its input');
  const closing: Claim[] = isFixedLength(subject.params)
    ? []
    : [{ kind: 'converges', last: at - 1, axis: 'all', missed }];
  const kept = keepsPoint(subject, { first: 0, last: at - 1, missed }, 'shared input', quorum);
  return { premises: [{ kind: 'reading', ...only(at), missed }, ...closing, ...kept] };
};
