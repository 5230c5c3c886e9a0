// No saved proof is believed until the checker has followed each derivation in it, on the model itself.
import { paramsShape, shaped } from '../files/shape.js';
import { Unprovable } from '../guard/free-sizes.js';
import { IllegalRun, UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import { checkDerivation, SOLVER, type Checked, type Derivation } from '../proof/check.js';
import { parseProof, type ProofFile } from '../proof/file.js';
import type { Subject } from '../proof/reading/subject.js';
import type { Scope } from '../proof/scope.js';
import { subjectAmong } from '../proof/subjects.js';
import { instances } from './check-options.js';
import { scopesOf, smallInstances } from './free-instance.js';
import { resolveParams } from './resolve-params.js';

/** A derivation that the checker has accepted, with what it is about. */
export interface ConfirmedDerivation extends Checked, Derivation {
  readonly subject: Subject;
}

export interface ConfirmedProof {
  readonly file: ProofFile;
  /** One for each network. */
  readonly derivations: readonly ConfirmedDerivation[];
  /** How many steps rest on Z3's word, so that nothing has rechecked them. */
  readonly solverSteps: number;
}

/** Throws a `UsageError` for a damaged file. */
export function readProof(data: unknown, path: string): ProofFile {
  const file = parseProof(data, path);
  return { ...file, params: shaped(paramsShape, file.params, `The field params of ${path}`) };
}

function scopesIn(model: Model, { params, allSizes, faults }: ProofFile): Scope[] {
  if (!allSizes) {
    const instance: Params = resolveParams(model, params);
    if ((faults ?? 0) > instance.f)
      throw new IllegalRun(`it is about ${faults} faults, but at most ${instance.f} may be`);
    return instances(model, instance, Array<number>(faults ?? 0).fill(0)).map((each) => ({ params: each, faults }));
  }
  if (faults !== undefined) throw new UsageError('A proof for all sizes cannot fix the number of faulty processes.');
  const scopes = scopesOf(model, { fixed: params, ...allSizes });
  // Everything would hold of a condition that no size meets, which this refuses.
  smallInstances(scopes[0], allSizes.free);
  return scopes;
}

function subjectIn(model: Model, scope: Scope): Subject {
  try {
    const subject = subjectAmong(model.parts(scope.params), scope);
    if (subject) return subject;
  } catch (error) {
    throw error instanceof Unprovable
      ? new IllegalRun(`the checker cannot follow the model, because ${error.message}`)
      : error;
  }
  throw new IllegalRun(`${model.name} is not a round-level protocol in R^d`);
}

/** Throws `IllegalRun`, with the step and the reason, unless the file proves each of its properties of this model. */
export function confirmProof(model: Model, file: ProofFile): ConfirmedProof {
  const scopes = scopesIn(model, file);
  if (scopes.length !== file.derivations.length)
    throw new IllegalRun(`it has ${file.derivations.length} derivations for ${scopes.length} kinds of network`);
  const derivations = scopes.map((scope, at): ConfirmedDerivation => {
    const derivation = file.derivations[at];
    const { network } = scope.params;
    const under = network && scopes.length > 1 ? `under ${network}hrony, ` : '';
    try {
      if (derivation.network !== network) throw new IllegalRun('the derivation is for another network');
      const subject = subjectIn(model, scope);
      const checked = checkDerivation(derivation, subject);
      const shown = checked.theorems.map(({ property }) => property);
      const missing = file.properties.find((property) => !shown.includes(property));
      if (missing !== undefined || shown.length !== file.properties.length)
        throw new IllegalRun(
          missing === undefined ? 'its conclusions are not its properties' : `no step concludes ${missing}`,
        );
      return { ...derivation, ...checked, subject };
    } catch (error) {
      throw error instanceof IllegalRun ? new IllegalRun(`${under}${error.message}`) : error;
    }
  });
  const solverSteps = derivations.flatMap(({ steps }) => steps).filter(({ rule }) => rule === SOLVER).length;
  return { file, derivations, solverSteps };
}
