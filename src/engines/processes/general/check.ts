// The checker of a message-level model whose sizes are free. `proof/thresholds/` reduces each property to arithmetic,
// and checks what this file finds: a refutation for each obligation.
import { FormulaError, holdsAt, namesIn } from '../../../exact/formula.js';
import { Unprovable } from '../../../guard/free-sizes.js';
import type { Budget } from '../../../kernel/budget.js';
import { toJson } from '../../../kernel/data.js';
import type { Property } from '../../../kernel/system.js';
import type { Finding } from '../../../kernel/verdict.js';
import type { Obligation } from '../../../proof/arithmetic/refutation.js';
import { unknownsIn } from '../../../proof/scope.js';
import {
  flawInProof,
  ThresholdProtocol,
  withSupport,
  type Claim,
  type Discharge,
  type ThresholdProof,
} from '../../../proof/thresholds/claim.js';
import type { Counters } from '../../../proof/thresholds/counters.js';
import { NOW } from '../../../proof/thresholds/counters.js';
import type { Instance } from '../../../protocol/processes/instance.js';
import type { GeneralPart } from '../../../protocol/processes/model.js';
import type { World } from '../../../protocol/processes/spec.js';
import type { Task } from '../../shared/task.js';
import { findingOf, noEvidence } from '../../shared/verdict.js';
import { passOf } from './pass.js';
import { dischargeLinear } from './refute-linear.js';

type Values = Readonly<Record<string, number>>;

/** A claim is proved, or else there may be values of the unknowns that break one of its obligations. */
interface Attempt {
  readonly proof?: readonly Discharge[];
  readonly values?: Values;
}

/** The positions of the thresholds that these values use, although they could be reached only by means of each other. */
function unsupportedAt(counters: Counters, values: Values): number[] {
  const taken = counters.moves.filter((move) => values[namesIn(NOW(move))[0]] > 0);
  let keys = [...new Set(taken.flatMap(({ needs }) => needs.map(({ key }) => key)))];
  for (;;) {
    const earlier = counters.without(keys);
    const left = keys.filter((key) => !holdsAt(counters.mayReach(counters.thresholds.get(key)!, earlier), values));
    if (left.length === keys.length) return keys.map((key) => [...counters.thresholds.keys()].indexOf(key));
    keys = left;
  }
}

/** Where the arithmetic has a solution whose thresholds justify each other, it is told that support comes first. */
async function discharged(claim: Claim, obligation: Obligation, budget: Budget): Promise<Discharge | Attempt> {
  const supported: number[][] = [];
  const zeros = Object.fromEntries(namesIn(obligation.facts).map((name) => [name, 0]));
  for (;;) {
    await budget.pause();
    const { refutation, counterexample } = dischargeLinear(withSupport(claim, obligation, supported), budget);
    if (refutation) return { supported, refutation };
    const values = counterexample && { ...zeros, ...counterexample };
    const circular = values ? unsupportedAt(claim.counters, values) : [];
    if (circular.length === 0) return { values };
    supported.push(circular);
  }
}

async function attempt(claim: Claim, budget: Budget): Promise<Attempt> {
  const discharges: Discharge[] = [];
  for (const obligation of claim.obligations) {
    const found = await discharged(claim, obligation, budget);
    if (!('refutation' in found)) return found;
    discharges.push(found);
  }
  const flaw = flawInProof(claim, discharges);
  if (flaw) throw new Unprovable(`the proof checker rejects the proof that was found, since ${flaw}`);
  return { proof: discharges };
}

/** Why passes mean nothing at any size, if that can be shown. */
async function vacuity(protocol: ThresholdProtocol, instance: Instance, budget: Budget): Promise<string | undefined> {
  if (instance.rules.length === 0) return 'the protocol has no rule';
  for (const rule of instance.rules.filter(({ optional }) => !optional))
    if ((await attempt(protocol.neverFires(rule), budget)).proof) return `no run fires the rule ${rule.name}`;
  for (const property of instance.properties.filter(({ kind }) => kind === 'sometimes'))
    if ((await attempt(protocol.claimOf(property), budget)).proof) return `no run reaches ${property.name}`;
  return undefined;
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
  let senders: readonly Discharge[] | undefined;
  let vacuous: string | undefined;
  try {
    protocol = new ThresholdProtocol(part, task);
    senders = (await attempt(protocol.sendersExist(), budget)).proof;
    if (!senders) throw new Unprovable('at some sizes it lists a sender that is not among the n processes');
    vacuous = await vacuity(protocol, instance, budget);
  } catch (error) {
    return yield* asked.map(({ name }) => refusalOf(name, error));
  }
  const decided = async (property: Property<World>): Promise<Finding> => {
    if (property.kind === 'sometimes') throw new Unprovable('only a run, which has one size, shows that it is reached');
    const claim = protocol.claimOf(property);
    const { proof, values } = await attempt(claim, budget);
    if (!proof) return failureOf(task, property.name, values);
    const finding = passOf(instance, task, claim.counters, property, vacuous);
    const theorems = [{ property: property.name, discharges: proof }];
    const saved: ThresholdProof = { reads: protocol.account, senders, theorems };
    return task.saveProof ? { ...finding, derivation: toJson(saved) } : finding;
  };
  for (const property of asked) yield await decided(property).catch((error) => refusalOf(property.name, error));
}
