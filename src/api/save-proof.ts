// `--save-proof`: the derivations of all proved properties, joined in one file.
import { prettyJson, saveNew } from '../files/save.js';
import { keyOf } from '../kernel/data.js';
import { cached } from '../kernel/memo.js';
import type { Conclusion, Derivation, Step } from '../proof/check.js';
import { PROOF_VERSION, type ProofFile } from '../proof/file.js';
import { stemOf } from '../trace/trace.js';
import type { Decision, Piece } from './check-pieces.js';
import type { CheckResult, PropertyResult } from './check-result.js';

/** One derivation with the conclusions of all. A step that several have in common stands once. */
function joined(derivations: readonly Derivation[]): Derivation {
  const steps: Step[] = [];
  const numbers = new Map<string, number>();
  const conclusions = derivations.flatMap((derivation): Conclusion[] => {
    const renumbered: number[] = [];
    for (const old of derivation.steps) {
      const step = { ...old, premises: old.premises.map((premise) => renumbered[premise - 1]) };
      renumbered.push(cached(numbers, keyOf(step), () => steps.push(step)));
    }
    return derivation.conclusions.map((each) => ({ ...each, step: renumbered[each.step - 1] }));
  });
  return { steps, conclusions };
}

/** Saves the proof of each result that has a derivation under every network, and gives each of those its path. */
export function withSavedProof(
  { model, params, allSizes, results }: Pick<CheckResult, 'model' | 'params' | 'allSizes' | 'results'>,
  { pieces, decisions }: { readonly pieces: readonly Piece[]; readonly decisions: readonly Decision[] },
  { out, faults }: { readonly out: string; readonly faults?: number },
): PropertyResult[] {
  const networks = [...new Set(pieces.map((piece) => piece.params.network))];
  const derivationOf = (property: string, network: unknown): Derivation | undefined =>
    pieces
      .flatMap((piece) => (piece.params.network === network ? decisions[piece.at].findings : []))
      .find((finding) => finding.property === property)?.derivation as Derivation | undefined;
  const properties = results
    .filter(
      ({ property, verdict }) => verdict === 'proved' && networks.every((network) => derivationOf(property, network)),
    )
    .map(({ property }) => property);
  if (properties.length === 0) return [...results];
  const derivations = networks.map((network) => ({
    network,
    ...joined(properties.map((property) => derivationOf(property, network)!)),
  }));
  const file: ProofFile = {
    format: 'helly-proof',
    version: PROOF_VERSION,
    model,
    params,
    allSizes,
    faults,
    properties,
    derivations,
  };
  const proof = saveNew(out, `${stemOf(model, params)}${allSizes ? '-all-sizes' : ''}-proof`, `${prettyJson(file)}\n`);
  return results.map((result) => (properties.includes(result.property) ? { ...result, proof } : result));
}
