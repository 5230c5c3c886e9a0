// The proofs of single rounds take every honest process to send in every round. A process that is
// stuck, or that a halting rule has stopped, does not. Under asynchrony it looks like a slow one,
// which every contract allows for. A round that ends by the clock goes on without it, and its views
// no longer hold every honest value. So from the first round that a process can miss, a claim about
// outputs must be proved without that guarantee.
import { Unprovable } from '../../../../guard/free-sizes.js';
import type { Assumption } from '../../../../kernel/verdict.js';
import type { Contract } from '../../../../protocol/contract.js';
import { HALTING } from '../../../../protocol/halting/part.js';
import { faultLimit, isRepeated, type Phase, type RoundProtocol } from '../../../../protocol/rounds/protocol.js';
import { DURATION, meansOf, needsClocks, RELAY_DELAY } from '../../../../protocol/rounds/stack/exchange.js';
import { doubtsOf, haltMessages } from '../../../halting/counter-abstraction.js';
import type { ProofTask, SymbolicRound } from '../../symbolic/cases.js';
import { NO_LEAST_ESTIMATE } from './estimate-proof.js';
import { mayBeStuck } from './hull-proofs.js';
import { failedAtStopping, HOLDS, Prover, type Attempt, type Proof } from './prover.js';

/** A loop is a phase with no fixed number of repetitions. */
export const isLoop = ({ times }: Phase): boolean => times === Infinity;

/** The first phase in which a halting rule can stop a process, or `Infinity` if there is none. */
function firstPhaseWithStops({ protocol, rule }: Pick<ProofTask, 'protocol' | 'rule'>): number {
  const first = protocol.phases.findIndex(isLoop);
  return rule && first >= 0 ? first : Infinity;
}

const NONE_HAS_STOPPED: Assumption = {
  name: 'no process has stopped',
  statement: 'a claim about single rounds is about those in which every honest process still sends',
};

const PROMPT_HALTS: Assumption = {
  name: 'prompt halts',
  statement: 'under synchrony, a halt that one honest process has reaches every other within a round',
  source: `a round lasts as long as Bracha's broadcast, whose relays take ${RELAY_DELAY}Δ`,
};

/**
 * What a claim about single rounds takes for granted, where a halting rule can empty a round that
 * ends by the clock.
 */
export function whileNoneHasStopped({
  protocol,
  params,
  rule,
}: Pick<ProofTask, 'protocol' | 'params' | 'rule'>): Assumption[] {
  const rounds = protocol.phases.slice(firstPhaseWithStops({ protocol, rule })).flatMap((phase) => phase.rounds);
  return rounds.some(({ contract }) => needsClocks(contract, params)) ? [NONE_HAS_STOPPED] : [];
}

/** Takes a property of the halting rule as a premise, and proves it as its own check does. */
export function byHaltingRule({ task: { rule, params, faults, budget } }: Prover, property: string): Attempt {
  for (const faulty of faults) {
    const doubt = doubtsOf(rule!, params.n, faulty, budget).get(property);
    if (doubt) return failedAtStopping(`it needs \`${property}\` of the halting rule, but ${doubt}`);
  }
  return { ...HOLDS, ...haltMessages(params) };
}

/**
 * What termination needs besides that every update is defined: that the estimates are too, and that
 * the loops end.
 */
export function everyoneStops(prover: Prover): Attempt {
  const { protocol, rule } = prover.task;
  const isRuled = rule !== undefined && protocol.phases.some(isLoop);
  const estimates = prover.rounds.steady.flatMap(({ definition }) => definition.estimate ?? []);
  const mayBeUnusable = estimates.some(({ atLeast }) => atLeast === undefined || (isRuled && atLeast < 1));
  if (mayBeUnusable) return failedAtStopping(NO_LEAST_ESTIMATE);
  return isRuled ? byHaltingRule(prover, HALTING) : HOLDS;
}

/**
 * Whether every output was computed before any process stopped. Let the first process stop in round
 * r of the last phase. Its halts name rounds up to r, and it has sent its values of those, so those
 * rounds were complete. Another process that stops by the end of round r outputs the value of one
 * of them. One that goes further has the same halts before it ends round r+1, so the round that its
 * own halts name is no later.
 */
function outputsPrecedeStops({ protocol: { phases }, params, rule }: ProofTask): boolean {
  const { rounds } = phases.at(-1)!;
  const isOnlyLoop = phases.findIndex(isLoop) === phases.length - 1;
  const looksBack = rule!.accepts === "r' < r" || rule!.accepts === "r' <= r";
  const isInStep = rounds.length === 1 && rule!.starts === undefined;
  const outlastsRelays = DURATION[meansOf(rounds[0].contract, params)] >= RELAY_DELAY;
  return rule!.outputs === 'the value of the named round' && isOnlyLoop && looksBack && isInStep && outlastsRelays;
}

