// Counting in place of enumerating. A lemma speaks of one view A, or of two views A and B, and all
// that matters of them is a few counts: their sizes, how many values they share, and how many of each
// come from the set F of faulty processes. These counts are unknowns, and the contract gives the facts.
import {
  all,
  ALWAYS,
  any,
  constant,
  given,
  named,
  namesIn,
  substituted,
  substitutedIn,
  type Bindings,
  type Condition,
  type Formula,
} from '../../exact/formula.js';
import { formula, holds } from '../../exact/parse-formula.js';
import { showFormula } from '../../exact/show-formula.js';
import type { Guarantees } from '../../protocol/contract.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import { obeys } from '../../protocol/rounds/protocol.js';
import { lengthOf, LENGTHS } from '../../spaces/euclidean/list.js';
import type { Lemma } from '../claim.js';
import { need, type Subject, type Way } from '../reading/subject.js';
import { show, type Term, type Values } from '../reading/term.js';

/** The number of faulty processes, with what is known of it and of the sizes. */
export function faultsIn({ scope, facts, limit }: Subject): { faulty: Formula; facts: Condition } {
  if (scope.faults !== undefined) return { faulty: constant(scope.faults), facts };
  const faulty = named('|F|');
  return { faulty, facts: all(facts, holds`0 <= ${faulty} <= ${limit}`) };
}

/** One process in one way to take its turn, with the counts of its view. */
export class Viewer {
  readonly size: Formula;
  readonly faulty: Formula;
  /** 1 if its view holds its own value, and else 0. It is left at 1 if the update makes no use of `others`. */
  readonly itself: Formula;
  /** How many values of its view are not trusted. */
  readonly untrusted: Formula;
  readonly isOwnTrusted: boolean;
  readonly facts: Condition;
  private readonly lengths: Bindings;

  constructor(
    subject: Subject,
    lemma: Lemma,
    readonly way: Way,
    readonly name: 'A' | 'B',
  ) {
    const round = subject.round(lemma.first);
    const { size: least, maxSize: most = subject.n, own, allHonest } = subject.guarantees(lemma);
    const { faulty: allFaulty } = faultsIn(subject);
    const { lengths, term, demands } = way;
    const isSizeKnown = showFormula(least) === showFormula(most);
    const unknownSize = isSizeKnown ? least : named(`|${name}|`);
    const usesOthers = namesIn(demands).includes(LENGTHS.others) || (term && show(term).includes('others'));
    const unknownItself = own || !usesOthers ? constant(1) : named(`[own∈${name}]`);
    const size = lengths ? constant(lengths.view) : unknownSize;
    const itself = lengths ? constant(lengths.view - lengths.others) : unknownItself;
    const faulty = named(`|${name}∩F|`);
    const [honest, allHonestOnes] = [formula`${size} - ${faulty}`, formula`${subject.n} - ${allFaulty}`];
    const trustsFaulty = obeys(subject.protocol, round) && !lemma.distrusts;

    [this.size, this.faulty, this.itself] = [size, faulty, itself];
    this.untrusted = trustsFaulty ? constant(0) : faulty;
    this.isOwnTrusted = trustsFaulty || !round.faultyCompute;
    this.lengths = { [LENGTHS.view]: size, [LENGTHS.others]: formula`${size} - ${itself}` };
    this.facts = all(
      holds`${least} <= ${size} <= ${most} and 0 <= ${faulty} <= ${allFaulty} and 0 <= ${honest} <= ${allHonestOnes}`,
      allHonest ? holds`${honest} >= ${allHonestOnes}` : ALWAYS,
      round.phase.along === EACH ? holds`0 <= ${named('axis')} < ${subject.d}` : ALWAYS,
      own ? holds`${size} >= 1` : ALWAYS,
      itself.op === 'name' ? holds`0 <= ${itself} <= 1 and ${itself} <= ${size}` : ALWAYS,
      way.isTolerated ? holds`${allFaulty} >= 1` : ALWAYS,
    );
  }

  get term(): Term {
    need(this.way.term, 'the update computes something that the counting rules do not reach');
    return this.way.term;
  }

