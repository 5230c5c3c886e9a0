// Which rules to try for each kind of claim, and with which choices.
import { match } from 'ts-pattern';
import { range } from '../../../../exact/combinatorics.js';
import { hasFreeSizes } from '../../../../guard/free-sizes.js';
import { SOLVER } from '../../../../proof/check.js';
import { BELOW_ONE, type Axis, type Choices, type Claim, type ClaimOf, type Lemma } from '../../../../proof/claim.js';
import { only, roundsIn, type Subject } from '../../../../proof/reading/subject.js';
import { axisOf, repetitionsIn } from '../../../../proof/rules/convergence.js';
import { estimateBefore, roundsBetween, stagesOf } from '../../../../proof/rules/estimates.js';
import { axesIn, fromInputs, goalOf } from '../../../../proof/rules/invariants.js';
import { firstStop } from '../../../../proof/rules/theorem.js';
import { isFixedLength } from '../../../../protocol/rounds/estimate.js';
import { claimOf, isByCoordinate } from '../../../../protocol/rounds/euclidean/measures.js';
import { isByzantine, isLoop } from '../../../../protocol/rounds/protocol.js';
import { isProved, type Attempt, type Deriver, type Failure, type Tactic } from '../../../shared/deriver.js';
import type { SolverLemmas } from './enumerating/lemmas.js';
import { COUNTING_RULES, cutOf, leastFactor, USUAL_FACTORS, type GapOf } from './factors.js';

type Try = () => Promise<Attempt>;

/** The first try that succeeds. Otherwise the first failure, or the first of a rule that applied at all. */
async function firstOf(
  tries: readonly Try[],
  prefers = ({ cause }: Failure): boolean => cause !== 'inapplicable',
): Promise<Attempt> {
  const failures: Failure[] = [];
  for (const attempt of tries) {
    const outcome = await attempt();
    if (isProved(outcome)) return outcome;
    failures.push(outcome);
  }
  return failures.find(prefers) ?? failures[0];
}

/** Whether it holds while all processes keep in step, so that only a run of the whole stack can break it. */
export function isAboutStopping({ claims, cause }: Failure): boolean {
  const isStaggering = ({ kind }: Claim, at: number): boolean =>
    kind === 'confined' && claims[at + 1]?.kind === 'converges';
  const isOfLoop = claims.some(({ kind }) => kind === 'converges');
  // The loop's own side condition is that its estimate allows for its factor.
  const isTooSlow = claims[0].kind === 'converges' && cause === undefined;
  return (
    ['theorem', 'halting rule'].includes(claims[0].kind) ||
    claims.some((claim) => 'missed' in claim && claim.missed !== undefined) ||
    (isOfLoop && (isTooSlow || claims.some((claim, at) => claim.kind === 'enough' || isStaggering(claim, at))))
  );
}

/** The factors that the model itself names for a phase. */
function namedFactors(subject: Subject, phase: number): string[] {
  const factors = [claimOf(subject.protocol)?.factor, estimateBefore(subject, phase)?.estimate!.rate];
  return factors.flatMap((factor) => (factor === undefined ? [] : `${factor}`));
}

class Tactics {
  private readonly subject: Subject;

  constructor(
    private readonly deriver: Deriver,
    private readonly solver: SolverLemmas | undefined,
  ) {
    this.subject = deriver.subject;
  }

  attempt(claim: Claim): Promise<Attempt> {
    const by = (rule: string): Promise<Attempt> => this.deriver.by(claim, rule);
    return match(claim)
      .with({ kind: 'reading' }, () => by('reading'))
      .with({ kind: 'legal' }, () => by('well formed'))
      .with({ kind: 'deterministic' }, () => by('view alone'))
      .with({ kind: 'halting rule' }, () => by('counted halts'))
      .with({ kind: 'defined' }, (lemma) => this.orSolver(lemma, by('helly')))
      .with({ kind: 'confined' }, (lemma) => this.orSolver(lemma, by('strays')))
      .with({ kind: 'contains' }, (lemma) => this.orSolver(lemma, by('depth')))
      .with({ kind: 'gap' }, (lemma) => this.gap(lemma))
      .with({ kind: 'enough' }, (it) => this.enough(it))
      .with({ kind: 'converges' }, (it) => this.converges(it))
      .with({ kind: 'in step' }, (it) => this.inStep(it))
      .with({ kind: 'theorem' }, (it) => this.theorem(it))
      .exhaustive();
  }

  private try(claim: Claim, rule: string, choices?: Choices): Try {
    return () => this.deriver.by(claim, rule, choices);
  }

  /** Where the counting rules fail, a lemma about one round is put to the solver, case by case. */
  private async orSolver(lemma: Lemma, counted: Promise<Attempt>): Promise<Attempt> {
    const attempt = await counted;
    if (isProved(attempt) || !this.solver || lemma.first < lemma.last) return attempt;
    return (await this.solver.whyNot(lemma)) ?? this.deriver.by(lemma, SOLVER);
  }