/** The rounds that an honest process can miss, and why. */
interface Absence {
  readonly rounds: readonly SymbolicRound[];
  readonly cause: 'has stopped' | 'is stuck';
}

/**
 * A process that can be stuck in a round misses all later ones, and in a repeated phase that is the
 * whole phase.
 */
async function stuckAbsence(prover: Prover): Promise<Absence> {
  const { steady } = prover.rounds;
  for (const [at, round] of steady.entries()) {
    const { estimate } = round.definition;
    const hasNoEstimate = estimate !== undefined && estimate.atLeast === undefined;
    if (!hasNoEstimate && !(await mayBeStuck(prover, round))) continue;
    const comesAgain = isRepeated(prover.task.protocol.phases[round.phase]);
    return { rounds: steady.slice(comesAgain ? at - round.index : at + 1), cause: 'is stuck' };
  }
  return { rounds: [], cause: 'is stuck' };
}

function stoppedAbsence({ task, rounds: { steady } }: Prover): Absence {
  const first = firstPhaseWithStops(task);
  return { rounds: steady.filter(({ phase }) => phase >= first), cause: 'has stopped' };
}

/** The protocol in which these rounds no longer promise every honest value. */
function withoutAllHonest(protocol: RoundProtocol, rounds: readonly SymbolicRound[]): RoundProtocol {
  const weakened = (contract: Contract): Contract => ({
    ...contract,
    guarantees: (params) => ({ ...contract.guarantees(params), allHonest: false }),
  });
  const isAmong = (phase: number, at: number): boolean =>
    rounds.some((round) => round.phase === phase && round.index === at);
  const phases = protocol.phases.map((each, phase) => ({
    ...each,
    rounds: each.rounds.map((round, at) =>
      isAmong(phase, at) ? { ...round, contract: weakened(round.contract) } : round,
    ),
  }));
  return { ...protocol, phases };
}

/** One proof, with the premises of another. */
export function withPremises(proof: Proof, premise: Attempt): Attempt {
  if (!premise.proved) return premise;
  const assumes = [...(proof.assumes ?? []), ...(premise.assumes ?? [])];
  return { ...proof, assumes, unmet: proof.unmet ?? premise.unmet };
}

/**
 * Extends the proof of a claim about outputs to the runs in which processes drop out. `prove` makes
 * that proof for any protocol. `isAboutValues` is false for a claim that only counts the values of
 * a view.
 */
export async function despiteAbsences(
  prover: Prover,
  proof: Proof,
  prove: (prover: Prover) => Promise<Attempt>,
  isAboutValues: boolean,
): Promise<Attempt> {
  const { task } = prover;
  const { params, protocol } = task;
  const isTimed = ({ definition }: SymbolicRound): boolean => needsClocks(definition.contract, params);
  if (!prover.rounds.steady.some(isTimed)) return proof;

  const [stuck, stopped] = [await stuckAbsence(prover), stoppedAbsence(prover)];
  // If every output is computed before anyone stops, then only stuck processes can affect one.
  const stopsComeTooLate = isAboutValues && stopped.rounds.some(isTimed) && outputsPrecedeStops(task);
  // Each absence is a suffix of the rounds, so the longer covers the shorter.
  const { rounds, cause } = stopsComeTooLate || stuck.rounds.length > stopped.rounds.length ? stuck : stopped;
  const missed = rounds.filter(isTimed);
  if (missed.length === 0) {
    if (!stopsComeTooLate) return proof;
    const { assumes, unmet } = haltMessages(params);
    return withPremises(proof, { ...HOLDS, assumes: [...assumes, PROMPT_HALTS], unmet });
  }
  const failedOnceAbsent = (reason: string): Attempt => failedAtStopping(`once a process ${cause}, ${reason}`);

  // A view that must be full has a default for each missing value. There can be any number of
  // those, and they are not honest.
  const isFilled = ({ definition }: SymbolicRound): boolean =>
    definition.contract.guarantees(params).size > params.n - faultLimit(params);
  const filled = missed.find(isFilled);
  if (filled && isAboutValues)
    return failedOnceAbsent(`${filled.definition.contract.name} has a default in place of its value`);

  const unfilled = missed.filter((round) => !isFilled(round));
  const weakened = { ...task, protocol: withoutAllHonest(protocol, unfilled) };
  try {
    const attempt = await prove(await Prover.of(weakened, prover.lemmas));
    return attempt.proved ? attempt : failedOnceAbsent(`a view may lack its value, and then ${attempt.obstacle}`);
  } catch (error) {
    if (!(error instanceof Unprovable)) throw error;
    return failedOnceAbsent(`the prover cannot follow the model, because ${error.message}`);
  }
}
