import { UsageError } from '../../kernel/errors.js';
import { listed } from '../../kernel/words.js';
import cgww from './papers/cgww.js';
import dsz from './papers/dsz.js';
import gl from './papers/gl.js';
import glw from './papers/glw.js';
import mh from './papers/mh.js';
import t from './papers/t.js';
import tv from './papers/tv.js';
import v from './papers/v.js';
import vg from './papers/vg.js';
import type { Paper, Row } from './row.js';

export const PAPERS: readonly Paper[] = [vg, mh, dsz, glw, cgww, tv, t, v, gl];

export type Claim = Row & {
  readonly id: string;
  /** One id for each numbered result that the row is about. The first is `id`. */
  readonly names: readonly string[];
  readonly paper: string;
  readonly source: string;
};

function claimOf(paper: Paper, row: Row): Claim {
  const [place, tag] = row.at.split('/');
  const names = place.split(/(?=Lemma)/).flatMap((part) => {
    const kind = part.startsWith('§') ? 'sec' : part.startsWith('Theorem') ? 'thm' : part.slice(0, 3);
    const numbers = part.match(/\b(\d+|[A-Z])(\.\d+)*\b/g) ?? part.split(' ').slice(1);
    return numbers.map((number) => [paper.id, kind, number, ...(tag ? [tag] : [])].join('-').toLowerCase());
  });
  return { ...row, id: names[0], names, paper: paper.id, source: `${paper.authors}, ${place}` };
}

export const CLAIMS: readonly Claim[] = PAPERS.flatMap((paper) => paper.rows.map((row) => claimOf(paper, row)));

/** The claims that any of the filters picks, in the table's order. A filter is an id, or its start up to a hyphen. */
export function select(filters: readonly string[]): readonly Claim[] {
  const picks = (filter: string, { names }: Claim): boolean =>
    names.some((name) => `${name}-`.startsWith(`${`${filter}`.toLowerCase()}-`));
  const idle = filters.find((filter) => !CLAIMS.some((claim) => picks(filter, claim)));
  if (idle !== undefined) {
    const papers = listed(
      PAPERS.map(({ id }) => id),
      'or',
    );
    throw new UsageError(`No claim matches "${idle}"; give a paper (${papers}) or an id such as ${CLAIMS[1].id}.`);
  }
  return filters.length === 0 ? CLAIMS : CLAIMS.filter((claim) => filters.some((filter) => picks(filter, claim)));
}
