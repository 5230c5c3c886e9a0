// Models as the proof checker sees them, and the prover with its counting rules alone.
import { roundsModel } from 'helly-check';
import { scopesOf } from '../../src/api/free-instance.js';
import { resolveParams } from '../../src/api/resolve-params.js';
import { Prover } from '../../src/engines/rounds/prove/complete/prove.js';
import { isProved } from '../../src/engines/shared/deriver.js';
import { Budget } from '../../src/kernel/budget.js';
import { subjectAmong } from '../../src/proof/subjects.js';

export const modelOf = (protocol, more = {}) =>
  roundsModel({ name: 'drawn', protocol: (params, space) => protocol(space, params), ...more });

/** A contract that is taken at its word. */
export const contractOf = (guarantees) => ({ name: 'a contract', guarantees: () => guarantees, assumes: () => [] });

const subjectIn = (model, scope) => subjectAmong(model.parts(scope.params), scope);

export const subjectAt = (model, sizes) => subjectIn(model, { params: resolveParams(model, sizes) });

/** Every size that is not `fixed` is free. */
export function forAllSizes(model, when, fixed = {}) {
  const free = ['n', 'f', 'd'].filter((size) => !(size in fixed));
  return subjectIn(model, scopesOf(model, { fixed, free, when })[0]);
}

/** Whether the counting rules give the theorem. No run is looked for, so nothing can hide a wrong proof. */
export async function isDerivable(subject, property = subject.protocol.properties[0].name) {
  return isProved(await new Prover(subject, new Budget()).counting.prove({ kind: 'theorem', property }));
}
