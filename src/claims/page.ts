// docs/claims.md. It has no times, so that it changes only with a claim or a verdict.
import { FINDING_KINDS, FINDINGS, isDefect, type FindingKind, type PaperFinding } from './findings.js';
import type { ClaimResult } from './result.js';
import { findingCounts, findingsOf, shownStatus, tally, type ShownFinding } from './summary.js';
import { PAPERS } from './table.js';

const MANUAL = `# The papers' claims

<!-- Written by \`npm run claims\` from the tables in claims/. -->

\`helly claims\` rechecks the theorems and lemmas of the papers. Every row runs its check anew.

\`\`\`sh
helly claims                          # every row
helly claims vg glw-lem-5.8           # one paper, and one lemma
helly claims t-lem-58 --out found     # keep the traces and certificates
\`\`\`

A filter is a paper, an id, or the start of an id up to a hyphen. \`--timeout\`, \`--max-states\` and \`--max-memory\` apply to
each row, and \`--workers\` sets the number of threads. The function is \`claims({ only })\`.

The exit status is 0 if every row gives the verdict that is recorded here, known contradictions included. It is 1 if a row
gives another, and otherwise 3 if one is inconclusive. \`--json\` prints \`{ verdict, claims, findings, stats }\`; each claim has
\`id\`, \`paper\`, \`source\`, \`statement\`, \`instance\`, \`expected\`, \`verdict\`, \`agrees\`, \`status\`, \`recorded\` and \`seconds\`, and
may have \`note\`, \`detail\`, \`evidence\`, \`finding\` and \`ownReading\`. Each finding has \`id\`, \`kind\`, \`title\`,
\`consequence\` and the ids of its \`claims\`, and may have \`proofUsesRepair\`. \`--markdown\` prints this page.

| Status | \`agrees\` | Meaning |
|---|---|---|
| agrees | \`true\` | The verdict is the one that the claim predicts. |
| contradicted | \`false\` | There is a counterexample to the text as printed. The row's finding says of what kind, and whether the theorem stands. |
| own reading | \`null\` | There is a counterexample to a reading or a variant of our own, which the paper does not state. In JSON the status is \`unconfirmed\`, with \`ownReading\`. |
| unconfirmed | \`null\` | The check ended, and neither bears the claim out nor refutes it. |
| inconclusive | \`null\` | A budget ran out. |
| cited | \`null\` | The paper takes the result from elsewhere, and so does Helly. |
| unchecked | \`null\` | Helly has no check for it. The row says why. |

A row with \`--all-sizes\` is about every size that meets its \`--when\`, which is the paper's condition; the sizes that its
command gives stay fixed. Any other row is about one instance. A row rests on the assumptions that its command lists, and
some of those are checked only at small sizes. Where a claim is about all algorithms and the check is of one, or a
lemma is checked through a property, the row says so.

An instance in \`code\` is a \`helly\` command. The others are checked directly:

- **All values.** One safe area lies in another if each hull of the second keeps the senders of some hull of the first. Safe
  areas meet if any ω of their hulls keep a common sender, where ω is the Helly number, d+1 in R^d. Both tests go through
  every view and are sound in any convexity space. A \`violated\` comes from exact safe areas of concrete points.
- **Every digraph.** One graph of each isomorphism class is tried. Conditions are decided as \`helly graph\` decides them, and
  reduced graphs are listed from their definitions.`;

const COMMAND = /^(check|bound|rate|graph|space) /;

function shownInstance(instance: string): string {
  const shown = (text: string): string => (COMMAND.test(text) ? `\`${text}\`` : text);
  const [, probe, premise, wanted] = /^(.*?)(?:, where (.*) (\w+))?$/.exec(instance)!;
  return premise ? `${shown(probe)}, where ${shown(premise)} ${wanted}` : shown(probe);
}

const isForAllSizes = ({ instance }: ClaimResult): boolean => instance?.includes('--all-sizes') ?? false;

const yesOrNo = (holds: boolean): string => (holds ? 'yes' : 'no');

const tableRow = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

const table = (header: readonly string[], rows: readonly string[]): string[] => [
  tableRow(header),
  `|${'---|'.repeat(header.length)}`,
  ...rows,
];

/** A link to the finding's section of docs/findings.md. */
function link(text: string, { title }: PaperFinding): string {
  const anchor = title.toLowerCase().replace(/[^\w -]/g, '');
  return `[${text}](findings.md#${anchor.replaceAll(' ', '-')})`;
}

function findingLine(finding: ShownFinding): string {
  const { title, kind, claims, proofUsesRepair, consequence } = finding;
  return tableRow([
    link(title, finding),
    FINDING_KINDS[kind].noun,
    claims.map((id) => `\`${id}\``).join(', '),
    proofUsesRepair === undefined ? '' : yesOrNo(proofUsesRepair),
    consequence,
  ]);
}

function findingsSection(findings: readonly ShownFinding[]): string[] {
  if (findings.length === 0) return [];
  const kinds = Object.entries(FINDING_KINDS).map(([kind, { noun, meaning }]) =>
    tableRow([noun, `\`${kind}\``, yesOrNo(isDefect(kind as FindingKind)), meaning]),
  );
  return [
    ...['', '## Findings', '', findingCounts(findings).join(' '), ''],
    ...table(['Kind', '`kind`', 'A defect', 'Meaning'], kinds),
    '',
    ...table(['Finding', 'Kind', 'Rows', 'The proof uses the repair', 'Consequence'], findings.map(findingLine)),
  ];
}

function line(result: ClaimResult): string {
  const { id, source, statement, note, instance, expected, verdict, finding } = result;
  return tableRow([
    `\`${id}\``,
    source.slice(source.search(/(Theorem|Lemma|Corollar|Appendix|Figure|Algorithm|§)/)),
    note ? `${statement} _${note}_` : statement,
    ...(instance === null ? ['', '', ''] : [shownInstance(instance), expected!, verdict]),
    finding ? link(shownStatus(result), FINDINGS[finding]) : shownStatus(result),
  ]);
}

export function page(results: readonly ClaimResult[]): string[] {
  const sections = PAPERS.flatMap(({ id, authors, topic }) => {
    const rows = results.filter(({ paper }) => paper === id);
    if (rows.length === 0) return [];
    const header = ['Id', 'Source', 'Claim', 'Instance', 'Expected', 'Verdict', 'Status'];
    return ['', `## \`${id}\`: ${authors}, on ${topic}`, '', ...table(header, rows.map(line))];
  });
  return [
    ...MANUAL.split('\n'),
    '',
    `Of the ${results.length} rows: ${tally(results)}. ${results.filter(isForAllSizes).length} are checked for all sizes.`,
    ...findingsSection(findingsOf(results)),
    ...sections,
  ];
}
