// A confirmed proof of a threshold protocol, as a short story and as a page that shows it.
import { sizesText, capitalised, counted, listed, wrapped } from '../../kernel/words.js';
import type { ProofFile } from '../../proof/file.js';
import { htmlDocument } from '../../trace/views/document.js';
import { h } from '../../trace/views/markup.js';
import type { ConfirmedThresholds } from '../threshold-proof.js';

interface Section {
  readonly title: string;
  readonly items: readonly string[];
}

const METHOD =
  'The proof counts the processes that have made each move. A case is one way for a property to fail, and its ' +
  'refutation shows that no counts allow it.';

const claimOf = ({ model, properties, allSizes, params }: ProofFile): string =>
  `${model} has ${listed(properties)} for ${sizesText(allSizes!, params.n)}. ${METHOD}`;

function sectionsOf(proofs: readonly ConfirmedThresholds[]): Section[] {
  const under = ({ network }: ConfirmedThresholds): string => (network ? ` under ${network}hrony` : '');
  const isReadAlike = proofs.every(({ reads }) => `${reads}` === `${proofs[0].reads}`);
  const readings = (isReadAlike ? proofs.slice(0, 1) : proofs).map((proof) => ({
    title: `The protocol${isReadAlike ? '' : under(proof)}, as read from the model`,
    items: proof.reads.map((line) => `${capitalised(line)}.`),
  }));
  const theorems = proofs.map((proof) => ({
    title: `Proved${under(proof)}, ${proof.findings[0].covers}`,
    items: proof.findings.map(({ property, scope }) => {
      const { discharges } = proof.theorems.find((each) => each.property === property)!;
      return `${property}: ${scope} (${counted(discharges.length, 'case')} refuted).`;
    }),
  }));
  const assumptions = proofs.flatMap(({ findings }) => findings.flatMap(({ assumes = [] }) => assumes));
  const assumed = [...new Set(assumptions.map(({ name, statement }) => `${name}: ${statement}.`))];
  return [...readings, ...theorems, ...(assumed.length > 0 ? [{ title: 'Assumed', items: assumed }] : [])];
}

export const thresholdStory = (file: ProofFile, proofs: readonly ConfirmedThresholds[]): string[] => [
  ...wrapped(claimOf(file)),
  ...sectionsOf(proofs).flatMap(({ title, items }) => [
    '',
    ...wrapped(title),
    ...items.flatMap((item) => wrapped(item, '  - ')),
  ]),
];

export function thresholdPage(file: ProofFile, proofs: readonly ConfirmedThresholds[]): string {
  const cards = sectionsOf(proofs).map(({ title, items }) => {
    const lines = items.map((item) => h('li', {}, item));
    return h('section', { class: 'card' }, h('h2', {}, title), h('ul', {}, lines));
  });
  return htmlDocument({
    title: `Proof: ${file.model}`,
    params: file.params,
    claim: claimOf(file),
    tone: 'proved',
    style: 'main { display: block; } .card { margin-top: 12px; }',
    body: h('main', {}, cards),
    script: '',
  });
}