  /** A count of its term, in the unknowns of its view. */
  count(count: Formula): Formula {
    return substituted(count, this.lengths);
  }

  condition(condition: Condition): Condition {
    return substitutedIn(condition, this.lengths);
  }

  length(list: Values): Formula {
    return this.count(lengthOf(list));
  }
}

/** Two viewers of one round. */
export interface Pair {
  readonly a: Viewer;
  readonly b: Viewer;
  /** The number of senders for which both views have the same value. */
  readonly shared: Formula;
  readonly facts: Condition;
}

/** What the contract says of two views that share so many values. */
function betweenViews(
  { overlap, core, nested, identical }: Guarantees<Formula>,
  { a, b, shared }: Omit<Pair, 'facts'>,
): Condition {
  const [holdsA, holdsB] = [a, b].map(({ size }) => holds`${shared} >= ${size}`);
  return all(
    ...[overlap, core].map((least) => (least ? holds`${shared} >= ${least}` : ALWAYS)),
    any(given(!nested), holdsA, holdsB),
    identical ? all(holdsA, holdsB) : ALWAYS,
  );
}

function pairOf(subject: Subject, lemma: Lemma, a: Viewer, b: Viewer): Pair {
  const guarantees = subject.guarantees(lemma);
  const { faulty, facts } = faultsIn(subject);
  const [shared, sharedFaulty] = [named('|A∩B|'), named('|A∩B∩F|')];
  const sharedHonest = formula`${shared} - ${sharedFaulty}`;
  const [honestA, honestB] = [a, b].map((viewer) => formula`${viewer.size} - ${viewer.faulty}`);
  const hasOneValueEach = guarantees.consistent || obeys(subject.protocol, subject.round(lemma.first));
  const overlap = all(
    holds`${subject.n} >= 2`,
    holds`0 <= ${sharedFaulty} <= ${a.faulty} and ${sharedFaulty} <= ${b.faulty}`,
    holds`0 <= ${sharedHonest} <= ${honestA} and ${sharedHonest} <= ${honestB}`,
    // By inclusion and exclusion, among the senders that have one value for all.
    holds`${honestA} + ${honestB} - ${sharedHonest} <= ${subject.n} - ${faulty}`,
    hasOneValueEach ? holds`${a.faulty} + ${b.faulty} - ${sharedFaulty} <= ${faulty}` : ALWAYS,
  );
  return { a, b, shared, facts: all(facts, a.facts, b.facts, overlap, betweenViews(guarantees, { a, b, shared })) };
}

/** Each way to take a turn. The facts about it are those of `faultsIn` and its own. */
export const viewersIn = (subject: Subject, lemma: Lemma, name: Viewer['name'] = 'A'): Viewer[] =>
  subject.waysIn(lemma).map((way) => new Viewer(subject, lemma, way, name));

export const hasResult = ({ way }: Viewer): boolean => way.stuck === undefined;

/** Each pair of ways, in both orders. */
export const pairsIn = (subject: Subject, lemma: Lemma): Pair[] =>
  viewersIn(subject, lemma, 'A').flatMap((a) =>
    viewersIn(subject, lemma, 'B').map((b) => pairOf(subject, lemma, a, b)),
  );

/** At least this many values are common to two lists, one of each viewer. */
export function commonTo(first: Values, second: Values, pair: Pair): Formula {
  const { a, b, shared } = pair;
  if (first.of === 'coordinate' && second.of === 'coordinate' && first.axis === second.axis)
    return commonTo(first.list, second.list, pair);
  // How many shared values a list may lack, if it holds the view or the others.
  const missing = (list: Values, viewer: Viewer): Formula | undefined => {
    const parts = (list.of === 'joined' ? list.lists : [list]).map(show);
    if (parts.includes('view') || (parts.includes('others') && parts.includes('[own]'))) return constant(0);
    return parts.includes('others') ? viewer.itself : undefined;
  };
  const [x, y] = [missing(first, a), missing(second, b)];
  return x && y ? formula`${shared} - ${x} - ${y}` : constant(0);
}