  private least(gap: GapOf, enough: string): Promise<string | undefined> {
    return leastFactor(gap, enough, this.deriver, this.solver);
  }

  private gap(lemma: ClaimOf<'gap'>): Promise<Attempt> {
    const { factor, ...rounds } = lemma;
    const cut = cutOf(rounds, this.subject);
    const inTurn = (cut ? [cut] : []).flatMap(([early, late]): Try[] => [
      ...[
        [factor, '1'],
        ['1', factor],
      ].map((factors) => this.try(lemma, 'in turn', { at: late.first, factors })),
      async () => {
        const factors = [await this.least(early, factor), await this.least(late, factor)].map((each) => each ?? '1');
        return this.deriver.by(lemma, 'in turn', { at: late.first, factors });
      },
    ]);
    const counting = COUNTING_RULES.map((rule) => this.try(lemma, rule));
    const noWider = this.try(lemma, 'no wider');
    // That two views may differ is the least telling of the failures, so it comes late.
    const [equalViews, ...others] = counting;
    const byFactor: Record<string, Try[]> = { 0: counting, 1: [noWider, ...counting] };
    const tries = [...(byFactor[factor] ?? others), ...inTurn, equalViews, noWider];
    return this.orSolver(lemma, firstOf(tries));
  }

  private async enough(claim: ClaimOf<'enough'>): Promise<Attempt> {
    const factors: string[] = [];
    for (const stage of stagesOf(this.subject, roundsBetween(this.subject, claim))) {
      const gap = { kind: 'gap', ...stage, axis: claim.axis } as const;
      const neverWidens =
        hasFreeSizes(this.subject.params) || isProved(await this.deriver.prove({ ...gap, factor: '1' }));
      factors.push(neverWidens ? '1' : ((await this.least(gap, '1')) ?? '1'));
    }
    return firstOf([this.try(claim, 'reach', { factors }), this.try(claim, 'reach', { factors, near: true })]);
  }

  private async loop(claim: ClaimOf<'converges'>, at: number): Promise<Attempt> {
    const { subject, deriver } = this;
    const named = namedFactors(subject, at);
    const gap = { kind: 'gap', ...subject.spanOf(at), missed: claim.missed, axis: claim.axis } as const;
    const isFixed = !hasFreeSizes(subject.params);
    const byFactor = (factor: string | undefined): Promise<Attempt> =>
      deriver.by(claim, 'loop', { at, factors: [factor ?? BELOW_ONE] });
    const byLeast: Try = async () => byFactor(await this.least(gap, named.at(-1) ?? BELOW_ONE));
    const byNamed = named.map((factor) => () => byFactor(factor));
    const shrinks = (): Promise<Attempt> => deriver.prove({ ...gap, factor: BELOW_ONE });
    if (isFixed && !isProved(await shrinks())) return shrinks();
    const byAny: Try = () => byFactor(BELOW_ONE);
    const attempt = await firstOf(isFixed ? [byLeast, ...byNamed, byAny] : [...byNamed, byAny, byLeast]);
    // If the values need not shrink at all, that is what to report.
    return isProved(attempt) || isProved(await shrinks()) ? attempt : shrinks();
  }

  /** The latest rounds that drive the spread to 0 are tried first. */
  private along(claim: ClaimOf<'converges'>): Try[] {
    const { subject } = this;
    const span = { first: 0, last: claim.last };
    const bySomeStage = subject
      .stagesIn(span)
      .reverse()
      .flatMap((stage): Try[] => {
        const { phase, phaseAt } = subject.round(stage.first);
        if (!isLoop(phase)) return roundsIn(stage).map((at) => this.try(claim, 'at once', { at }));
        const worksOnAxis = [undefined, claim.axis].includes(axisOf(phase)) || subject.dimension === 1;
        return worksOnAxis ? [() => this.loop(claim, phaseAt)] : [];
      });
    const byFlooding = isByzantine(subject.protocol)
      ? []
      : roundsIn(span).map((at) => this.try(claim, 'clean round', { at }));
    const none: Try = async () => ({
      obstacle: `no phase works on coordinate ${claim.axis}`,
      claims: [claim],
      cause: 'inapplicable',
    });
    return [...bySomeStage, ...byFlooding, none];
  }

  private converges(claim: ClaimOf<'converges'>): Promise<Attempt> {
    const { subject } = this;
    const directly: Try = () => firstOf(this.along(claim));
    if (claim.axis !== 'all' || subject.dimension === 1) return directly();
    const byAxes = this.try(claim, 'each axis');
    return firstOf(isByCoordinate(subject.protocol) ? [byAxes] : [directly, byAxes], isAboutStopping);
  }

