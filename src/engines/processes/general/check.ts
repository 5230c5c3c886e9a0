// The checker of a message-level model whose sizes are free. `proof/thresholds/` reduces each property to arithmetic,
// and checks what this file finds: a refutation for each obligation.
import { FormulaError, holdsAt, namesIn } from '../../../exact/formula.js';
import { fixedSize, Unprovable } from '../../../guard/free-sizes.js';
import type { Budget } from '../../../kernel/budget.js';
import type { Property } from '../../../kernel/system.js';
import type { Finding } from '../../../kernel/verdict.js';
import { listed, sizesText } from '../../../kernel/words.js';
import type { Obligation } from '../../../proof/arithmetic/refutation.js';
import { unknownsIn } from '../../../proof/scope.js';
import {
  flawInProof,
  ThresholdProtocol,
  withSupport,
  type Claim,
  type Discharge,
} from '../../../proof/thresholds/claim.js';
import type { Counters } from '../../../proof/thresholds/counters.js';
import { NOW } from '../../../proof/thresholds/counters.js';
import type { Instance } from '../../../protocol/processes/instance.js';
import type { GeneralPart } from '../../../protocol/processes/model.js';
import type { World } from '../../../protocol/processes/spec.js';
import type { Task } from '../../shared/task.js';
import { findingOf, noEvidence, partial, proof } from '../../shared/verdict.js';
import { carriesValue, standingForAll } from '../findings.js';
import { listsLies, schedulesCovered } from '../scope.js';
import { dischargeLinear } from './refute-linear.js';

type Values = Readonly<Record<string, number>>;

/** A claim is proved, or else there may be values of the unknowns that break one of its obligations. */
interface Attempt {
  readonly isProved: boolean;
  readonly values?: Values;
}

/** The thresholds that these values use, although they could be reached only by means of each other. */
function unsupportedAt(counters: Counters, values: Values): string[] {
  const taken = counters.moves.filter((move) => values[namesIn(NOW(move))[0]] > 0);
  let keys = [...new Set(taken.flatMap(({ needs }) => needs.map(({ key }) => key)))];
  for (;;) {
    const earlier = counters.without(keys);
    const left = keys.filter((key) => !holdsAt(counters.mayReach(counters.thresholds.get(key)!, earlier), values));
    if (left.length === keys.length) return keys;
    keys = left;
  }
}

/** Where the arithmetic has a solution whose thresholds justify each other, it is told that support comes first. */
async function discharged(claim: Claim, obligation: Obligation, budget: Budget): Promise<Discharge | Attempt> {
  const supported: string[][] = [];
  const zeros = Object.fromEntries(namesIn(obligation.facts).map((name) => [name, 0]));
  for (;;) {
    await budget.pause();
    const { refutation, counterexample } = dischargeLinear(withSupport(claim, obligation, supported), budget);
    if (refutation) return { supported, refutation };
    const values = counterexample && { ...zeros, ...counterexample };
    const keys = values ? unsupportedAt(claim.counters, values) : [];
    if (keys.length === 0) return { isProved: false, values };
    supported.push(keys);
  }
}

async function attempt(claim: Claim, budget: Budget): Promise<Attempt> {
  const discharges: Discharge[] = [];
  for (const obligation of claim.obligations) {
    const found = await discharged(claim, obligation, budget);
    if ('isProved' in found) return found;
    discharges.push(found);
  }
  const flaw = flawInProof(claim, discharges);
  if (flaw) throw new Unprovable(`the proof checker rejects the proof that was found, since ${flaw}`);
  return { isProved: true };
}

/** Why passes mean nothing at any size, if that can be shown. */
async function vacuity(protocol: ThresholdProtocol, instance: Instance, budget: Budget): Promise<string | undefined> {
  if (instance.rules.length === 0) return 'the protocol has no rule';
  for (const rule of instance.rules.filter(({ optional }) => !optional))
    if ((await attempt(protocol.neverFires(rule), budget)).isProved) return `no run fires the rule ${rule.name}`;
  for (const property of instance.properties.filter(({ kind }) => kind === 'sometimes'))
    if ((await attempt(protocol.claimOf(property), budget)).isProved) return `no run reaches ${property.name}`;
  return undefined;
}

