// The tables of trusted files in docs/proved.md, from the imports of the checker. To rewrite them, run
//
//   node test/support/trusted-files.js
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = new URL('../../', import.meta.url);
export const PAGE = fileURLToPath(new URL('docs/proved.md', ROOT));

const CHECKER = ['src/proof/check.ts', 'src/proof/file.ts', 'src/proof/subjects.ts'];
const THRESHOLDS = 'src/proof/thresholds';

/** They say which sizes a proof is about. The rest of what they import serves other commands, or only searches. */
const SCOPES = ['src/api/confirm-proof.ts', 'src/api/free-instance.ts', 'src/api/resolve-params.ts'];

/** They make the part that the checker is handed, and refuse a protocol that is not well formed. */
const PARTS = [
  ...['src/guard/define.ts', 'src/protocol/rounds/phases.ts', 'src/protocol/rounds/well-formed.ts'],
  ...['src/protocol/rounds/euclidean/model.ts', 'src/protocol/rounds/finite/convex-model.ts'],
  ...['fit', 'part', 'well-formed'].map((name) => `src/protocol/halting/${name}.ts`),
];

const read = (file) => readFileSync(new URL(file, ROOT), 'utf8');

/** An import of types alone runs no code. */
const IMPORT = /^(?:import|export) (?!type )[^;'=]*'(\.[^']+)\.js';|\bimport\('(\.[^']+)\.js'\)/gm;

function closureOf(roots) {
  const files = new Set(roots);
  for (const file of files) {
    for (const [, named, lazy] of read(file).matchAll(IMPORT))
      files.add(posix.join(posix.dirname(file), `${named ?? lazy}.ts`));
  }
  return [...files];
}

/** For each table, its files with their numbers of lines. */
export function trustedFiles() {
  const ofRounds = closureOf(CHECKER);
  const ofThresholds = closureOf(readdirSync(new URL(THRESHOLDS, ROOT)).map((name) => `${THRESHOLDS}/${name}`));
  const isInChecker = (file) => file.startsWith('src/proof/');
  // The claims have only types, but say what each step means.
  const tables = {
    checker: [...new Set([...ofRounds.filter(isInChecker), 'src/proof/claim.ts'])],
    reading: [...ofRounds.filter((file) => !isInChecker(file)), ...SCOPES, ...PARTS],
    thresholds: ofThresholds.filter((file) => !ofRounds.includes(file)),
  };
  const sized = (files) =>
    Object.fromEntries(files.toSorted().map((file) => [file, read(file).split('\n').length - 1]));
  return Object.fromEntries(Object.entries(tables).map(([name, files]) => [name, sized(files)]));
}

const between = (name) => new RegExp(`(?<=<!-- trusted: ${name} -->\\n)[^]*?(?=<!-- end -->)`);

function tableOf(sizes) {
  const total = (files) => files.reduce((sum, file) => sum + sizes[file], 0).toLocaleString('en');
  const rows = [...new Set(Object.keys(sizes).map(posix.dirname))].sort().map((folder) => {
    const files = Object.keys(sizes).filter((file) => posix.dirname(file) === folder);
    return `| \`${folder}/\` | ${files.map((file) => `${posix.basename(file)} ${sizes[file]}`).join(', ')} | ${total(files)} |`;
  });
  const all = `| In all | ${Object.keys(sizes).length} files | ${total(Object.keys(sizes))} |`;
  return ['', '| Folder | Files, with their lines | Lines |', '|---|---|---|', ...rows, all, '', ''].join('\n');
}

/** What a table of the page lists, in the form of `trustedFiles`. */
export function listedIn(page, name) {
  const rows = [
    ...between(name)
      .exec(page)[0]
      .matchAll(/^\| `(.+)` \| (.+) \| .+ \|$/gm),
  ];
  const entries = rows.flatMap(([, folder, files]) => files.split(', ').map((each) => `${folder}${each}`.split(' ')));
  return Object.fromEntries(entries.map(([file, lines]) => [file, Number(lines)]));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, sizes] of Object.entries(trustedFiles())) page = page.replace(between(name), () => tableOf(sizes));
  writeFileSync(PAGE, page);
}
