// The lemmas that the counting rules do not reach, at a fixed size. Symmetry reduces a round to
// finitely many cases of one or two views (`symbolic/cases.ts`). Projection on a direction reduces a
// case to linear arithmetic, which Z3 decides (`spaces/euclidean/projections.ts`). Nothing rechecks
// that, so a derivation counts each such lemma as a step on the solver's word.
//
//   enumerator.ts                    the cases of one protocol, and the questions that are asked of them
//   confinement.ts                   a result stays in the hull of the trusted values
//   spreads.ts, gap.ts, squares.ts   two results are close
//   meeting.ts                       two safe areas meet, by Helly's theorem
//   inclusion.ts                     a polytope contains a point
//   candidates.ts, helly-family.ts   from a failed lemma to a run
import { match } from 'ts-pattern';
import { range } from '../../../../../exact/combinatorics.js';
import { Factor } from '../../../../../exact/factor.js';
import { factorAt } from '../../../../../exact/formula.js';
import { origin } from '../../../../../exact/vector.js';
import type { Budget } from '../../../../../kernel/budget.js';
import { keyOf } from '../../../../../kernel/data.js';
import { cachedAsync } from '../../../../../kernel/memo.js';
import { counted } from '../../../../../kernel/words.js';
import { BELOW_ONE, type Axis, type ClaimOf, type Lemma } from '../../../../../proof/claim.js';
import type { Subject } from '../../../../../proof/reading/subject.js';
import { judgedAlong } from '../../../../../proof/rules/gaps.js';
import { faultLimit, type Round, type RoundProtocol } from '../../../../../protocol/rounds/protocol.js';
import { safeAreasIn, type Expression } from '../../../../../spaces/euclidean/expression.js';
import type { Failure } from '../../../../shared/deriver.js';
import type { Case, SymbolicRound } from '../../../symbolic/cases.js';
import { Lemmas } from '../../../symbolic/lemmas.js';
import { BY_SUPPORT, staysNear } from './confinement.js';
import { Enumerator, type Candidate, type Enough, type Obstacle } from './enumerator.js';
import { emptying } from './helly-family.js';
import { containsPoint, deepIn, sharedBy, type Premise } from './inclusion.js';
import { hellyNumberOf } from './meeting.js';
import { shortfall } from './spreads.js';

export type SolverFailure = Failure & Obstacle;

/** A round's cases, and what is known of them so far. */
interface Unfolded {
  readonly enumerator: Enumerator;
  readonly round: SymbolicRound;
}

const coordinateOf = (axis: Axis): number | undefined => (typeof axis === 'number' ? axis : undefined);

/** The protocol in which the rounds from this one on no longer promise every honest value. */
function withoutAllHonest(protocol: RoundProtocol, missed: number): RoundProtocol {
  let at = 0;
  const weakened = (round: Round): Round => {
    const { contract } = round;
    if (at++ < missed) return round;
    return {
      ...round,
      contract: { ...contract, guarantees: (params) => ({ ...contract.guarantees(params), allHonest: false }) },
    };
  };
  return { ...protocol, phases: protocol.phases.map((phase) => ({ ...phase, rounds: phase.rounds.map(weakened) })) };
}

/** The safe areas that a result needs, one of each shape. */
function safeAreaShapes(result: Expression): Expression[] {
  const regions = safeAreasIn([result]);
  return [...new Map(regions.map((each) => [`${each.dim} ${each.k} ${each.args.length}`, each])).values()];
}

async function mayBeStuck({ enumerator, round }: Unfolded): Promise<Obstacle | undefined> {
  const { d } = enumerator.task.params;
  for (const it of await round.cases(1)) {
    const [{ isFaulty, result, stuck }] = it.turns;
    const because = (obstacle: string, valueOf: Candidate['valueOf']): Obstacle => ({
      obstacle,
      candidates: async () => [{ round, case: it, valueOf }],
    });
    if (isFaulty) continue;
    if (!result) return because(`a process can be stuck: ${stuck}`, () => origin(d));
    for (const region of safeAreaShapes(result)) {
      if (await enumerator.lemmas.hullsMeet(region.args.length, hellyNumberOf(region), region.k)) continue;
      const hulls = `${hellyNumberOf(region)} hulls that each leave out ${region.k} of ${counted(region.args.length, 'value')}`;
      return because(`a safe area may be empty: ${hulls} can miss them all`, emptying(region, d));
    }
  }
  return undefined;
}

function describeView({ turns: [{ view }], trusts }: Case): string {
  const untrusted = view.filter((node) => !trusts(node));
  return `a view of ${counted(view.length, 'value')}, ${untrusted.length} of them from faulty processes`;
}

