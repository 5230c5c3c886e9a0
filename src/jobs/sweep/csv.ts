import { SIZES } from './layout.js';
import type { SweepCell, SweepResult } from './result.js';

/** A spreadsheet must not take a user's text for a formula, nor a terminal for a command. */
function field(value: string | number | undefined): string {
  const text = `${value ?? ''}`
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/^\s*[=+\-@]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

type Column = readonly [name: string, value: (cell: SweepCell) => string | number | undefined];

/** A line for each cell, as in RFC 4180. */
export function csvOf({ cells }: SweepResult): string {
  const properties = new Set(cells.flatMap(({ results = [] }) => results.map(({ property }) => property)));
  const isBound = cells.some(({ setting }) => setting);
  const ofModel: Column[] = [
    ...[...properties].map((name): Column => [
      `property:${name}`,
      ({ results }) => results?.find(({ property }) => property === name)?.verdict,
    ]),
    ['counterexample', ({ counterexample }) => counterexample],
    ['bound', ({ bound }) => bound?.verdict],
  ];
  const columns: Column[] = [
    ...SIZES.filter((axis) => cells.some(({ params }) => axis in params)).map((axis): Column => [
      axis,
      ({ params }) => params[axis],
    ]),
    ['verdict', ({ verdict }) => verdict],
    ...(isBound ? [] : ofModel),
    ['certificate', (cell) => (cell.bound ?? cell).certificate],
    ['reason', ({ reason }) => reason],
  ];
  const lines = [columns.map(([name]) => name), ...cells.map((cell) => columns.map(([, value]) => value(cell)))];
  return lines.map((line) => `${line.map(field).join()}\r\n`).join('');
}