/** As in "up to f Byzantine faults anywhere". Faults that have no lie to tell are called silent. */
function faultsCovered({ byzantine, types, protocol, params }: Instance, task: Task): string {
  const limit = unknownsIn(task).includes('ts') ? (params.network === 'async' ? 'ta' : 'ts') : 'f';
  if (!byzantine) return `up to ${limit} crashes anywhere`;
  const silent = types.filter((type) => !listsLies(protocol.messages[type]));
  if (silent.length === types.length) return `up to ${limit} silent faults anywhere`;
  return `up to ${limit} Byzantine faults anywhere${silent.length > 0 ? `, but no lie of type ${listed(silent, 'or')}` : ''}`;
}

/** The sizes, schedules, values and faults that a proof covers. */
function coverage(instance: Instance, task: Task, values: readonly string[]): string {
  const { network } = instance.params;
  const schedules = network
    ? `every ${network === 'sync' ? 'synchronous' : 'asynchronous'} schedule`
    : schedulesCovered(instance);
  return `for ${sizesText(task, fixedSize(task.params, 'n'))}, ${listed([schedules, ...values])}, with ${faultsCovered(instance, task)}`;
}

function passOf(
  instance: Instance,
  task: Task,
  { groups }: Counters,
  property: Property<World>,
  vacuous?: string,
): Finding {
  const { covers, bound, assumes, unmet, readInput } = instance.protocol;
  const drewInputs = Boolean(readInput) || groups.some(({ input }) => input !== null);
  const drew = drewInputs || (instance.hasLiars && instance.types.some((type) => carriesValue(instance.type(type))));
  const covered = coverage(
    instance,
    task,
    drew ? [covers ? 'every value' : 'only the values that the model lists'] : [],
  );
  const claim = property.kind === 'always' ? 'no run breaks it' : 'every fair run reaches it';
  const leavesOutRuns = bound || (drew && !covers);
  const evidence = leavesOutRuns
    ? partial(`${claim}, ${covered}${bound ? `, within ${bound}` : ''}`)
    : proof(claim, covered, 'checked');
  const assumed = [...(assumes || []), ...(drew && covers ? [standingForAll(covers)] : [])];
  return findingOf(property.name, evidence, { assumes: assumed, unmet, vacuity: vacuous });
}

function failureOf(task: Task, property: string, values?: Values): Finding {
  if (!values) return findingOf(property, noEvidence('the search for a refutation gave up'));
  const suspect = Object.fromEntries(unknownsIn(task).map((size) => [size, values[size] ?? 0]));
  const sizes = Object.entries(suspect).map(([size, value]) => `${size}=${value}`);
  const reason = `counting the processes that fire each rule does not rule out a violation at ${sizes.join(', ')}`;
  return { ...findingOf(property, noEvidence(reason)), suspects: [suspect] };
}

/** Turns a refusal into a verdict. */
function refusalOf(property: string, error: unknown): Finding {
  if (!(error instanceof Unprovable || error instanceof FormulaError)) throw error;
  return findingOf(property, noEvidence(`the prover cannot follow the model, because ${error.message}`));
}

export default async function* checkAllSizes(part: GeneralPart, task: Task): AsyncGenerator<Finding> {
  const { instance } = part;
  const { budget } = task;
  const asked = instance.properties.filter(({ name }) => task.properties.includes(name));
  let protocol: ThresholdProtocol;
  let vacuous: string | undefined;
  try {
    protocol = new ThresholdProtocol(part, task);
    const senders = await attempt(protocol.sendersExist(), budget);
    if (!senders.isProved) throw new Unprovable('at some sizes it lists a sender that is not among the n processes');
    vacuous = await vacuity(protocol, instance, budget);
  } catch (error) {
    return yield* asked.map(({ name }) => refusalOf(name, error));
  }
  const decided = async (property: Property<World>): Promise<Finding> => {
    if (property.kind === 'sometimes') throw new Unprovable('only a run, which has one size, shows that it is reached');
    const claim = protocol.claimOf(property);
    const { isProved, values } = await attempt(claim, budget);
    return isProved
      ? passOf(instance, task, claim.counters, property, vacuous)
      : failureOf(task, property.name, values);
  };
  for (const property of asked) yield await decided(property).catch((error) => refusalOf(property.name, error));
}