async function mayStray(
  { enumerator, round }: Unfolded,
  { axis, how, ofView }: ClaimOf<'confined'>,
): Promise<Obstacle | undefined> {
  const isBySupport = how === 'between' && round.sort === 'region';
  const confinement = enumerator.confinement(
    isBySupport ? BY_SUPPORT : enumerator.directionFor(round, coordinateOf(axis)),
  );
  // With `ofView`, the first turn's view is the reference. The result is that of the same turn, or of another.
  const cases = ofView ? [...(await round.cases(1)), ...(await round.cases(2))] : await round.cases(1);
  for (const it of cases) {
    const [{ view, isFaulty }, { result }] = [it.turns[0], it.turns.at(-1)!];
    if (!result || (ofView && isFaulty)) continue;
    const isReference = ofView ? (leaf: Expression): boolean => view.includes(leaf) : it.trusts;
    if (await confinement.holds(result, isReference)) continue;
    if (how === 'near' && (await staysNear(enumerator.lemmas, result, view.filter(isReference)))) continue;
    if (ofView) return { obstacle: 'the new values were not shown to lie near the hull of each honest view' };
    const stays = how === 'between' ? 'lie between the old values' : 'stay in the hull';
    return { obstacle: `the result of ${describeView(it)}, was not shown to ${stays}` };
  }
  return undefined;
}

async function mayLackPoint(
  { enumerator, round }: Unfolded,
  what: ClaimOf<'contains'>['what'],
  count: number,
): Promise<Obstacle | undefined> {
  const premisesOf = ({ turns: [{ view, isFaulty }, other] }: Case): Premise[] =>
    match(what)
      .with('own view', () => range(view.length - count).map((drop) => deepIn(view.slice(drop), count)))
      .with('honest view', () => (!isFaulty && other.isFaulty ? [deepIn(view, count)] : []))
      .with('shared input', () => [sharedBy(view, count, enumerator.task.params.n)])
      .exhaustive();
  for (const it of await round.cases(what === 'honest view' ? 2 : 1)) {
    const { result } = it.turns.at(-1)!;
    for (const premise of result ? premisesOf(it) : []) {
      if (!(await containsPoint(enumerator.lemmas, result!, premise))) return { obstacle: LACKING[what] };
    }
  }
  return undefined;
}

const LACKING = {
  'own view': 'a polytope was not shown to contain the safe area of the common view',
  'honest view':
    "a faulty process may have seen less than every honest one, so its polytope need not contain the safe area of the honest processes' common view",
  'shared input': 'an input that many processes share was not shown to stay in every polytope',
};

/** The solver's lemmas about one subject. */
export class SolverLemmas {
  private readonly lemmas: Lemmas;
  /** By the first round that processes can miss. */
  private readonly enumerators = new Map<number, Enumerator>();
  /** The least factor that has been shown of each round and axis. */
  private readonly factors = new Map<string, Factor>();

  constructor(
    private readonly subject: Subject,
    private readonly budget: Budget,
  ) {
    this.lemmas = new Lemmas(budget);
  }

  get trouble(): string | undefined {
    return this.lemmas.trouble;
  }

  /** Why Z3 does not confirm a lemma about one round, if it does not. */
  async whyNot(lemma: Lemma): Promise<SolverFailure | undefined> {
    const unfolded = await this.unfold(lemma);
    const obstacle = await match(lemma)
      .with({ kind: 'defined' }, () => mayBeStuck(unfolded))
      .with({ kind: 'confined' }, (it) => mayStray(unfolded, it))
      .with({ kind: 'contains' }, ({ what, count }) => mayLackPoint(unfolded, what, Number(count)))
      .with({ kind: 'gap' }, (it) => this.mayBeApart(it, unfolded))
      .otherwise(async ({ kind }) => ({ obstacle: `the solver has no lemma of the kind "${kind}"` }));
    return obstacle && { ...obstacle, claims: [lemma] };
  }

  /** A bound on the gap of one round. The search for a better one stops at `enough`. */
  async factorOf(gap: Omit<ClaimOf<'gap'>, 'factor'>, enough: Enough): Promise<Factor | undefined> {
    const { enumerator, round } = await this.unfold(gap);
    const axis = coordinateOf(judgedAlong(this.subject, gap, gap.axis));
    const key = keyOf([gap.first, gap.missed, gap.distrusts === true, axis]);
    const known = this.factors.get(key);
    if (known && (enough === BELOW_ONE ? known.lt(Factor.ONE) : known.le(enough))) return known;
    const { factor } = await enumerator.gap(round, enumerator.directionFor(round, axis), enough);
    if (factor && !known?.le(factor)) this.factors.set(key, factor);
    return this.factors.get(key);
  }

  private async mayBeApart(lemma: ClaimOf<'gap'>, { enumerator, round }: Unfolded): Promise<Obstacle | undefined> {
    const enough = lemma.factor === BELOW_ONE ? BELOW_ONE : factorAt(this.subject.factor(lemma.factor), {})!;
    const factor = await this.factorOf(lemma, enough);
    if (enough === BELOW_ONE ? factor?.lt(Factor.ONE) : factor?.le(enough)) return undefined;
    return shortfall(enumerator, round, coordinateOf(judgedAlong(this.subject, lemma, lemma.axis)), enough);
  }

  private async unfold({ first, missed = Infinity, distrusts }: Omit<Lemma, 'kind'>): Promise<Unfolded> {
    const { params, scope } = this.subject;
    const enumerator = await cachedAsync(this.enumerators, missed, () => {
      const protocol = withoutAllHonest(this.subject.protocol as RoundProtocol, missed);
      const faults = scope.faults === undefined ? range(faultLimit(params) + 1).reverse() : [scope.faults];
      return Enumerator.of({ params, protocol, faults, budget: this.budget }, this.lemmas);
    });
    return { enumerator, round: enumerator.rounds[distrusts ? 'fromInputs' : 'steady'][first] };
  }
}