  private async contraction(claim: ClaimOf<'in step'>): Promise<Attempt> {
    const { factor, measure } = goalOf(this.subject, claim.property, 'contraction');
    const repetitions = repetitionsIn(this.subject, measure);
    const [claimed, ...usual] = [`${factor}`, ...USUAL_FACTORS].map((each) =>
      this.try(claim, 'contraction', { factors: repetitions.map(() => each) }),
    );
    const least: Try = async () => {
      const factors: string[] = [];
      for (const span of repetitions)
        factors.push((await this.least({ kind: 'gap', ...span }, `${factor}`)) ?? `${factor}`);
      return this.deriver.by(claim, 'contraction', { factors });
    };
    const tries = hasFreeSizes(this.subject.params) ? [claimed, ...usual] : [least, claimed];
    return firstOf(tries, ({ claims }) => claims[0].kind === 'gap');
  }

  private fixedLength(claim: ClaimOf<'in step'>): Promise<Attempt> {
    const { subject } = this;
    const { distrusts, missed } = fromInputs(subject, claim);
    const along =
      (axes: readonly Axis[], enough: string): Try =>
      async () => {
        const factors: string[] = [];
        for (const axis of axes) {
          for (const at of range(subject.protocol.phases.length)) {
            const gap = { kind: 'gap', ...subject.spanOf(at), missed, axis, distrusts: distrusts && at === 0 } as const;
            factors.push((await this.least(gap, enough)) ?? '1');
          }
        }
        return this.deriver.by(claim, 'fixed length', { factors, byAxis: axes[0] !== 'all' });
      };
    const whole: Axis[][] = subject.dimension === 1 || !isByCoordinate(subject.protocol) ? [['all']] : [];
    const measures = [...whole, ...(subject.dimension === 1 ? [] : [axesIn(subject)])];
    // If the first factors below 1 are too large, the search goes on for the least.
    return firstOf([BELOW_ONE, '0'].flatMap((enough) => measures.map((axes) => along(axes, enough))));
  }

  private inStep(claim: ClaimOf<'in step'>): Promise<Attempt> {
    const inHull = this.try(claim, 'hull induction');
    return match(goalOf(this.subject, claim.property).kind)
      .with('validity', inHull)
      .with('box-validity', () => firstOf([this.try(claim, 'hull induction', { byAxis: true }), inHull]))
      .with('near-validity', () => firstOf([this.try(claim, 'hull induction', { near: true }), inHull]))
      .with('termination', this.try(claim, 'every step'))
      .with(
        'agreement',
        isFixedLength(this.subject.params) ? () => this.fixedLength(claim) : this.try(claim, 'agreement'),
      )
      .with('contraction', () => this.contraction(claim))
      .with('estimate', this.try(claim, 'estimates'))
      .with('optimality', this.try(claim, 'common view'))
      .with('weak-optimality', this.try(claim, 'close minima'))
      .exhaustive();
  }

  /** How many rounds, from the first, no honest process can be stuck in. */
  private async roundsDefined(): Promise<number> {
    for (const { at, estimate } of this.subject.rounds) {
      const hasNoFloor = estimate !== undefined && estimate.atLeast === undefined;
      if (hasNoFloor || !isProved(await this.deriver.prove({ kind: 'defined', ...only(at) }))) return at;
    }
    return this.subject.rounds.length;
  }

  private async theorem(claim: ClaimOf<'theorem'>): Promise<Attempt> {
    const { subject, deriver } = this;
    const { property } = claim;
    const goal = subject.protocol.properties.find(({ name }) => name === property);
    if (!goal) return deriver.by(claim, 'rule alone');
    const inStep = await deriver.prove({ kind: 'in step', property });
    if (!isProved(inStep)) return inStep;
    if (goal.kind === 'contraction' || goal.kind === 'estimate')
      return firstOf([this.try(claim, 'single rounds'), this.try(claim, 'single rounds', { isTimed: true })]);

    // If no round ends by the clock, it does not matter who is stuck.
    const isAnyTimed = subject.rounds.some(({ at }) => subject.guarantees(only(at)).allHonest);
    const regardless = isAnyTimed ? undefined : await deriver.by(claim, 'despite absences', { at: 0 });
    if (regardless !== undefined && isProved(regardless)) return regardless;
    const at = await this.roundsDefined();
    const mayComeTooLate =
      goal.kind !== 'termination' && at >= firstStop(subject) && firstStop(subject) < subject.rounds.length;
    const timed = mayComeTooLate ? await deriver.by(claim, 'despite absences', { at, isTimed: true }) : undefined;
    return timed !== undefined && isProved(timed) ? timed : deriver.by(claim, 'despite absences', { at });
  }
}

/** With no `solver`, the tactic uses the counting rules alone. */
export const tacticWith =
  (solver?: SolverLemmas): Tactic =>
  (claim, deriver) =>
    new Tactics(deriver, solver).attempt(claim);
