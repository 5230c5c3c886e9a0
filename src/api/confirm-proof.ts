// No saved proof is believed until the checker has followed each derivation in it, on the model itself.
import { holdsAt } from '../exact/formula.js';
import { Unprovable } from '../guard/free-sizes.js';
import { watched } from '../guard/watch.js';
import { sameData } from '../kernel/data.js';
import { withDeadline } from '../kernel/deadline.js';
import { IllegalRun, UsageError } from '../kernel/errors.js';
import type { Model, Part } from '../kernel/model.js';
import { counted, listed } from '../kernel/words.js';
import { checkDerivation, type Checked } from '../proof/check.js';
import type { ProofFile, SavedDerivation } from '../proof/file.js';
import type { Subject } from '../proof/reading/subject.js';
import { factsOfSizes, type Scope } from '../proof/scope.js';
import { subjectAmong } from '../proof/subjects.js';
import { instances } from './check-options.js';
import { freeInstanceOf, isWithinLimits, scopesOf, showSizes } from './free-instance.js';
import { resolveParams } from './resolve-params.js';

/** A derivation that the checker has accepted, with what it is about. */
export interface ConfirmedDerivation extends Checked, SavedDerivation {
  readonly subject: Subject;
}

export interface ConfirmedProof {
  readonly model: Model;
  readonly file: ProofFile;
  /** One for each network. */
  readonly derivations: readonly ConfirmedDerivation[];
}

function scopesAtOneSize(model: Model, { params, faults }: ProofFile): Scope[] {
  const instance = resolveParams(model, params);
  const limit = instance.network === 'async' ? instance.ta : instance.ts;
  if ((faults ?? 0) > limit) throw new IllegalRun(`it is about ${faults} faults, but at most ${limit} may be`);
  return instances(model, instance, Array<number>(faults ?? 0).fill(0)).map((each) => ({ params: each, faults }));
}

/** The parameters are filled in as a check does it, so that they cannot contradict each other. */
export function scopesAtAllSizes(model: Model, { params, faults, allSizes }: ProofFile): Scope[] {
  const { free, when, example } = allSizes!;
  if (faults !== undefined || params.rounds !== undefined)
    throw new UsageError('A proof for all sizes cannot fix the number of faulty processes, or of rounds.');
  const instance = freeInstanceOf(model, params, when);
  if (!sameData([...free].sort(), [...instance.free].sort()))
    throw new IllegalRun(`its parameters leave ${listed(instance.free) || 'no size'} free, and it names others`);
  const scopes = scopesOf(model, instance);
  // Everything would hold of a condition that no size meets.
  const sizes = Object.fromEntries(free.map((size) => [size, example[size]]));
  if (free.some((size) => sizes[size] === undefined) || !holdsAt(factsOfSizes(scopes[0]), sizes))
    throw new IllegalRun(`its example (${showSizes(example)}) does not meet its condition`);
  if (isWithinLimits(sizes)) resolveParams(model, { ...instance.fixed, ...sizes });
  return scopes;
}

export function unlessUnprovable<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Unprovable)) throw error;
    throw new IllegalRun(`the checker cannot follow the model, because ${error.message}`);
  }
}

function confirmDerivation(derivation: SavedDerivation, subject: Subject, properties: readonly string[]): Checked {
  if (derivation.network !== subject.params.network) throw new IllegalRun('the derivation is for another network');
  const misplaced = derivation.steps.findIndex(({ step }, at) => step !== at + 1);
  if (misplaced >= 0)
    throw new IllegalRun(`step ${derivation.steps[misplaced].step} stands where step ${misplaced + 1} should`);
  const concluded = derivation.conclusions.map(({ step }) => derivation.steps[step - 1]?.claim);
  const shown = concluded.map((claim) => claim?.kind === 'theorem' && claim.property);
  const missing = properties.find((property) => !shown.includes(property));
  if (missing !== undefined) throw new IllegalRun(`no step concludes ${missing}`);
  if (shown.length !== new Set(properties).size) throw new IllegalRun('its conclusions are not its properties');
  return checkDerivation(derivation, subject);
}

/** Runs some code while each of these parts is guarded against state between calls. */
export const whileWatching = async <T>([part, ...others]: readonly Part[], code: () => T): Promise<T> =>
  part ? watched(part, () => whileWatching(others, code)) : code();

/**
 * Throws `IllegalRun`, with the step and the reason, unless the file proves each of its properties of this model.
 * A step that rests on Z3's word is let through, and counted in each theorem that needs it.
 */
export async function confirmProof(model: Model, file: ProofFile, seconds: number): Promise<ConfirmedProof> {
  const networks = withDeadline(seconds, () => {
    const scopes = (file.allSizes ? scopesAtAllSizes : scopesAtOneSize)(model, file);
    return scopes.map((scope) => ({ scope, parts: unlessUnprovable(() => model.parts(scope.params)) }));
  });
  if (networks.length !== file.derivations.length)
    throw new IllegalRun(
      `it has ${counted(file.derivations.length, 'derivation')} for ${counted(networks.length, 'kind')} of network`,
    );
  const confirmAll = (): ConfirmedDerivation[] =>
    networks.map(({ scope, parts }, at) => {
      const subject = unlessUnprovable(() => subjectAmong(parts, scope));
      if (!subject) throw new IllegalRun(`${model.name} is not a round-level protocol in R^d`);
      try {
        const derivation = file.derivations[at];
        return { ...derivation, ...confirmDerivation(derivation, subject, file.properties), subject };
      } catch (error) {
        const needsNetwork = error instanceof IllegalRun && networks.length > 1;
        throw needsNetwork ? new IllegalRun(`under ${scope.params.network}hrony, ${error.message}`) : error;
      }
    });
  const allParts = networks.flatMap(({ parts }) => parts);
  return { model, file, derivations: await whileWatching(allParts, () => withDeadline(seconds, confirmAll)) };
}
