// The page of a proof. It reads as the story does, with links between the lemmas, and each refutation folded away.
import { listed } from '../../kernel/words.js';
import { htmlDocument } from '../../trace/views/document.js';
import { BLUE, GREEN, MUTED, ORANGE, RULE } from '../../trace/views/drawing.js';
import { h, type Content } from '../../trace/views/markup.js';
import type { CountAccount, DerivationAccount, Item, ProofAccount, Result, TheoremAccount } from './proof-account.js';
import { workingOf, type Working } from './proof-counts.js';

const STYLE = `
body { max-width: 920px; margin: auto; --muted: ${MUTED}; --link: ${BLUE}; --good: ${GREEN}; --doubt: ${ORANGE}; --rule: ${RULE}; }
.claim { max-height: none; border-color: var(--good); background: #e7f5f0; }
.in-doubt .claim { border-color: var(--doubt); background: #fdf3e4; }
.card { margin-top: 12px; }
a { color: var(--link); }
code { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
article { padding: 10px 0 4px; }
article + article { border-top: 1px solid var(--rule); }
article:target { margin-left: -14px; padding-left: 11px; border-left: 3px solid var(--link); }
.source { float: right; margin: 2px 0 2px 14px; color: var(--muted); font-size: 12px; }
.statement { font-size: 15px; }
.doubt { color: var(--doubt); font-weight: 600; }
.aside { color: var(--muted); font-size: 13px; }
ul { margin: 0 0 6px; padding-left: 20px; }
details { margin: 2px 0 6px; }
summary { color: inherit; }
summary code + code { display: inline-block; max-width: 100%; }
details > :not(summary) { margin-left: 14px; }
details ul { padding-left: 12px; border-left: 1px solid var(--rule); list-style: none; }
@media (max-width: 600px) {
  body { padding: 12px 10px; }
  .source { display: block; float: none; margin: 0; }
  .seal { margin-left: 0; }
}
@media screen and (prefers-color-scheme: dark) {
  body { background: #14171c; color: #e3e6eb; --muted: #9aa4b2; --link: #7db1f0; --good: #3fbf9a; --doubt: #f0a94d; --rule: #333a45; }
  .card, .chip { border-color: var(--rule); background: #1d2129; }
  h2, .seal { color: var(--muted); }
  .claim { background: #15302a; }
  .in-doubt .claim { background: #35290f; }
}
`;

const HOW_TO_READ =
  'Open a count for its refutation. That supposes the count to fail, and splits into cases. In each, brackets that ' +
  'are at least 0 add up to a negative number. #0, #1 and so on stand for values of max, min, floor, ceil or binomial.';

const card = (title: string, content: readonly Content[]): Content =>
  content.length > 0 && h('section', { class: 'card' }, h('h2', {}, title), content);

const separated = (items: readonly Content[]): Content => items.map((item, at) => [at > 0 && ', ', item]);

const linesOf = (lines: readonly Working[]): Content =>
  lines.length > 0 &&
  h(
    'ul',
    {},
    lines.map(({ text, cases }) => h('li', {}, h('code', {}, text), linesOf(cases))),
  );

function countOf({ goal, since, otherwise, settled }: CountAccount): Content {
  const grounds = since.length > 0 && [', since ', separated(since.map((fact) => h('code', {}, fact)))];
  return h(
    'details',
    {},
    h('summary', {}, h('code', {}, h('b', {}, goal)), grounds, h('span', { class: 'aside' }, ` (${otherwise})`)),
    linesOf(workingOf(settled)) || h('p', { class: 'aside' }, 'It holds as it stands.'),
  );
}

const sourceOf = ({ source }: Item): Content => h('span', { class: 'source' }, source);

/** A term or a halting rule's counts stand out as code. */
function lineOf(line: string): Content {
  const [, words, code] = /^(.*? computes?) (\w+\(.*\)|own)\.$/.exec(line) ?? [];
  return h('li', {}, code ? [words, ' ', h('code', {}, code), '.'] : line);
}

const settingOf = (item: Item): Content =>
  h(
    'article',
    {},
    sourceOf(item),
    h('p', {}, h('b', {}, item.title)),
    h('ul', {}, item.lines.map(lineOf)),
    item.counts.length > 0 &&
      h('details', {}, h('summary', { class: 'aside' }, 'The counts are in range'), item.counts.map(countOf)),
  );

function resultOf(result: Result, id?: string, closing?: Content): Content {
  const { title, lines, argument, uses, counts, doubt } = result;
  const links = uses.map((number) => h('a', { href: `#lemma-${number}` }, number));
  return h(
    'article',
    { id },
    sourceOf(result),
    h(
      'p',
      { class: 'statement' },
      h('b', {}, `${title}. `),
      lines.join(' '),
      doubt && h('span', { class: 'doubt' }, ` (${doubt})`),
    ),
    h(
      'p',
      {},
      h('i', {}, 'Proof. '),
      links.length > 0 && [links.length > 1 ? 'From Lemmas ' : 'From Lemma ', separated(links), '. '],
      argument,
    ),
    counts.map(countOf),
    closing,
  );
}

const theoremOf = (theorem: TheoremAccount): Content =>
  resultOf(
    theorem,
    undefined,
    h('p', { class: 'aside' }, `Scope: ${theorem.scope}. Assumes ${listed(theorem.assumes) || 'nothing'}.`),
  );

function derivationOf({ heading, setting, lemmas, theorems, assumptions, foundations }: DerivationAccount): Content {
  const assumed = assumptions.map((line) => h('li', {}, line));
  return h(
    'div',
    { class: 'case' },
    heading !== undefined && h('h2', {}, heading),
    card('The setting, as read from the model', setting.map(settingOf)),
    card(
      'Lemmas',
      lemmas.map((lemma) => resultOf(lemma, `lemma-${lemma.number}`)),
    ),
    card('Theorems', theorems.map(theoremOf)),
    card('Assumed', [...(assumed.length > 0 ? [h('ul', {}, assumed)] : []), ...foundations.map(countOf)]),
  );
}

export function proofPage({ model, params, claim, doubt, notation, derivations }: ProofAccount): string {
  const explained = [...notation.map((line) => h('p', {}, line)), h('p', { class: 'aside' }, HOW_TO_READ)];
  return htmlDocument({
    title: `Proof: ${model}`,
    params,
    claim,
    tone: doubt ? 'in-doubt' : 'proved',
    seal: doubt && 'Confirmed by Helly only in part',
    style: STYLE,
    body: h('main', {}, card('Notation', explained), derivations.map(derivationOf)),
    script: '',
  });
}
