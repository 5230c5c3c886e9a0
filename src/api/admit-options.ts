// Which options each command takes, and of which types. A caller in JavaScript has no type checker,
// and an option that is misspelt or mistyped would silently check another instance.
import { requireFolder } from '../files/save.js';
import { UsageError } from '../kernel/errors.js';

type OptionType = readonly [wanted: string, fits: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isNumber = (value: unknown): boolean => typeof value === 'number';
const isListOf = (value: unknown, fits: OptionType[1]): boolean => Array.isArray(value) && value.every(fits);

const all = (names: string, ...type: OptionType): [string, OptionType][] =>
  names.split(' ').map((name) => [name, type]);

/** Every option of every command. Each command checks the ranges of its own. */
const TYPES = new Map([
  // A sweep gives these as ranges.
  ...all('n f d ts ta', 'a number', (value) => isNumber(value) || isText(value) || Array.isArray(value)),
  ...all('rounds seed runs workers timeout maxStates maxMemory', 'a number', isNumber),
  ...all('epsilon source', 'a string', (value) => isText(value) || isNumber(value)),
  ...all('space graph faultDomain network variant engine reduction redis kind when', 'a string', isText),
  ...all('out dumpSmt html svg itf', 'a path', isText),
  ...all(
    'undirected signatures solver fresh allSizes saveProof',
    'true or false',
    (value) => typeof value === 'boolean',
  ),
  ...all('property condition only', 'a name or a list of names', (value) => isText(value) || isListOf(value, isText)),
  ...all('models', 'a list of paths', (value) => isListOf(value, isText)),
  ...all('faulty', 'a list of numbers', (value) => isListOf(value, isNumber)),
  ...all('inputs', 'a path or a list', (value) => isText(value) || Array.isArray(value)),
  ...all('model', 'a path or a model', (value) => isText(value) || typeof value === 'object'),
  ...all('signal', 'an AbortSignal', (value) => typeof value === 'object' && 'aborted' in Object(value)),
  ...all('onProgress onNote onNotice onCell onClaim', 'a function', (value) => typeof value === 'function'),
]);

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;

const MOST_ITEMS_SHOWN = 10;

/** A value as the caller wrote it, so that `"3"` is not mistaken for 3. */
export function asWritten(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (Array.isArray(value)) return `[${value.slice(0, MOST_ITEMS_SHOWN).map(asWritten).join(', ')}]`;
  return Object(value) === value ? 'an object' : String(value);
}

/**
 * Refuses an option that no command has, a value of the wrong type, and a folder that could not
 * take the results.
 */
export function requireOptions(options: object): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new UsageError(`The options must be an object, not ${asWritten(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const [wanted, fits] = TYPES.get(name) ?? [];
    if (!fits) {
      const meant = [...TYPES.keys()].find((known) => known.toLowerCase() === name.toLowerCase().replace(/[-_]/g, ''));
      throw new UsageError(`There is no option "${name}"${meant ? `; write ${meant}` : ''}.`);
    }
    if (!fits(value)) throw new UsageError(`The option ${name} must be ${wanted}, not ${asWritten(value)}.`);
    if (name === 'out' || name === 'dumpSmt') requireFolder(value as string);
  }
}

const SIZES = 'n f d ts ta';
const INSTANCE = `${SIZES} space graph undirected source faultDomain network variant`;
const SEARCH = 'epsilon rounds property faulty inputs engine reduction seed runs';
const LIMITS = 'timeout maxStates maxMemory signal';
const BUDGET = `${LIMITS} dumpSmt onProgress`;
const RUNNER = 'workers redis onNotice';

/** The options that each command reads. */
export const OPTIONS_OF = {
  check: `${INSTANCE} ${SEARCH} ${BUDGET} ${RUNNER} out onNote allSizes when saveProof`,
  'an assertion': `${INSTANCE} ${SEARCH} ${BUDGET} out onNote allSizes when saveProof`,
  sweep: `${INSTANCE} ${SEARCH} ${LIMITS} ${RUNNER} out signatures fresh onCell`,
  rate: `${INSTANCE} ${BUDGET} seed out onNote allSizes when`,
  resilience: `f d ts ta space network variant ${BUDGET} property seed out`,
  bound: `${SIZES} ${BUDGET} space signatures epsilon out allSizes when`,
  graph: 'condition f d source faultDomain undirected solver timeout maxMemory signal dumpSmt onProgress',
  space: BUDGET,
  replay: 'model timeout html svg itf',
  claims: `${LIMITS} only workers out onClaim`,
  worker: `${RUNNER} models signal`,
  init: 'kind',
  list: '',
};

/** One set of options may serve several commands. But without these, a command would answer another question. */
const REFUSED_BY: Partial<typeof OPTIONS_OF> = {
  check: 'signatures',
  'an assertion': 'signatures',
  sweep: 'allSizes when',
  rate: 'faulty inputs signatures',
  resilience: 'n when graph faultDomain faulty inputs rounds signatures',
  bound: 'network graph faultDomain faulty inputs rounds',
  graph: 'ts ta space faulty',
  replay: 'property',
  worker: 'model',
};

/**
 * Checks a command's options. One of another command is refused if it asks another question, and
 * else gets a note.
 */
export function admitOptions(command: keyof typeof OPTIONS_OF, options: object): string[] {
  requireOptions(options);
  const own = OPTIONS_OF[command].split(' ');
  const foreign = Object.entries(options).flatMap(([name, value]) =>
    value === undefined || value === false || own.includes(name) ? [] : name,
  );
  const refused = foreign.find((name) => REFUSED_BY[command]?.split(' ').includes(name));
  if (refused) throw new UsageError(`${command} takes no option ${refused}.`);
  return foreign.map((name) => `The option ${name} had no effect: ${command} does not take it.`);
}

/** A result with further notes, if there are any. */
export const withNotes = <R extends object>(
  result: R & { readonly notes?: readonly string[] },
  notes: readonly string[],
): R => (notes.length === 0 ? result : { ...result, notes: [...(result.notes ?? []), ...notes] });
