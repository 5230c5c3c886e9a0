// The cases of one protocol, and the questions about single rounds that the lemmas ask of them.
import { Factor } from '../../../../../exact/factor.js';
import { origin, type Vector } from '../../../../../exact/vector.js';
import { cached, cachedAsync } from '../../../../../kernel/memo.js';
import { safeAreasIn } from '../../../../../spaces/euclidean/expression.js';
import {
  symbolicRoundsOf,
  type Case,
  type ProofTask,
  type SymbolicRound,
  type SymbolicRounds,
} from '../../../symbolic/cases.js';
import { Lemmas } from '../../../symbolic/lemmas.js';
import { BY_SUPPORT, Confinement, type SpreadDirection } from './confinement.js';
import { gapOf, type Gap } from './gap.js';
import { separating } from './helly-family.js';

/** Where a proof failed, with values that may make a real counterexample of it. */
export interface Candidate {
  readonly round: SymbolicRound;
  readonly case: Case;
  /** The value of each token of the case's layout. */
  valueOf(token: number): Vector;
}

/** What stood in the way of a lemma. That is a hint, and refutes nothing. */
export interface Obstacle {
  readonly obstacle: string;
  /** Finding these takes more queries, so it waits until they are wanted. */
  readonly candidates?: () => Promise<Candidate[]>;
}

/** The factor at which the search for a better bound on a round may stop. */
export type Enough = Factor | 'below 1';

export class Enumerator {
  private readonly confinements = new Map<string, Confinement>();
  private readonly gaps = new Map<SymbolicRound, Map<string, Gap>>();

  private constructor(
    readonly task: ProofTask,
    readonly rounds: SymbolicRounds,
    readonly lemmas: Lemmas,
  ) {}

  /** Throws `Unprovable` for a model that the prover cannot follow. */
  static async of(task: ProofTask, lemmas = new Lemmas(task.budget)): Promise<Enumerator> {
    return new Enumerator(task, await symbolicRoundsOf(task), lemmas);
  }

  /**
   * How a round is judged along an axis, or with none along any direction. A line has only one, up
   * to sign.
   */
  directionFor(round: SymbolicRound, axis?: number): SpreadDirection {
    if (round.sort === 'region') return {};
    return { axis: this.task.params.d === 1 ? 0 : axis };
  }

  confinement(direction: SpreadDirection): Confinement {
    return cached(this.confinements, JSON.stringify(direction), () => new Confinement(this.lemmas, direction));
  }

  /** A bound on how a round changes the spread. `forPoints` is ignored where polytopes are sent. */
  gap(round: SymbolicRound, forPoints: SpreadDirection, enough: Enough): Promise<Gap> {
    const direction = round.sort === 'region' ? BY_SUPPORT : forPoints;
    const suffices = (factor: Factor): boolean => (enough === 'below 1' ? factor.lt(Factor.ONE) : factor.le(enough));
    const known = cached(this.gaps, round, () => new Map<string, Gap>());
    return cachedAsync(known, `${JSON.stringify(direction)} ${enough}`, () =>
      gapOf(round, this.lemmas, this.confinement(direction), suffices),
    );
  }

  /** Each case of a round whose two safe areas can be put far apart. */
  async separatingCandidates(round: SymbolicRound, axis = 0): Promise<Candidate[]> {
    return (await round.cases(2)).flatMap((it) => {
      const regions = it.turns.flatMap(({ result }) => (result ? safeAreasIn([result]) : []));
      if (regions.length !== 2) return [];
      const valueOf = separating(regions[0], regions[1], this.task.params.d, axis);
      return valueOf ? [{ round, case: it, valueOf }] : [];
    });
  }

  /**
   * The worst case of a round among values on one line. There the descriptions are exact, so it is
   * a real run.
   */
  async worstOnLine(round: SymbolicRound, axis = 0): Promise<Candidate | undefined> {
    const { d } = this.task.params;
    const onLine = { axis, ...(d > 1 && { collinear: true }), asRun: true };
    const { example } = await this.gap(round, onLine, Factor.ZERO);
    if (!example) return undefined;
    return { round, case: example.case, valueOf: (token) => origin(d).with(axis, example.valueOf(token)) };
  }
}
