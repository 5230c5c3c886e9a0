import { createHash } from 'node:crypto';
import type { Params } from '../../kernel/params.js';
import { h, Markup, prose, sourceOf, type Content } from './markup.js';
import { STYLE } from './style.js';

export interface Page {
  readonly title: string;
  readonly params: Partial<Params>;
  /** What the file shows, in a sentence or two. */
  readonly claim: string;
  readonly tone: 'violated' | 'impossible' | 'proved' | 'in-doubt';
  /** How far the file is confirmed, if not whole. */
  readonly seal?: string;
  /** Our own rules, which follow the common ones. */
  readonly style?: string;
  readonly body: Content;
  /** Our own code. Nothing from a file may reach it. */
  readonly script: string;
}

const allowed = (code: string): string => `'sha256-${createHash('sha256').update(code).digest('base64')}'`;

const chips = ({ space, ...params }: Partial<Params>): string[] => [
  ...Object.entries<unknown>(params).flatMap(([name, value]) =>
    typeof value === 'object' || value === false ? [] : `${name} = ${value}`,
  ),
  ...(space ? [`${space.kind} space`] : []),
];

/** A page that needs no other file. Its policy lets it fetch nothing, and run only its own script. */
export function htmlDocument(page: Page): string {
  const { title, params, claim, tone, body, script, seal = 'Confirmed by Helly in exact arithmetic' } = page;
  const style = STYLE + (page.style ?? '');
  const policy = `default-src 'none'; style-src ${allowed(style)}; script-src ${allowed(script)}`;
  const head = [
    h('meta', { charset: 'utf-8' }),
    h('meta', { 'http-equiv': 'Content-Security-Policy', content: policy }),
    h('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    h('title', {}, `${title} · Helly`),
    h('style', {}, new Markup(style)),
  ];
  const header = h(
    'header',
    {},
    h('h1', {}, title),
    chips(params).map((chip) => h('span', { class: 'chip' }, chip)),
    h('span', { class: 'seal' }, seal),
    h('p', { class: 'claim' }, prose(claim)),
  );
  const content = h('body', { class: tone }, header, body, h('script', {}, new Markup(script)));
  return `<!doctype html>\n${sourceOf(h('html', { lang: 'en' }, h('head', {}, head), content))}\n`;
}

export const svgDocument = (figure: Markup): string => `<?xml version="1.0" encoding="UTF-8"?>\n${figure.source}\n`;
