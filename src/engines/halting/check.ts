// The check of a halting rule (protocol/halting). A property is proved, for every estimate and
// every schedule, by the rule of proof/rules/halting.ts. Where a condition of that fails,
// symmetry-classes.ts looks for a run that bears the doubt out, and the run is replayed. With
// neither, the verdict is `inconclusive`.
import { range } from '../../exact/combinatorics.js';
import { holdsAt } from '../../exact/formula.js';
import type { Finding, Run } from '../../kernel/verdict.js';
import { haltMessages } from '../../proof/assumptions.js';
import type { Claim } from '../../proof/claim.js';
import { Subject } from '../../proof/reading/subject.js';
import { NO_ROUNDS } from '../../proof/subjects.js';
import { LISTED_ROUNDS, type HaltingPart } from '../../protocol/halting/part.js';
import type { HaltingSetup } from '../../protocol/halting/state.js';
import { faultLimit } from '../../protocol/rounds/protocol.js';
import { Deriver, isProved, type Tactic } from '../shared/deriver.js';
import { HALTING_CLAIMS } from '../shared/halting-claims.js';
import { isCounterexample, shortened } from '../shared/runs.js';
import type { Task } from '../shared/task.js';
import { counterexample, findingOf, noEvidence, type Evidence } from '../shared/verdict.js';
import { anyoneStops, candidateRuns, largestEstimate } from './symmetry-classes.js';

/**
 * A run delivers each halt to each process, so with more processes than this it is too long to
 * replay and to read.
 */
const MOST_PROCESSES_IN_A_RUN = 60;

/** How many steps may be replayed to shorten one counterexample. */
const SHORTENING_EFFORT = 40_000;

/**
 * The rule treats all processes alike, so only the number of faulty ones matters. The most come
 * first.
 */
function setupsOf({ rule }: HaltingPart, { params, faulty: only }: Task): HaltingSetup[] {
  const everyone = range(params.n);
  const counts = range(Math.min(faultLimit(params), params.n - 1) + 1).reverse();
  const placements = only ? [only] : counts.map((count) => everyone.slice(params.n - count));
  return placements.map((faulty) => {
    const liars = new Set(faulty);
    return { rule, synchronous: params.network === 'sync', faulty, honest: everyone.filter((p) => !liars.has(p)) };
  });
}

const noInputs = ({ params }: Task): null[] => Array<null>(params.n).fill(null);

async function refute(part: HaltingPart, task: Task, setup: HaltingSetup, property: string): Promise<Run | undefined> {
  for await (const candidate of candidateRuns(setup, property, task.budget)) {
    const run = { faulty: setup.faulty, inputs: noInputs(task), ...candidate };
    if (isCounterexample(part, property, run)) return shortened(part, property, run, task.budget, SHORTENING_EFFORT);
  }
  return undefined;
}

/** What the proof cannot rule out, and for which faults. */
interface Doubt {
  readonly setup: HaltingSetup;
  readonly doubt: string;
}

/** Looks for a run that bears a doubt out. */
async function settle({ setup, doubt }: Doubt, part: HaltingPart, task: Task, property: string): Promise<Evidence> {
  if (task.params.n > MOST_PROCESSES_IN_A_RUN)
    return noEvidence(`no proof: ${doubt}; for a counterexample, try at most ${MOST_PROCESSES_IN_A_RUN} processes`);
  const run = await refute(part, task, setup, property);
  if (run) return counterexample(run);
  const searched = `runs with two symmetry classes of honest processes and estimates up to ${largestEstimate(setup)}`;
  return noEvidence(`no proof: ${doubt}; and no counterexample among ${searched}; try --engine simulate`);
}

const BY_COUNTING: Tactic = (claim, deriver) =>
  deriver.by(claim, claim.kind === 'theorem' ? 'rule alone' : 'counted halts');

export default async function* checkHalting(part: HaltingPart, task: Task): AsyncGenerator<Finding> {
  const { params, budget } = task;
  const setups = setupsOf(part, task);
  const deriverFor = (faults: number | undefined): Deriver =>
    new Deriver(new Subject({ params, faults }, part.ends ?? NO_ROUNDS, part.rule), budget, BY_COUNTING);
  const deriver = deriverFor(task.faulty?.length);
  const { assumes, foundations } = haltMessages(deriver.subject);
  const unmet = foundations.find(({ goal }) => !holdsAt(goal, {}))?.otherwise;
  if (task.engine === 'simulate') {
    const { randomWalks } = await import('../shared/walks.js');
    const inputs = noInputs(task);
    const within = `estimates up to ${LISTED_ROUNDS}`;
    return yield* randomWalks(part, task, (pick) => ({ faulty: pick(setups).faulty, inputs }), {
      assumes,
      unmet,
      within,
    });
  }

  /** The first placement of faults for which the proof fails. */
  async function doubtAbout(theorem: Claim): Promise<Doubt> {
    for (const setup of setups) {
      const attempt = await deriverFor(setup.faulty.length).prove(theorem);
      if (!isProved(attempt)) return { setup, doubt: attempt.obstacle };
    }
    return { setup: setups[0], doubt: 'the search for a proof gave up' };
  }

  for (const property of task.properties) {
    const attempt = await deriver.prove({ kind: 'theorem', property });
    if (isProved(attempt)) {
      const vacuity = !unmet && !setups.some(anyoneStops) && 'no run was found in which anyone stops';
      yield await deriver.findingFor(attempt, HALTING_CLAIMS[property], { vacuity, saveProof: task.saveProof });
    } else {
      const evidence = await settle(await doubtAbout({ kind: 'theorem', property }), part, task, property);
      yield findingOf(property, evidence, { assumes, unmet, advice: 'try more processes' });
    }
  }
}
