// A round-level protocol in R^d: a proof for all real values, or else a search for a
// counterexample.
import { UsageError } from '../../../kernel/errors.js';
import type { Finding, Run } from '../../../kernel/verdict.js';
import { counted } from '../../../kernel/words.js';
import { Subject } from '../../../proof/reading/subject.js';
import { isFixedLength } from '../../../protocol/rounds/estimate.js';
import type { RoundsPart } from '../../../protocol/rounds/euclidean/model.js';
import type { Goal } from '../../../protocol/rounds/goal.js';
import { isRepeated } from '../../../protocol/rounds/protocol.js';
import { readVector } from '../../../spaces/euclidean/values.js';
import { isProved, type Deriver, type Failure } from '../../shared/deriver.js';
import { isCounterexample } from '../../shared/runs.js';
import type { Checker, Task } from '../../shared/task.js';
import { counterexample, findingOf, noEvidence, partial, type Caveats, type Evidence } from '../../shared/verdict.js';
import { caveatsOf } from '../caveats.js';
import { runsOf, startAt } from '../prove/complete/enumerating/candidates.js';
import type { SolverFailure } from '../prove/complete/enumerating/lemmas.js';
import { Prover } from '../prove/complete/prove.js';
import { isAboutStopping } from '../prove/complete/tactics.js';
import { obstacleOf, theoremShown } from '../prove/complete/words.js';
import { DEFAULT_REPETITIONS, reachesOutput, search } from '../simulate/rounds/search.js';

/**
 * How many turns the search for a counterexample works out. Once the check is `violated` anyway, it
 * tries less hard.
 */
const TURNS = 15_000;
const TURNS_ONCE_VIOLATED = 400;

/** A failed proof of these says where the counterexample is, so they are settled first. */
const hasCandidates = ({ kind }: Goal): boolean => kind === 'termination' || kind === 'contraction';

/** A run that the failed proof suggests, and that replay confirms. */
async function fromCandidates(
  part: RoundsPart,
  task: Task,
  goal: Goal,
  failure: SolverFailure,
): Promise<Run | undefined> {
  // A candidate brings its own values, so it is no use where the inputs are given.
  if (task.inputs || !hasCandidates(goal) || !failure.candidates) return undefined;
  const candidates = await failure.candidates();
  const runs = candidates.flatMap((each) => runsOf(each, part, task.params.n, task.faulty)).map(({ run }) => run);
  return runs.find((run) => isCounterexample(part, goal.name, run));
}

/**
 * A claim about one repetition may be broken from any values, so a run for it can skip the phases
 * before.
 */
function startsFor({ kind }: Goal, subject: Subject, { inputs }: Task): number[] | undefined {
  if (kind !== 'contraction' || inputs) return undefined;
  return subject.protocol.phases.flatMap((each, phase) =>
    isRepeated(each) ? startAt({ phase, sort: subject.sortBefore(subject.spanOf(phase).first) }) : [],
  );
}

/** One check by proofs. Where a proof fails, it looks for a counterexample. */
class ProofOrRefutation {
  private readonly caveats: Caveats;
  private readonly subject: Subject;
  private readonly prover: Prover;
  private isViolated = false;
  private hasOutputs?: boolean;

  constructor(
    private readonly part: RoundsPart,
    private readonly task: Task,
  ) {
    const { params, faulty } = task;
    const inputs = task.inputs?.map((input) => readVector(input, params.d)).filter((point) => point !== undefined);
    this.caveats = caveatsOf(part.protocol, params);
    this.subject = new Subject({ params, faults: faulty?.length, points: inputs }, part.protocol, part.rule);
    this.prover = new Prover(this.subject, task.budget);
  }

  async decide(goal: Goal): Promise<Finding> {
    const { attempt, deriver } = await this.prover.prove(goal.name);
    if (isProved(attempt)) return this.proved(goal, attempt, deriver);
    const evidence = isAboutStopping(attempt)
      ? await this.searchStack(goal, attempt)
      : await this.search(goal, attempt);
    this.isViolated ||= evidence.kind === 'counterexample';
    return findingOf(goal.name, evidence, this.caveats);
  }

