// All that the commands print goes through this file, which also has their exit codes.
import type { BudgetOptions, Stats } from '../kernel/budget.js';
import type { Params } from '../kernel/params.js';
import { counted, wrapped } from '../kernel/words.js';
import { abortOn } from './interrupt.js';

export { wrapped };

export const EXIT = {
  proved: 0,
  bounded: 0,
  impossible: 0,
  confirmed: 0,
  violated: 1,
  'no-obstruction': 1,
  refuted: 1,
  usage: 2,
  inconclusive: 3,
  fault: 4,
} as const;

const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text from a user's file must not move the cursor, recolour the terminal or reorder a line. */
export const plain = (text: string): string => text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, escape);

const write = process.stdout.write.bind(process.stdout);

export function print(lines: readonly string[]): void {
  write(lines.map((line) => `${plain(line)}\n`).join(''));
}

/** Keeps standard output for `print`. What a model logs, on this thread or another, goes to standard error. */
export function reserveOutput(): void {
  process.stdout.write = (...args: unknown[]): boolean => {
    Reflect.apply(process.stderr.write, process.stderr, args);
    // A stream that is piped here would wait for standard output to drain, which it never would.
    return true;
  };
}

/** Calls back once all that was printed has left the process. */
export function whenFlushed(then: () => void): void {
  write('', () => process.stderr.write('', then));
}

/** Prints a command's result for a program or for a person. */
export function show<R>(result: R, json: boolean | undefined, render: (result: R) => readonly string[]): void {
  print(json ? [JSON.stringify(result)] : render(result));
}

export const showNotes = (notes: readonly string[] = []): string[] =>
  notes.flatMap((note) => ['', ...wrapped(note, 'Note: ')]);

/** `n=5, f=1, d=2`. */
export function showParams(params: Partial<Params>): string {
  const { space, graph, faultDomain, ...simple } = params;
  return [
    ...Object.entries(simple).map(([name, value]) => `${name}=${value}`),
    ...(space ? [`${space.kind} space`] : []),
    ...(graph ? [`a graph with ${counted(graph.edges.length, 'directed edge')}`] : []),
    ...(faultDomain ? [`a fault domain of ${counted(faultDomain.length, 'set')}`] : []),
  ].join(', ');
}

export function showStats({ states, transitions, solverQueries, seconds }: Stats): string {
  return [
    ...(states > 0 ? [counted(states, 'state'), counted(transitions, 'transition')] : []),
    ...(solverQueries > 0 ? [counted(solverQueries, 'solver query', 'solver queries')] : []),
    `${seconds.toFixed(1)} s`,
  ].join(', ');
}

const CLEAR_LINE = '\r\x1b[K';

/**
 * Runs a long job: a terminal sees its progress, and Ctrl-C ends it with the figures so far. A second one kills it.
 * It also ends when nobody reads its output any more.
 */
export async function withProgress<R>(
  job: (controls: Pick<BudgetOptions, 'signal' | 'onProgress'>) => Promise<R>,
): Promise<R> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  let shownAt = 0;
  const onProgress = (stats: Stats): void => {
    if (!process.stderr.isTTY || stats.seconds < Math.max(1, shownAt + 0.2)) return;
    shownAt = stats.seconds;
    process.stderr.write(`${CLEAR_LINE}${showStats(stats)}`);
  };
  const release = abortOn(['SIGINT'], controller);
  process.stdout.once('error', interrupt);
  try {
    return await job({ signal: controller.signal, onProgress });
  } finally {
    release();
    process.stdout.off('error', interrupt);
    if (shownAt > 0) process.stderr.write(CLEAR_LINE);
  }
}
