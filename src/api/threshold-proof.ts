// The saved proof of a threshold protocol. The file holds refutations, and no obligation: replay reads those off the
// model again, and checks each refutation by arithmetic, with no search.
import { passOf } from '../engines/processes/general/pass.js';
import { FormulaError } from '../exact/formula.js';
import { withDeadline } from '../kernel/deadline.js';
import { IllegalRun } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { Finding } from '../kernel/verdict.js';
import type { ProofFile } from '../proof/file.js';
import type { Scope } from '../proof/scope.js';
import { flawInProof, ThresholdProtocol, type ThresholdProof } from '../proof/thresholds/claim.js';
import type { GeneralPart } from '../protocol/processes/model.js';
import { scopesAtAllSizes, unlessUnprovable, whileWatching } from './confirm-proof.js';

/** What the checker has accepted under one network. */
export interface ConfirmedThresholds extends ThresholdProof {
  /** The verdict on each of its theorems. */
  readonly findings: readonly Finding[];
}

function requireSameReading(saved: readonly string[], read: readonly string[]): void {
  const [added, lost] = [read.find((line) => !saved.includes(line)), saved.find((line) => !read.includes(line))];
  const differences = [added && `in the model, ${added}`, lost && `in the proof, ${lost}`].filter(Boolean);
  if (differences.length > 0) throw new IllegalRun(`it is about another protocol: ${differences.join('; ')}`);
}

function findingsOf(proof: ThresholdProof, part: GeneralPart, scope: Scope, claimed: readonly string[]): Finding[] {
  const { instance } = part;
  const protocol = new ThresholdProtocol(part, scope);
  requireSameReading(proof.reads, protocol.account);
  const fails = (what: string, flaw: string): IllegalRun =>
    new IllegalRun(`it does not show ${what} where ${scope.when}, since ${flaw}`);
  const flawInSenders = flawInProof(protocol.sendersExist(), proof.senders);
  if (flawInSenders) throw fails('that each listed sender exists', flawInSenders);
  const properties = instance.properties.filter(({ name }) => claimed.includes(name));
  if (proof.theorems.length > properties.length) throw new IllegalRun('its theorems are not its properties');
  return properties.map((property) => {
    const { name, kind } = property;
    const theorem = proof.theorems.find((each) => each.property === name);
    if (!theorem) throw new IllegalRun(`no theorem is about ${name}`);
    if (kind === 'sometimes') throw fails(name, 'only a run can show that a state is reached');
    const claim = protocol.claimOf(property);
    const flaw = flawInProof(claim, theorem.discharges);
    if (flaw) throw fails(name, flaw);
    const finding = passOf(instance, scope, claim.counters, property);
    if (finding.verdict !== 'proved') throw new IllegalRun(`${name} is only ${finding.verdict}: ${finding.scope}`);
    return finding;
  });
}

/** Throws `IllegalRun` unless the file proves each of its properties, under every network in which the model has it. */
export async function confirmThresholdProof(
  model: Model,
  file: ProofFile,
  seconds: number,
): Promise<ConfirmedThresholds[]> {
  const { thresholds = [], allSizes, derivations, properties } = file;
  if (!allSizes || derivations.length > 0)
    throw new IllegalRun('a proof about thresholds is for all sizes, and has no derivation');
  const pieces = withDeadline(seconds, () =>
    scopesAtAllSizes(model, file).flatMap((scope) =>
      unlessUnprovable(() => model.parts(scope.params)).map((part) => ({ scope, part: part as GeneralPart })),
    ),
  );
  if (pieces.some(({ part }) => part.kind !== 'thresholds'))
    throw new IllegalRun(`${model.name} is not a threshold protocol`);
  const unknown = properties.find((name) => !pieces.some(({ part }) => part.properties.includes(name)));
  if (unknown !== undefined) throw new IllegalRun(`${model.name} has no property ${unknown}`);
  const needed = pieces.filter(({ part }) => properties.some((name) => part.properties.includes(name)));
  const isForEach = needed.every(({ scope }, at) => scope.params.network === thresholds[at]?.network);
  if (needed.length !== thresholds.length || !isForEach)
    throw new IllegalRun('it does not have one proof for each kind of network');
  const confirmAll = (): ConfirmedThresholds[] =>
    needed.map(({ scope, part }, at) => {
      try {
        const findings = unlessUnprovable(() => findingsOf(thresholds[at], part, scope, properties));
        return { ...thresholds[at], findings };
      } catch (error) {
        if (!(error instanceof IllegalRun || error instanceof FormulaError)) throw error;
        throw new IllegalRun(`${needed.length > 1 ? `under ${scope.params.network}hrony, ` : ''}${error.message}`);
      }
    });
  const parts = needed.map(({ part }) => part);
  return whileWatching(parts, () => withDeadline(seconds, confirmAll));
}
