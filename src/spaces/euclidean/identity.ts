// Each opaque value is an object of its own, so `===`, `includes` and a `Set` find no two equal.
// The proof of an update that uses them would be about a protocol in which no two values ever
// coincide. JavaScript does not show a comparison, so it is provoked: the update runs again with
// several values made one object, whether it was handed them or got them from an operation. An
// update that never compares then calls the same operations on the same values, and returns the
// same one. Any other transcript shows a comparison.
import { combinations, range } from '../../exact/combinatorics.js';
import { ModelError } from '../../guard/model-error.js';
import { OutOfBudget } from '../../kernel/errors.js';
import { cached } from '../../kernel/memo.js';
import { Random } from '../../kernel/random.js';
import { Stuck } from '../choice.js';
import { expressionOf, freshHandle, withHandles, type Expression, type Point, type Region } from './expression.js';
import { fixedPoints } from './space.js';

/**
 * A class for each value, by the order in which the values are made. Those of one class are one
 * object.
 */
type Partition = readonly number[];

/** The values that one call made, and what it ended with. */
interface Transcript {
  readonly made: readonly Expression[];
  /** What `mapSubsets` made each of its results from. Their own shape changes once a stand-in is another value. */
  readonly sources: ReadonlyMap<Expression, readonly Expression[]>;
  /** None if the process is stuck. */
  readonly result?: Expression;
}

/**
 * Calls an update on values that it makes with `handleOf`. It gives nothing, or throws `Stuck`, if
 * the process is stuck.
 */
export type Call = () => Expression | undefined;

/**
 * How much one update is tested: the sum, over its reruns, of the arguments that its operations
 * take.
 */
export const EFFORT = { full: 30_000, least: 0 } as const;

const FEWEST_RERUNS = 4;
/** Each fixed point is tested with this share of the effort. */
const SHARE_PER_FIXED_POINT = 1 / 4;
const RANDOM_PARTITIONS = 24;

/** `fixed` is a point that the model made beforehand. It counts as the first value. */
function transcriptOf(call: Call, partition?: Partition, fixed?: Point): Transcript {
  const made: Expression[] = [];
  const handles = new Map<string, Point | Region>();
  const sources = new Map<Expression, readonly Expression[]>();
  const record = (node: Expression, handle = freshHandle(node)): Point | Region => {
    const key = `${node.sort} ${node.dim} ${partition?.[made.length] ?? `alone ${made.length}`}`;
    made.push(node);
    return cached(handles, key, () => handle);
  };
  const make = (node: Expression, copiedFrom?: readonly Expression[]): Point | Region => {
    if (!copiedFrom) return record(node);
    // A copy may be an earlier node itself, and needs a class of its own.
    const distinct = { ...node };
    sources.set(distinct, copiedFrom);
    return record(distinct);
  };
  if (fixed) record(expressionOf(fixed), fixed);
  try {
    return { made, sources, result: withHandles(make, call) };
  } catch (error) {
    if (error instanceof Stuck) return { made, sources };
    throw error;
  }
}

/** The transcript as text, in which each value is named by its class. */
function written({ made, sources, result }: Transcript, partition: Partition): string {
  const classes = new Map(made.map((node, at) => [node, `${node.sort[0]}${node.dim}.${partition[at]}`]));
  const nameOf = (node: Expression): string => classes.get(node) ?? operationOf(node);
  const operationOf = ({ op, k, value, args, sets = [], list, count }: Expression): string => {
    const trimmable = new Set(sets.flat().map((at) => nameOf(args[at])));
    const whole = (list ?? count) && JSON.stringify([list, count], (_, part) => classes.get(part) ?? part);
    return `${op} ${k} ${value ?? ''} (${args.map(nameOf)}) ${[...trimmable].sort()} ${whole}`;
  };
  const lineOf = (node: Expression): string => sources.get(node)?.map(nameOf).join() ?? operationOf(node);
  return [...made.map(lineOf), result ? nameOf(result) : 'stuck'].join('\n');
}

/**
 * With all values alike every comparison succeeds. With all but one alike, so does a comparison
 * that only decides between that value and another. Single pairs and random classes show those that
 * count how many are equal.
 */
function* partitions(count: number): Generator<Partition> {
  const values = range(count);
  const random = new Random(count);
  yield values.map(() => 0);
  for (const at of range(RANDOM_PARTITIONS)) {
    const classes = at % 2 === 0 ? 2 : 3;
    yield values.map(() => random.below(classes));
  }
  for (const apart of values) yield values.map((value) => Number(value === apart));
  for (const [a, b] of combinations(values, 2)) yield values.with(b, a);
}

/** Whether some partition changes the transcript. */
function compares(call: Call, effort: number, fixed?: Point): boolean {
  const plain = transcriptOf(call, undefined, fixed);
  const cost = plain.made.reduce((sum, { args }) => sum + 1 + args.length, 1);
  let rerunsLeft = Math.max(FEWEST_RERUNS, effort / cost);
  for (const partition of partitions(plain.made.length)) {
    if (rerunsLeft < 1) break;
    rerunsLeft--;
    try {
      if (written(transcriptOf(call, partition, fixed), partition) !== written(plain, partition)) return true;
    } catch (error) {
      if (error instanceof OutOfBudget) throw error;
      // The plain call threw nothing, so this one took another branch.
      return true;
    }
  }
  return false;
}

/** Throws if the update compares values by identity. `instead` names what it could use. */
export function requireNoIdentityTest(
  update: unknown,
  call: Call,
  instead: string,
  effort: number = EFFORT.full,
): void {
  const withFixed = (fixed: Point): boolean => compares(call, effort * SHARE_PER_FIXED_POINT, fixed);
  if (!compares(call, effort) && !fixedPoints().some(withFixed)) return;
  const sentence = `An update compares values by identity, which says nothing of where they are; use ${instead}.`;
  throw new ModelError(sentence).within(update);
}
