// How far apart two processes can be after a round, when the trusted values were at most 1 apart
// before it.
//
// The distance between two results is the largest gap between their projections over all
// directions, so a bound along an arbitrary direction bounds it. Each case of two turns is put to
// Z3 in up to four encodings, from the cheapest to the fullest. Each encoding is true of every real
// instance of the case, so the least of their bounds holds. The round's factor is the greatest over
// its cases.
import { Factor } from '../../../../../exact/factor.js';
import { rational, Rational } from '../../../../../exact/rational.js';
import { cached } from '../../../../../kernel/memo.js';
import type { Assignment } from '../../../../../smt/solver.js';
import { and, ge, le, minus, or, real, sum, times, type Term } from '../../../../../smt/term.js';
import { safeAreasIn, subexpressions, type Expression } from '../../../../../spaces/euclidean/expression.js';
import { Projections } from '../../../../../spaces/euclidean/projections.js';
import type { Case, SymbolicRound } from '../../../symbolic/cases.js';
import { GAP, type Lemmas } from '../../../symbolic/lemmas.js';
import { inUnit, LARGEST_EXPRESSION, type Confinement, type SpreadDirection } from './confinement.js';
import { hellyNumberOf, meetingPairs, sharedCount } from './meeting.js';
import { squaredDistances } from './squares.js';

/** With more safe areas than this, their pairs are not examined. */
const MOST_REGIONS = 12;
/** With more terms than this in the difference of two results, squared distances are not tried. */
const MOST_SQUARED_TERMS = 8;

/** Values for the leaves of a case. */
export interface Example {
  readonly case: Case;
  valueOf(token: number): Rational;
}

export interface Gap {
  /**
   * Proved for every case. `undefined` if the results can be arbitrarily far apart, as far as is
   * known.
   */
  readonly factor?: Factor;
  /** The case that set the factor, and the projections that reach it. */
  readonly worst?: Case;
  readonly example?: Example;
}

/** One way to state a case to the solver. Later ones say more, and take longer. */
interface Encoding {
  readonly label: string;
  readonly facts: readonly Term[];
  /** `GAP` is the square of the distance. */
  readonly isSquared?: boolean;
  readonly example?: (assignment: Assignment) => Example;
}

/**
 * `a - b` as a weighted sum of nodes that are not averages. What the two have in common cancels.
 */
export function difference(a: Expression, b: Expression): Map<Expression, Rational> {
  const weights = new Map<Expression, Rational>();
  const distribute = (node: Expression, weight: Rational): void => {
    if (node.op === 'mean' || node.op === 'average') {
      const share = weight.div(rational(node.args.length));
      for (const arg of node.args) distribute(arg, share);
    } else weights.set(node, weights.get(node)?.add(weight) ?? weight);
  };
  distribute(a, Rational.ONE);
  distribute(b, Rational.ONE.neg());
  return new Map([...weights].filter(([, weight]) => !weight.isZero()));
}

/** `GAP` is at most the absolute value of one of these differences. */
const apart = (differences: readonly Term[]): Term =>
  or(differences.flatMap((each) => [le(GAP, each), le(GAP, times(-1, each))]));

/**
 * The difference of the results as a weighted sum of confined values, with nothing else known of
 * those. Terms of equal weight are summed into one unknown, so that many cases give the same query.
 */
function ofAverages(weights: ReadonlyMap<Expression, Rational>): Encoding {
  const groups = new Map<string, { weight: Rational; count: number }>();
  for (const weight of [...weights.values()].sort((a, b) => a.compare(b))) {
    cached(groups, `${weight}`, () => ({ weight, count: 0 })).count++;
  }
  const totals = [...groups.values()].map((group, at) => ({ ...group, total: real(`total${at}`) }));
  const facts = totals.map(({ total, count }) => and([ge(total, 0), le(total, count)]));
  return {
    label: 'gap of two averages',
    facts: [...facts, apart([sum(totals.map(({ total, weight }) => times(weight, total)))])],
  };
}

/** The two results of a case, and what earlier lemmas have shown of their nodes. */
interface ResultPair {
  readonly results: readonly Expression[];
  readonly nodes: readonly Expression[];
  readonly confined: ReadonlySet<Expression>;
  /** Pairs of safe areas with a common point. */
  readonly meeting: readonly (readonly Expression[])[];
}

/** The projections of two results, described down through the nodes that `opens` accepts. */
function projected(
  { results, nodes, confined, meeting }: ResultPair,
  direction: SpreadDirection,
  opens: (node: Expression) => boolean,
): { projections: Projections; facts: Term[] } {
  const projections = new Projections(direction);
  const [x, y] = results.map((result) => projections.describe(result, opens));
  const bounds = nodes
    .filter((node) => projections.has(node) && confined.has(node))
    .map((node) => inUnit(projections.of(node), direction));
  const overlaps = meeting
    .map((pair) => pair.map((region) => projections.of(region)))
    .map(([p, q]) => and([le(p.lo, q.hi), le(q.lo, p.hi)]));
  const hasOneEnd = direction.support || x.lo === x.hi;
  const gap = apart(hasOneEnd ? [minus(x.hi, y.hi)] : [minus(x.hi, y.hi), minus(x.lo, y.lo)]);
  return { projections, facts: [...projections.facts, ...bounds, ...overlaps, gap] };
}

/**
 * The update treats alike the senders that the two views treat alike, so their projections may be
 * taken in order.
 */
