// The groups of flags that several commands take. Each `withX` adds one group to a command.
import type { Command } from 'commander';
import { Rational } from '../exact/rational.js';
import { UsageError } from '../kernel/errors.js';

/** Reads a flag's whole number. The API checks its range. */
export const integer =
  (flag: string) =>
  (text: string): number => {
    const exact = `${Rational.parse(text)}`;
    if (/^-?\d{1,15}$/.test(exact)) return Number(exact);
    if (/^-?\d+$/.test(exact)) throw new UsageError(`--${flag} may have at most 15 digits.`);
    throw new UsageError(`--${flag} must be a whole number, not "${text}".`);
  };

/** A flag that may be repeated, or hold a list with commas. */
export const several = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((name) => name.trim()),
];

export function seconds(text: string): number {
  const [above, below = 1] = `${Rational.parse(text)}`.split('/').map(Number);
  if (above / below > 0) return above / below;
  throw new UsageError(`--timeout must be a positive number of seconds, not "${text}".`);
}

/** `--n`, `--f`, `--d`, `--ts` and `--ta`. A sweep reads ranges where the other commands read numbers. */
export const withSizes = (command: Command, read: (flag: string) => (text: string) => unknown = integer): Command =>
  command
    .option('--n <count>', 'processes', read('n'))
    .option('--f <count>', 'faults', read('f'))
    .option('--d <count>', 'dimension', read('d'))
    .option('--ts <count>', 'faults under a synchronous network', read('ts'))
    .option('--ta <count>', 'faults under an asynchronous network', read('ta'));

/** The flags that leave free each size that is not given. */
export const withAllSizes = (command: Command): Command =>
  command
    .option('--all-sizes', 'cover every value of the sizes that are not given')
    .option('--when <condition>', 'with --all-sizes, only those that meet a condition on n, f, d, ts and ta');

/** The other flags that pick an instance of a model. */
export const withInstance = (command: Command): Command =>
  command
    .option(
      '--space <space>',
      'euclidean:D, box:D, geodesic:GRAPH, monophonic:GRAPH, semilattice:FILE, family:FILE or product:A+B',
    )
    .option('--graph <graph>', 'a graph file, or a family such as complete:5')
    .option('--undirected', 'read an edge list as undirected')
    .option('--source <node>', 'the node that broadcasts')
    .option('--fault-domain <file>', 'the sets of nodes that may fail together')
    .option('--network <kind>', 'sync or async (default: both)')
    .option('--variant <name>', 'a named variant of the model')
    .option('--epsilon <number>', 'the distance within which outputs must agree')
    .option('--rounds <count>', 'check this many rounds only', integer('rounds'));

/** The flags that say what to check, and how. */
export const withSearch = (command: Command): Command =>
  command
    .option('--property <name>', 'check only this property; may be repeated', several)
    .option('--faulty <list>', 'exactly these processes are faulty, such as 0,2, or none', (text) =>
      text === 'none' ? [] : text.split(',').map((p) => integer('faulty')(p.trim())),
    )
    .option('--inputs <file>', 'exactly these inputs, as CSV, TSV or JSON')
    .option('--engine <name>', 'auto, explore, prove or simulate (default: auto)')
    .option('--reduction <name>', 'auto, symmetry or none (default: auto)')
    .option('--seed <number>', 'the seed of random choices (default: 0)', integer('seed'))
    .option(
      '--runs <count>',
      'how many random runs --engine simulate makes (default: 100, or by the size of a graph)',
      integer('runs'),
    );

export const withBudget = (command: Command): Command =>
  command
    .option('--timeout <seconds>', 'give up after this long', seconds)
    .option('--max-states <count>', 'give up after this many states', integer('max-states'))
    .option('--max-memory <MB>', 'give up at this much memory', integer('max-memory'))
    .option('--dump-smt <dir>', 'write each solver query there as SMT-LIB');

export const withOut = (command: Command): Command =>
  command.option('--out <dir>', 'where files are saved (default: counterexamples/new)');

export const withJson = (command: Command): Command => command.option('--json', 'print JSON and nothing else');

/** Adds several groups of flags. */
export const withFlags = (command: Command, ...groups: ((command: Command) => Command)[]): Command =>
  groups.reduce((sofar, group) => group(sofar), command);
