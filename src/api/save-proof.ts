// `--save-proof`: the derivations of all proved properties, joined in one file.
import { parseJson } from '../files/json.js';
import { prettyJson, saveNew } from '../files/save.js';
import { keyOf } from '../kernel/data.js';
import { UsageError } from '../kernel/errors.js';
import { cached } from '../kernel/memo.js';
import type { Conclusion, Derivation, Step } from '../proof/check.js';
import type { Claim } from '../proof/claim.js';
import { PROOF_VERSION, type ProofFile, type SavedDerivation } from '../proof/file.js';
import type { ThresholdProof } from '../proof/thresholds/claim.js';
import { stemOf } from '../trace/trace.js';
import type { Decision, Piece } from './check-pieces.js';
import type { CheckResult, PropertyResult } from './check-result.js';
import { readProof } from './read-proof.js';
import { smallInstances } from './small-instances.js';

const renumbered = (step: Step, numberOf: (premise: number) => number): Step => ({
  ...step,
  premises: step.premises.map(numberOf),
});

/** One derivation with the conclusions of all. A step that several have in common stands once. */
function joined(derivations: readonly Derivation[]): Derivation {
  const steps: Step[] = [];
  const known = new Map<string, number>();
  const conclusions = derivations.flatMap((derivation): Conclusion[] => {
    const numbers: number[] = [];
    for (const old of derivation.steps) {
      const step = renumbered(old, (premise) => numbers[premise - 1]);
      numbers.push(cached(known, keyOf(step), () => steps.push(step)));
    }
    return derivation.conclusions.map((each) => ({ ...each, step: numbers[each.step - 1] }));
  });
  return { steps, conclusions };
}

/** The order of a paper: the setting, the lemmas about one round, and those about many. The theorems come last. */
const ORDER: readonly Claim['kind'][] = [
  ...(['reading', 'legal', 'defined', 'deterministic', 'confined', 'contains', 'gap'] as const),
  ...(['halting rule', 'enough', 'converges'] as const),
];

/** The steps in that order, as far as their premises allow, with like lemmas about different rounds side by side. */
function inReadingOrder({ steps, conclusions }: Derivation): SavedDerivation {
  const ordered: SavedDerivation['steps'][number][] = [];
  const numbers = new Map<number, number>();
  const place = (old: number): number =>
    cached(numbers, old, () => {
      const step = renumbered(steps[old - 1], place);
      return ordered.push({ step: ordered.length + 1, ...step });
    });
  const lemmas = steps.map(({ claim, rule }, at) => {
    const [round, likeness] = ['first' in claim ? claim.first : 0, keyOf({ ...claim, first: 0, last: 0, rule })];
    return { number: at + 1, round, likeness };
  });
  lemmas.sort((a, b) => Number(a.likeness > b.likeness) - Number(a.likeness < b.likeness) || a.round - b.round);
  for (const kind of ORDER) for (const { number } of lemmas) if (steps[number - 1].claim.kind === kind) place(number);
  return { steps: ordered, conclusions: conclusions.map((each) => ({ ...each, step: place(each.step) })) };
}

/** Why `replay` would refuse this text, if it would. */
async function excessIn(text: string): Promise<string | undefined> {
  try {
    await readProof(parseJson(text, 'the proof'), 'the proof');
    return undefined;
  } catch (error) {
    if (error instanceof UsageError) return `a file could not be replayed, since ${error.message.replace(/\.$/, '')}`;
    throw error;
  }
}

interface Work {
  readonly pieces: readonly Piece[];
  readonly decisions: readonly Decision[];
}

type Contents = Pick<ProofFile, 'properties' | 'derivations' | 'thresholds'>;

/** The properties that have a derivation under every network, with those. */
function derivationsOf(proved: readonly string[], { pieces, decisions }: Work): Contents {
  const networks = [...new Set(pieces.map((piece) => piece.params.network))];
  const derivationOf = (property: string, network: unknown): Derivation | undefined =>
    pieces
      .flatMap((piece) => (piece.params.network === network ? decisions[piece.at].findings : []))
      .find((finding) => finding.property === property)?.derivation as Derivation | undefined;
  const properties = proved.filter((property) => networks.every((network) => derivationOf(property, network)));
  const derivations = networks.map((network) => ({
    network,
    ...inReadingOrder(joined(properties.map((property) => derivationOf(property, network)!))),
  }));
  return { properties, derivations };
}

/** The same for a threshold protocol, which may have a property under one network only. */
function thresholdsOf(properties: readonly string[], { pieces, decisions }: Work): Contents {
  const thresholds = pieces.flatMap(({ at, params: { network } }): ThresholdProof[] => {
    const findings = decisions[at].findings.filter(({ property }) => properties.includes(property));
    const proofs = findings.map(({ derivation }) => derivation as unknown as ThresholdProof);
    return proofs.length > 0 ? [{ network, ...proofs[0], theorems: proofs.flatMap(({ theorems }) => theorems) }] : [];
  });
  return { properties, derivations: [], thresholds };
}

/** Saves the proof of each result that has one, and gives each of those its path. */
export async function withSavedProof(
  { model, params, allSizes, results }: Pick<CheckResult, 'model' | 'params' | 'allSizes' | 'results'>,
  work: Work,
  { out, faults }: { readonly out: string; readonly faults?: number },
): Promise<{ results: readonly PropertyResult[]; unsaved?: string }> {
  const { pieces } = work;
  const proved = results.filter(({ verdict }) => verdict === 'proved').map(({ property }) => property);
  const contents = (pieces.every(({ part }) => part.kind === 'thresholds') ? thresholdsOf : derivationsOf)(
    proved,
    work,
  );
  const { properties } = contents;
  if (properties.length === 0) return { results };
  const [example] = allSizes ? smallInstances({ params: pieces[0].params, when: allSizes.when }, allSizes.free) : [];
  const file: ProofFile = {
    format: 'helly-proof',
    version: PROOF_VERSION,
    model,
    params,
    allSizes: allSizes && { ...allSizes, example },
    faults,
    ...contents,
  };
  const text = `${prettyJson(file)}\n`;
  const unsaved = await excessIn(text);
  if (unsaved) return { results, unsaved };
  const proof = saveNew(out, `${stemOf(model, params)}${allSizes ? '-all-sizes' : ''}-proof`, text);
  return { results: results.map((result) => (properties.includes(result.property) ? { ...result, proof } : result)) };
}
