// Pieces of the sentences that Helly prints.
/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly unknown[], conjunction = 'and'): string {
  return items.length <= 1 ? items.join() : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** `1 state`, `4,096 states`. */
export const counted = (count: number | bigint, noun: string, plural = `${noun}s`): string =>
  `${`${count}`.replace(/\B(?=(\d{3})+$)/g, ',')} ${Number(count) === 1 ? noun : plural}`;

/** `process 2`, `processes 0 and 3`. */
export const processesNamed = (names: readonly unknown[]): string =>
  names.length === 0 ? 'no process' : `${names.length === 1 ? 'process' : 'processes'} ${listed(names)}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `every n > 3f`, or `all sizes with d > 1 and n > 3f`. */
export function sizesText({ when }: { readonly when?: string }, fixedN?: number): string {
  if (when === undefined) return 'all sizes';
  if (fixedN !== undefined) return `n = ${fixedN} and all other sizes with ${when}`;
  return /^n\s*[>≥]/.test(when) && !/\b(and|or)\b/.test(when) ? `every ${when}` : `all sizes with ${when}`;
}

/** Breaks prose at spaces. The first line starts with `prefix`, and the others line up under its end. */
export function wrapped(text: string, prefix = '', width = 110): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push((lines.length === 0 ? prefix : ' '.repeat(prefix.length)) + word);
  }
  return lines;
}