  private async proved({ name, kind }: Goal, step: number, deriver: Deriver): Promise<Finding> {
    const { part, task, subject } = this;
    this.hasOutputs ??= (await this.prover.surelyOutputs()) || (await reachesOutput(part, task));
    const vacuity = !this.hasOutputs && 'no run was found that reaches an output';
    const shown = theoremShown(subject, name, deriver.stepsBehind(step));
    const finding = await deriver.findingFor(step, shown, { ...this.caveats, vacuity, saveProof: task.saveProof });
    const restsOnGivenInputs = task.inputs && kind === 'agreement' && isFixedLength(task.params);
    if (!restsOnGivenInputs || finding.verdict !== 'proved') return finding;
    return findingOf(name, partial(`${shown}, ${finding.covers}`), finding);
  }

  /** The proof failed over how processes stop, which only a run of the whole stack can show. */
  private async searchStack(goal: Goal, failure: Failure): Promise<Evidence> {
    const { part, task } = this;
    const obstacle = obstacleOf(this.subject, failure);
    const { breakStack } = await import('../simulate/stack/simulate.js');
    const { run, runs } = await breakStack(part, task, goal, !this.isViolated);
    if (run) return counterexample(run);
    const tried = `${counted(runs, 'random run')} of the whole stack, with seed ${task.seed}`;
    const searched = runs > 0 ? `; and no counterexample in ${tried}` : '';
    return noEvidence(`no proof: ${obstacle}${searched}; try --engine simulate with more --runs`);
  }

  /** Tries the runs that a failed proof suggests, and then random ones. */
  private async search(goal: Goal, failure: Failure): Promise<Evidence> {
    const { part, task, subject } = this;
    const isUnprovable = failure.cause === 'unprovable';
    const suggested = await fromCandidates(part, task, goal, failure);
    if (suggested) return counterexample(suggested);
    const turns = this.isViolated ? TURNS_ONCE_VIOLATED : TURNS;
    const { run, finished } = await search(
      part,
      task,
      goal.name,
      turns,
      isUnprovable ? undefined : startsFor(goal, subject, task),
    );
    if (run) return counterexample(run);

    const solverTrouble = this.prover.trouble;
    const obstacle = solverTrouble ?? obstacleOf(subject, failure);
    const tried = finished > 0 ? counted(finished, 'random run') : 'random runs';
    const runs = `${tried} of up to ${task.params.rounds ?? DEFAULT_REPETITIONS} repetitions, with seed ${task.seed}`;
    // A failed proof for all inputs is a reason for doubt that random runs do not lift.
    const isBeyondProof = isUnprovable || task.inputs !== undefined;
    const runsSuffice =
      task.engine === 'auto' && isBeyondProof && finished > 0 && !solverTrouble && !this.caveats.unmet;
    return runsSuffice
      ? partial(`no violation in ${runs}; there is no proof, since ${obstacle}`)
      : noEvidence(`no proof: ${obstacle}; and no counterexample in ${runs}; try another --seed, or --engine explore`);
  }
}

async function* proveOrRefute(part: RoundsPart, task: Task, goals: readonly Goal[]): AsyncGenerator<Finding> {
  const check = new ProofOrRefutation(part, task);
  const ordered = [...goals.filter(hasCandidates), ...goals.filter((goal) => !hasCandidates(goal))];
  for (const goal of ordered) yield await check.decide(goal);
}

function requirePointInputs({ params: { d }, inputs = [], faulty = [] }: Task): void {
  for (const [p, input] of inputs.entries()) {
    const isExcused = input === null && faulty.includes(p);
    if (!isExcused && !readVector(input, d))
      throw new UsageError(`The input of process ${p} is not a point with ${counted(d, 'exact coordinate')}.`);
  }
}

const checkRounds: Checker<RoundsPart> = async function* (part, task) {
  requirePointInputs(task);
  const goals = part.protocol.properties.filter(({ name }) => task.properties.includes(name));
  if (task.engine === 'explore') yield* (await import('../explore/grid/explore.js')).exploreGrid(part, task);
  else if (task.engine === 'simulate') yield* (await import('../simulate/stack/simulate.js')).simulate(part, task);
  else yield* proveOrRefute(part, task, goals);
};

export default checkRounds;
