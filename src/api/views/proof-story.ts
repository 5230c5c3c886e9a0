// A proof as lines of text. The refutations, and the side conditions of the setting, are left to the page.
import { listed, wrapped } from '../../kernel/words.js';
import type { CountAccount, DerivationAccount, Item, ProofAccount, Result, TheoremAccount } from './proof-account.js';
import { numbered } from './proof-words.js';

const INDENT = '  ';

const section = (title: string, lines: readonly string[]): string[] => (lines.length > 0 ? ['', title, ...lines] : []);

const countLines = ({ goal, since, otherwise }: CountAccount): string[] =>
  wrapped(`${goal}${since.length > 0 ? `, since ${since.join(', ')}` : ''} (${otherwise}).`, `${INDENT}- `);

const settingLines = ({ title, source, lines }: Item): string[] => [
  ...wrapped(`${title} [${source}]`, INDENT),
  ...wrapped(lines.join(' '), INDENT.repeat(2)),
];

function resultLines({ title, source, lines, argument, uses, counts, doubt }: Result): string[] {
  const from = uses.length > 0 ? `From ${numbered('Lemma', uses)}. ` : '';
  return [
    '',
    ...wrapped(`${title}${doubt ? `, ${doubt}` : ''}. ${lines.join(' ')}`),
    ...wrapped(`${from}${argument} [${source}]`, INDENT),
    ...counts.flatMap(countLines),
  ];
}

const theoremLines = (theorem: TheoremAccount): string[] => [
  ...resultLines(theorem),
  ...wrapped(`Scope: ${theorem.scope}. Assumes ${listed(theorem.assumes) || 'nothing'}.`, INDENT),
];

function derivationLines(account: DerivationAccount): string[] {
  const { heading, setting, lemmas, theorems, assumptions, foundations } = account;
  const assumed = assumptions.flatMap((line) => wrapped(line, `${INDENT}- `));
  return [
    ...(heading ? ['', heading, '-'.repeat(heading.length)] : []),
    ...section('The setting, as read from the model', setting.flatMap(settingLines)),
    ...lemmas.flatMap(resultLines),
    ...theorems.flatMap(theoremLines),
    ...section('Assumed', assumed),
    ...section('What the assumptions need of the sizes', foundations.flatMap(countLines)),
  ];
}

export function proofStory({ claim, notation, derivations }: ProofAccount): string[] {
  const explained = notation.flatMap((line) => wrapped(line, INDENT));
  return [...wrapped(claim), ...section('Notation', explained), ...derivations.flatMap(derivationLines)];
}
