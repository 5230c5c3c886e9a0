// A caller in JavaScript has no type checker, and an option that is misspelt or mistyped would check another instance.
import { requireFolder } from '../files/save.js';
import { UsageError } from '../kernel/errors.js';

type Kind = readonly [wanted: string, fits: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isNumber = (value: unknown): boolean => typeof value === 'number';
const isListOf = (value: unknown, fits: Kind[1]): boolean => Array.isArray(value) && value.every(fits);

const all = (names: string, ...kind: Kind): [string, Kind][] => names.split(' ').map((name) => [name, kind]);

/** Every option of every command. Each command checks the ranges of its own. */
const KINDS = new Map([
  // A sweep gives these as ranges.
  ...all('n f d ts ta', 'a number', (value) => isNumber(value) || isText(value) || Array.isArray(value)),
  ...all('rounds seed runs workers timeout maxStates maxMemory', 'a number', isNumber),
  ...all('epsilon source', 'a string', (value) => isText(value) || isNumber(value)),
  ...all('space graph faultDomain network variant engine reduction redis kind', 'a string', isText),
  ...all('out dumpSmt html svg itf', 'a path', isText),
  ...all('undirected signatures solver fresh', 'true or false', (value) => typeof value === 'boolean'),
  ...all('property condition only', 'a name or a list of names', (value) => isText(value) || isListOf(value, isText)),
  ...all('models', 'a list of paths', (value) => isListOf(value, isText)),
  ...all('faulty', 'a list of numbers', (value) => isListOf(value, isNumber)),
  ...all('inputs', 'a path or a list', (value) => isText(value) || Array.isArray(value)),
  ...all('model', 'a path or a model', (value) => isText(value) || typeof value === 'object'),
  ...all('signal', 'an AbortSignal', (value) => typeof value === 'object' && 'aborted' in Object(value)),
  ...all('onProgress onNote onNotice onCell onClaim', 'a function', (value) => typeof value === 'function'),
]);

/** A value as the caller wrote it, so that `"3"` is not mistaken for 3. */
export const asWritten = (value: unknown): string =>
  typeof value === 'string'
    ? `"${value}"`
    : Array.isArray(value)
      ? `[${value.slice(0, 10).map(asWritten).join(', ')}]`
      : Object(value) === value
        ? 'an object'
        : String(value);

/** Refuses an option that no command has, a value of the wrong type, and a folder that could not take the results. */
export function requireOptions(options: object): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new UsageError(`The options must be an object, not ${asWritten(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const [wanted, fits] = KINDS.get(name) ?? [];
    if (!fits) {
      const meant = [...KINDS.keys()].find((known) => known.toLowerCase() === name.toLowerCase().replace(/[-_]/g, ''));
      throw new UsageError(`There is no option "${name}"${meant ? `; write ${meant}` : ''}.`);
    }
    if (!fits(value)) throw new UsageError(`The option ${name} must be ${wanted}, not ${asWritten(value)}.`);
    if (name === 'out' || name === 'dumpSmt') requireFolder(value as string);
  }
}