function symmetryBreaking({ turns, trusts }: Case, leaves: readonly Expression[], projections: Projections): Term[] {
  const latest = new Map<string, Expression>();
  return leaves.flatMap((node) => {
    const role = `${trusts(node)} ${turns.map(({ view, own }) => `${view.includes(node)} ${own === node}`)}`;
    const before = latest.get(role);
    latest.set(role, node);
    return before ? le(projections.of(before).hi, projections.of(node).hi) : [];
  });
}

/** Both results, described down to their leaves. A solution therefore gives values for those. */
function inFull(it: Case, pair: ResultPair, direction: SpreadDirection): Encoding {
  const { projections, facts } = projected(pair, direction, () => true);
  const leaves = pair.nodes.filter(({ op }) => op === 'leaf').sort((p, q) => p.k - q.k);
  const example = (assignment: Assignment): Example => ({
    case: it,
    valueOf(token) {
      const node = leaves.find(({ k }) => k === token);
      return node ? assignment.number(projections.of(node).hi) : Rational.ZERO;
    },
  });
  return { label: 'gap of two results', facts: [...facts, ...symmetryBreaking(it, leaves, projections)], example };
}

/**
 * The encodings that apply to a case, cheapest first. The lemmas that one needs are proved only
 * when it is reached.
 */
async function* encodings(it: Case, lemmas: Lemmas, confinement: Confinement): AsyncGenerator<Encoding> {
  const { direction } = confinement;
  const results = it.turns.map(({ result }) => result!);
  const isConfined = confinement.nodewise(it.trusts);
  const confinedAmong = async (nodes: Iterable<Expression>): Promise<Set<Expression>> => {
    const confined = new Set<Expression>();
    for (const node of nodes) if (await isConfined(node)) confined.add(node);
    return confined;
  };
  const weights = difference(results[0], results[1]);
  const confinedTerms = await confinedAmong(weights.keys());
  if (confinedTerms.size === weights.size) yield ofAverages(weights);

  const nodes = subexpressions(results);
  if (nodes.length > LARGEST_EXPRESSION) return;
  const regions = nodes.filter(({ op }) => op === 'safe');
  const meeting = regions.length <= MOST_REGIONS ? await meetingPairs(lemmas, regions, direction.collinear) : [];
  const confined = await confinedAmong(nodes);
  const pair = { results, nodes, confined, meeting };
  if (meeting.length > 0) {
    const { facts } = projected(pair, direction, ({ op }) => op !== 'safe');
    yield { label: 'gap of two points of safe areas that meet', facts };
  }

  const isEuclideanDistance = direction.axis === undefined && !direction.support;
  const usesDiameters = [...weights.keys()].some(({ op }) => op === 'end');
  if (isEuclideanDistance && usesDiameters && weights.size <= MOST_SQUARED_TERMS) {
    const { facts } = squaredDistances({ weights, confined, meeting });
    yield { label: 'squared gap of two diameter midpoints', isSquared: true, facts };
  }

  yield inFull(it, pair, direction);
}

/**
 * Bounds the gap over all cases of a round. A case is examined more closely only while its bound is
 * not `enough`.
 */
export async function gapOf(
  round: SymbolicRound,
  lemmas: Lemmas,
  confinement: Confinement,
  enough: (factor: Factor) => boolean,
): Promise<Gap> {
  let gap: Gap & { readonly factor: Factor } = { factor: Factor.ZERO };
  // A case matters only if it exceeds those before it, so each search starts from their bound. That
  // may be a square root, and then a linear search starts from the last one that was rational.
  let rationalBound = Rational.ZERO;
  for (const it of await round.cases(2)) {
    if (it.turns.some(({ result }) => !result)) continue;
    let least: Factor | undefined;
    let example: Example | undefined;
    for await (const encoding of encodings(it, lemmas, confinement)) {
      const { label, facts, isSquared } = encoding;
      const found = await lemmas.maximum(label, facts, isSquared ? gap.factor.squared : rationalBound);
      if (found.example) example = encoding.example?.(found.example);
      if (!found.bound) continue;
      const factor = isSquared ? Factor.sqrt(found.bound) : Factor.of(found.bound);
      if (!least || factor.lt(least)) least = factor;
      if (least.le(gap.factor) || enough(least)) break;
    }
    if (!least) return { worst: it, example };
    if (gap.factor.lt(least)) gap = { factor: least, worst: it, example };
    rationalBound = gap.factor.rational ?? rationalBound;
  }
  return gap;
}

/** A case in words, with the Helly count if that is what it lacks. */
export async function describeCase({ turns: [a, b], trusts }: Case, lemmas: Lemmas): Promise<string> {
  const common = a.view.filter((node) => b.view.includes(node));
  const sharing = `share ${common.length}, ${common.filter(trusts).length} of them trusted`;
  const views = `views of ${a.view.length} and ${b.view.length} values that ${sharing}`;
  const regions = safeAreasIn([a.result!, b.result!]);
  if (regions.length !== 2 || (await meetingPairs(lemmas, regions)).length > 0) return views;
  const [p, q] = regions;
  const hulls = `${hellyNumberOf(p)} hulls that leave out ${p.k === q.k ? p.k : `${p.k} or ${q.k}`} each`;
  const count = `${hulls} can miss all ${sharedCount(p.args, q.args)} shared ones`;
  return `${views}; their safe areas were not shown to meet, since ${count}`;
}
