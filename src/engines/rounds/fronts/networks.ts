// A round-level protocol on a directed graph: a proof by propagation, or else random runs.
import { match } from 'ts-pattern';
import { Unprovable } from '../../../guard/free-sizes.js';
import { UsageError } from '../../../kernel/errors.js';
import type { Assumption } from '../../../kernel/verdict.js';
import { counted, listed } from '../../../kernel/words.js';
import type { Goal } from '../../../protocol/rounds/goal.js';
import type { NetworkPart } from '../../../protocol/rounds/networks/model.js';
import type { Topology } from '../../../protocol/rounds/networks/topology.js';
import { readVector } from '../../../spaces/euclidean/values.js';
import { aRandomRun, countedRandomRuns } from '../../shared/sampling.js';
import type { Checker, Task } from '../../shared/task.js';
import {
  counterexample,
  findingOf,
  lockStepUnder,
  noEvidence,
  partial,
  proof,
  type Caveats,
  type Evidence,
} from '../../shared/verdict.js';
import { NetworkProver, type NetworkAttempt } from '../prove/networks/prove.js';
import { ROUNDS, sample } from '../simulate/rounds/networks.js';

function validate({ network }: NetworkPart, { engine, faulty, inputs, params: { d } }: Task): void {
  const { kind } = network.protocol.faults;
  if (engine === 'explore')
    throw new UsageError(
      'This model has real values and no last round to explore up to; use --engine prove or simulate.',
    );
  if (faulty && !network.allows(faulty))
    throw new UsageError(
      kind === 'links'
        ? 'In this model only links fail, so it takes no --faulty.'
        : `--faulty must name a ${network.placementText}.`,
    );
  for (const [v, input] of inputs?.entries() ?? []) {
    const isExcused = input === null && kind === 'byzantine' && faulty?.includes(v);
    if (isExcused || readVector(input, d)) continue;
    const node = network.graph.nodes[v];
    throw new UsageError(`The input of node ${node} is not a point with ${counted(d, 'exact coordinate')}.`);
  }
}

const LASTING_RELAYS: Assumption = {
  name: 'lasting relays',
  statement: 'a node that has not crashed goes on relaying the values of rounds that it has finished',
};

/** What a proof covers, in words. */
function coverage(network: Topology, { faulty }: Task): string {
  const { protocol, placementText, domain, mostFaulty, mostLinks } = network;
  const { faults, receive } = protocol;
  const size = domain ? ` (of at most ${counted(mostFaulty, 'node')})` : '';
  const placements = faulty ? 'the given faulty nodes' : `every faulty ${placementText}${size}`;
  return `for ${listed([
    'all real inputs',
    faults.kind === 'links' ? `any ${counted(mostLinks, 'faulty link')} in each round` : placements,
    faults.kind === 'crash' ? 'every way to crash' : 'every lie',
    ...(receive.kind === 'all' ? [] : ['every schedule']),
  ])}`;
}

/** A property, with what was found out about it. */
type Found = readonly [property: string, evidence: Evidence];

/**
 * What random runs say of the properties that have no proof, each with the reason why, if a proof
 * was tried.
 */
async function* fromRuns(
  part: NetworkPart,
  task: Task,
  open: ReadonlyMap<string, string | undefined>,
  runsSuffice: boolean,
): AsyncGenerator<Found> {
  const { counterexamples, runs, rounds } = await sample(part, task, [...open.keys()]);
  const tried = `${countedRandomRuns(runs)} of ${ROUNDS} rounds, with seed ${task.seed}`;
  for (const [property, obstacle] of open) {
    const run = counterexamples.get(property);
    const why = obstacle ? `; there is no proof, since ${obstacle}` : '';
    const clean = `no violation in ${tried}${why}`;
    if (run) yield [property, counterexample(run, aRandomRun(task))];
    else if (rounds === 0) yield [property, noEvidence(`no round came to its end in ${tried}${why}`)];
    else yield [property, runsSuffice ? partial(clean) : noEvidence(clean)];
  }
}

const evidenceOf = (attempt: NetworkAttempt, { network }: NetworkPart, task: Task): Evidence =>
  match(attempt)
    .with({ kind: 'proved' }, ({ argument }) => proof(argument, coverage(network, task), 'solver'))
    .with({ kind: 'violated' }, ({ run, scope }) => counterexample(run, scope))
    .with({ kind: 'open' }, ({ obstacle }) => noEvidence(obstacle))
    .exhaustive();

async function* proveOrRefute(part: NetworkPart, task: Task, goals: readonly Goal[]): AsyncGenerator<Found> {
  const prover = new NetworkProver(part, task);
  const open = new Map<string, string>();
  let isUnprovable = false;
  // Agreement is the dearest, so a budget that runs out in it leaves the others decided.
  const agreementLast = goals.toSorted((a, b) => Number(a.kind === 'agreement') - Number(b.kind === 'agreement'));
  for (const goal of agreementLast) {
    const property = goal.name;
    try {
      const attempt = await prover.attempt(goal);
      if (attempt.kind === 'open' && !attempt.isFinal) open.set(property, attempt.obstacle);
      else yield [property, evidenceOf(attempt, part, task)];
    } catch (error) {
      if (!(error instanceof Unprovable)) throw error;
      isUnprovable = true;
      open.set(property, `the prover cannot follow the model: ${error.message}`);
    }
  }
  // A proof that was tried and failed is a reason for doubt that random runs do not lift.
  if (open.size > 0) yield* fromRuns(part, task, open, isUnprovable && task.engine === 'auto');
}

/** What a pass rests on. It depends on what a node waits for. */
const caveatsOf = ({ protocol }: Topology, task: Task): Caveats =>
  match(protocol.receive.kind)
    .with('all', () => lockStepUnder(task))
    .with('flood', () => ({ assumes: [LASTING_RELAYS] }))
    .with('first', () => ({}))
    .exhaustive();

const check: Checker<NetworkPart> = async function* (part, given) {
  // A model that takes no --d is handed plain numbers, and a run saves each as a point.
  const task = { ...given, inputs: given.inputs?.map((x) => (x === null || Array.isArray(x) ? x : [x])) };
  validate(part, task);
  await part.network.listQuorums(task.budget);
  const goals = part.network.protocol.properties.filter(({ name }) => task.properties.includes(name));
  const found =
    task.engine === 'simulate'
      ? fromRuns(part, task, new Map(goals.map(({ name }) => [name, undefined])), true)
      : proveOrRefute(part, task, goals);
  for await (const [property, evidence] of found) {
    const isPass = evidence.kind === 'proof' || evidence.kind === 'partial';
    yield findingOf(property, evidence, isPass ? caveatsOf(part.network, task) : {});
  }
};

export default check;
