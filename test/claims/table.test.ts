import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { list, replay } from 'helly-check';
import { describe, expect, test } from 'vitest';
import { CONDITION_NAMES } from '../../src/bounds/conditions/conditions.js';
import { SETTINGS } from '../../src/bounds/settings.js';
import { FINDINGS, isDefect } from '../../src/claims/findings.js';
import { resultOf, verdictOf } from '../../src/claims/result.js';
import { findingCounts, findingsOf, tally } from '../../src/claims/summary.js';
import { CLAIMS, select } from '../../src/claims/table.js';
import { helly, ROOT, scratch } from '../support/helly.js';

const instances = CLAIMS.flatMap(({ probe }) => (probe ? `${probe.instance} ` : []));
const lacking = (pieces) => pieces.filter((piece) => !instances.some((instance) => instance.includes(piece)));

describe('the table', () => {
  test('gives each numbered result one row', () => {
    const names = CLAIMS.flatMap((claim) => claim.names);
    expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
  });

  test('runs every model, and every variant', async () => {
    const { models } = await list();
    const missing = models.flatMap(({ name, variants }) => {
      const own = instances.filter((instance) => instance.startsWith(`check ${name} `));
      const unused = Object.keys(variants).filter(
        (each) => !own.some((text) => new RegExp(`--variant ${each}[ ,]`).test(text)),
      );
      return own.length === 0 ? name : unused.map((variant) => `${name} ${variant}`);
    });
    expect(missing).toEqual([]);
  });

  test('runs every bound, and decides every graph condition', () => {
    expect(lacking(SETTINGS.map((setting) => `bound ${setting} `))).toEqual([]);
    expect(lacking(CONDITION_NAMES.map((condition) => `condition ${condition} `))).toEqual([]);
  });

  test('is filtered by paper, by id, and by any result that a row covers', () => {
    const ids = (...filters) => select(filters).map(({ id }) => id);
    expect(ids('vg-thm-1')).toEqual(['vg-thm-1', 'vg-thm-1-line']);
    expect(ids('MH-lem-4.12')).toEqual(['mh-lem-4.8']);
    expect(ids('v').every((id) => id.startsWith('v-'))).toBe(true);
  });
});

test.each([
  ['vg-thm-5', 'proved', true, 'as-recorded'],
  ['vg-thm-5', 'violated', false, 'changed'],
  ['vg-thm-5', 'bounded', null, 'changed'],
  ['vg-thm-5', 'inconclusive', null, 'inconclusive'],
  ['vg-thm-4', 'no-obstruction', null, 'changed'],
  ['mh-alg-6', 'violated', false, 'as-recorded'],
  ['vg-sec-4', 'violated', null, 'as-recorded'],
  ['vg-sec-4', 'proved', true, 'changed'],
])('if %s gives %s, agrees is %s and the table is %s', (id, verdict, agrees, overall) => {
  const result = resultOf(select([id])[0], { verdict });
  expect([result.agrees, verdictOf([result])]).toEqual([agrees, overall]);
});

describe('the findings', () => {
  const asRecorded = (...filters) => select(filters).map((claim) => resultOf(claim, { verdict: claim.recorded }));

  test('each have a row, and a section of docs/findings.md under their kind', () => {
    expect(findingsOf(asRecorded()).map(({ id }) => id)).toEqual(Object.keys(FINDINGS));
    const parts = readFileSync(join(ROOT, 'docs/findings.md'), 'utf8').split(/^## /m);
    const headings = {
      'false-statement': 'False',
      slip: 'Slips',
      ambiguous: 'Ambiguous',
      reported: 'Flaws',
      gap: 'Open',
    };
    for (const { kind, title } of Object.values(FINDINGS)) {
      expect(parts.find((part) => part.startsWith(headings[kind]))).toContain(`\n### ${title}\n`);
    }
  });

  test('that contradict a paper are defects, and no defect rests on our own readings alone', () => {
    const results = asRecorded();
    for (const { status, finding } of results) {
      if (status === 'contradicted') expect(isDefect(FINDINGS[finding].kind)).toBe(true);
    }
    const withoutOurs = findingsOf(results.filter(({ ownReading }) => !ownReading));
    expect(withoutOurs).toMatchObject(
      Object.entries(FINDINGS).flatMap(([id, { kind }]) => (kind === 'ambiguous' ? [] : { id })),
    );
  });

  test('count once, however many rows and papers show them', () => {
    const results = asRecorded('mh-lem-4.16', 'mh-alg-6', 'dsz-alg-7-estimate', 'vg-sec-4');
    expect(tally(results)).toBe('1 agrees, 4 contradicted, 3 own readings');
    expect(findingCounts(findingsOf(results))).toEqual([
      'The rows show 2 distinct defects: 2 slips.',
      'Not counted against the papers: 1 ambiguous passage.',
    ]);
  });

  test('are counted in the README as in the table', () => {
    const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');
    const [defects] = findingCounts(findingsOf(asRecorded()));
    expect(readme).toContain(`reruns ${instances.length} checks`);
    expect(readme).toContain(defects.replace('The rows show', 'They show'));
  });

  test.each(['inconclusive', 'proved'])('are not shown by a row that comes out %s', (verdict) => {
    expect(findingsOf([resultOf(select(['mh-alg-6'])[0], { verdict })])).toEqual([]);
  });
});

describe('helly claims', () => {
  test('shows what agrees, what is contradicted and what is only cited, and keeps the evidence', async () => {
    const { status, stdout } = helly(
      'claims',
      'vg-thm-2',
      'vg-thm-4',
      'vg-sec-4',
      'mh-alg-6',
      '--json',
      '--out',
      scratch,
    );
    const { claims, findings } = JSON.parse(stdout);
    expect(claims).toMatchObject([
      { id: 'vg-thm-2', source: 'Vaidya and Garg 2013, Theorem 2', expected: null, verdict: 'cited', agrees: null },
      { id: 'vg-thm-4', expected: 'impossible', verdict: 'impossible', agrees: true },
      {
        id: 'vg-sec-4',
        expected: 'proved',
        verdict: 'violated',
        agrees: null,
        status: 'unconfirmed',
        ownReading: true,
      },
      { id: 'mh-alg-6', expected: 'proved', verdict: 'violated', agrees: false, finding: 'estimate-floor' },
    ]);
    expect(findings).toMatchObject([
      { id: 'estimate-floor', kind: 'slip', claims: ['mh-alg-6'] },
      { id: 'subset-size', kind: 'ambiguous', claims: ['vg-sec-4'] },
    ]);
    expect(status).toBe(0);
    for (const { evidence } of claims.slice(1)) expect((await replay(evidence)).verdict).toBe('confirmed');
  });

  test('is inconclusive when a budget runs out, and saves nothing unasked', () => {
    const { status, stdout } = helly('claims', 'mh-cor-4.1', 'vg-sec-1', '--max-states', '3');
    expect(stdout).toMatch(/mh-cor-4.1 +proved +inconclusive/);
    expect([status, existsSync(`${scratch}/counterexamples`)]).toEqual([3, false]);
  });

  test('refuses a filter that picks nothing', () => {
    expect(helly('claims', 'vg-thm-99')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/No claim matches/),
    });
  });
});
