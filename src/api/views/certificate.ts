// This folder draws a certificate. It joins the account of `bounds/tell/` to the drawing tools of
// `trace/views/`. This file makes the page, and `scenario-figures.ts` the figures on it.
import type { AnyCertificate } from '../../bounds/certificate.js';
import type { Problem } from '../../bounds/scope.js';
import type { Account, ScenarioAccount } from '../../bounds/tell/account.js';
import { tell, type Section, type ToldCase } from '../../bounds/tell/story.js';
import { counted } from '../../kernel/words.js';
import { htmlDocument, svgDocument } from '../../trace/views/document.js';
import { moved, svg, text, type Drawing } from '../../trace/views/drawing.js';
import { withLegend } from '../../trace/views/legend.js';
import { h, prose, type Content } from '../../trace/views/markup.js';
import { conduct, headingOf, reductionFigure, scenarioFigures, scenarioSheet } from './scenario-figures.js';

const MOST_SCENARIOS = 60;

/** Picking a view highlights the scenarios that its group cannot tell apart. */
const PICKER = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const buttons = all('[data-pick]');
let picked = 0;
function pick(at) {
  picked = (at + buttons.length) % buttons.length;
  const [button, view] = [buttons[picked], buttons[picked].dataset.pick];
  const inCase = (selector) => all(selector, button.closest('.case'));
  const place = inCase('[data-pick]').indexOf(button);
  inCase('[data-pick]').forEach((each, i) => each.setAttribute('aria-pressed', i === place));
  inCase('.reason p').forEach((each, i) => (each.hidden = i !== place));
  for (const row of inCase('[data-view]')) row.classList.toggle('same', row.dataset.view === view);
  for (const card of inCase('.scenario')) card.classList.toggle('apart', place > 0 && !card.querySelector('.same'));
}
buttons.forEach((each, at) => each.addEventListener('click', () => pick(at)));
addEventListener('keydown', ({ key, altKey, metaKey }) => {
  const wanted = { ArrowLeft: picked - 1, k: picked - 1, ArrowRight: picked + 1, j: picked + 1, Escape: 0 }[key];
  if (wanted !== undefined && buttons.length > 0 && !altKey && !metaKey) pick(wanted);
});
`;

const drawnOf = ({ scenarios }: Account): ScenarioAccount[] =>
  scenarios.filter(({ conflict }, at) => conflict || at < MOST_SCENARIOS);

function sideBySide(problem: Problem, account: ToldCase): Content {
  const scenarios = drawnOf(account);
  const { drawings, keys } = scenarioFigures(problem, account, scenarios);
  const cards = scenarios.map((scenario, at) => {
    const rows = scenario.parts.map((part) =>
      h(
        'tr',
        { 'data-view': part.view, class: part.faulty && 'faulty' },
        h('th', {}, part.group),
        h('td', {}, conduct(account, part)),
      ),
    );
    return h(
      'section',
      { class: `scenario card${scenario.conflict ? ' conflict' : ''}` },
      h('h2', {}, headingOf(scenario)),
      svg(drawings[at], headingOf(scenario)),
      h('table', {}, h('tbody', {}, rows)),
    );
  });
  const reasons = account.sections.at(-2)!.paragraphs;
  const left = account.scenarios.length - scenarios.length;
  return [
    h(
      'div',
      { class: 'bar' },
      h('button', { 'data-pick': 'all', 'aria-pressed': 'true' }, 'All scenarios'),
      account.forced.map(({ group, view }) => h('button', { 'data-pick': view }, `As ${group} sees them`)),
      h('span', { class: 'hint' }, h('kbd', {}, '←'), ' ', h('kbd', {}, '→'), ' choose'),
    ),
    h(
      'div',
      { class: 'reason', 'aria-live': 'polite' },
      h('p', {}, account.sections.at(-1)!.paragraphs.join(' ')),
      reasons.map((reason) => h('p', { hidden: true }, reason)),
    ),
    h('div', { class: 'scenarios' }, cards),
    left > 0 && h('p', { class: 'hint' }, `The certificate has ${counted(left, 'more scenario')}.`),
    h('div', { class: 'legend' }, svg(withLegend({ width: 840, height: 0, content: [] }, keys), 'Legend')),
  ];
}

const cardOf = ({ title, paragraphs }: Section): Content =>
  h(
    'section',
    { class: 'card' },
    h('h2', {}, title),
    paragraphs.map((paragraph) => h('p', {}, prose(paragraph))),
  );

/** The page of a checked certificate: for each case its scenarios side by side, and the argument. */
export function certificatePage(certificate: AnyCertificate): string {
  const { claim, cases, closing } = tell(certificate);
  const shown = cases.map((account, at) => {
    const figures =
      certificate.setting === 'cycle'
        ? h('section', { class: 'lone card' }, svg(reductionFigure(certificate, account), 'The three parts'))
        : sideBySide(certificate, account);
    const sections = [...account.sections, ...(at === cases.length - 1 ? closing : [])];
    return h(
      'div',
      { class: 'case' },
      account.heading !== undefined && h('h2', {}, account.heading),
      figures,
      h('div', { class: 'argument' }, sections.map(cardOf)),
    );
  });
  return htmlDocument({
    title: `No protocol exists: ${certificate.setting}`,
    params: certificate.params,
    claim,
    tone: 'impossible',
    body: h('main', {}, shown),
    script: PICKER,
  });
}

const LINE_HEIGHT = 22;

/** A drawing under some lines of text, of which the first is its title. */
function captioned(caption: readonly string[], { width, height, content }: Drawing): Drawing {
  const lines = caption.map((line, at) =>
    text([20, LINE_HEIGHT * (at + 1)], line, at ? {} : { 'font-weight': 'bold' }),
  );
  const top = LINE_HEIGHT * (caption.length + 1 / 2);
  return { width, height: top + height, content: [lines, moved([0, top], content)] };
}

const stacked = (above: Drawing, below: Drawing): Drawing => ({
  width: Math.max(above.width, below.width),
  height: above.height + below.height,
  content: [above.content, moved([0, above.height], below.content)],
});

/** Such as `A, B: at most f`, for each formula. */
function capacitiesIn({ groups }: Account): string[] {
  const namesOf = (capacity: unknown): string[] =>
    groups.flatMap(({ name, members }) => (members === capacity ? name : []));
  return [...new Set(groups.map(({ members }) => members))].map(
    (each) => `${namesOf(each).join(', ')}: at most ${each}`,
  );
}

export function certificateFigure(certificate: AnyCertificate): string {
  const { claim, cases } = tell(certificate);
  const drawings = cases.map((account, at) => {
    const drawing =
      certificate.setting === 'cycle'
        ? reductionFigure(certificate, account)
        : scenarioSheet(certificate, account, drawnOf(account));
    if (!('cases' in certificate)) return drawing;
    return captioned([account.heading ?? certificate.cases[at].when, ...capacitiesIn(account)], drawing);
  });
  return svgDocument(svg(drawings.reduce(stacked), claim));
}
