// From the expression that an update returned to a term. If the update ran on an opaque list, the
// expression speaks of whole lists already. If it ran on a view of some size, then the arguments of
// each operation must be recognised as a list: all of the view, evenly spaced ranks of a list, and so
// on. Whatever is not recognised has no term, and no rule applies to it.
import { binomial } from '../../exact/combinatorics.js';
import { constant, type Formula } from '../../exact/formula.js';
import { cached } from '../../kernel/memo.js';
import { subexpressions, type Expression } from '../../spaces/euclidean/expression.js';
import type { List, Subset } from '../../spaces/euclidean/list.js';
import { argumentsOf, hasArbitraryPick, show, type Pick, type Piece, type Term, type Values } from './term.js';

class Unrecognised extends Error {}

function unrecognised(): never {
  throw new Unrecognised();
}

/** Terms are walked as trees, and an expression that uses its values twice over has a huge one. */
const LARGEST_TERM = 2000;

const PICKS: Partial<Record<Expression['op'], Pick>> = {
  some: 'somePointOf',
  any: 'anyPointOf',
  barycenter: 'barycenter',
  minimiser: 'minimiser',
};

/** A list whose values are the slots with these numbers. */
export interface Source {
  readonly list: Values;
  readonly slots: readonly number[];
}

const valuesList = (values: readonly Term[]): Values => ({ of: 'values', values });

const sizes = new WeakMap<Piece, number>();

const treeSize = (piece: Piece): number =>
  cached(sizes, piece, () => argumentsOf(piece).reduce((sum, each) => sum + treeSize(each), 1));

class Lifting {
  private readonly terms = new Map<Expression, Term>();

  constructor(
    private readonly ownSlot: number,
    private readonly sources: readonly Source[],
    /** Within the rule of `mapSubsets`, its subset in the expression and in the term. */
    private readonly subset?: readonly [Subset<Expression>, Values],
  ) {}

  term(node: Expression): Term {
    const term = cached(this.terms, node, () => this.newTerm(node));
    return treeSize(term) <= LARGEST_TERM ? term : unrecognised();
  }

  private newTerm(node: Expression): Term {
    const { op, args, dim } = node;
    const [first, second] = args;
    const list = (): Values => (node.list ? this.list(node.list, dim) : this.listOf(args));
    const count = node.count ?? constant(node.k);
    const areEnds = args.length === 2 && first.op === 'end' && second.op === 'end' && first.k !== second.k;
    if (op === 'leaf') return node.k === this.ownSlot ? { op: 'own' } : unrecognised();
    if (op === 'mean' && areEnds && first.args[0] === second.args[0])
      return { op: 'diameterMidpoint', region: this.term(first.args[0]) };
    if (op === 'mean' || op === 'average') return { op: op === 'mean' ? op : 'minkowskiAverage', list: list() };
    if (op === 'safe') return { op: 'safeArea', list: list(), count, isOnLine: dim === 1 };
    if (op === 'rank') return { op, list: list(), count };
    if (op === 'midpoint') return { op: 'midpointAlong', region: this.term(first), axis: count };
    if (op === 'assemble') return assembled(args.map((arg) => this.term(arg)));
    return PICKS[op] ? { op: PICKS[op], region: this.term(first) } : unrecognised();
  }

  /** A list that the update held as a whole. */
  private list(list: List<Expression>, dim: number): Values {
    switch (list.of) {
      case 'view':
      case 'others':
        return list;
      case 'values':
        return this.listOf(list.values);
      case 'joined':
        return { of: 'joined', lists: list.lists.map((each) => this.list(each, dim)) };
      case 'subset':
        return list === this.subset?.[0] ? this.subset[1] : unrecognised();
      case 'subsets': {
        const subset = { ...list.subset, list: this.list(list.subset.list, dim) };
        const within = new Lifting(this.ownSlot, this.sources, [list.subset, subset]);
        return { of: 'subsets', subset, value: within.term(list.value) };
      }
      case 'coordinate':
        return { ...list, list: this.list(list.list, NaN) };
      case 'survivors':
        return survivors(this.list(list.list, dim), list.pairs, dim);
      default:
        return { ...list, list: this.list(list.list, dim) };
    }
  }

  /** The list of these single values. */
  private listOf(nodes: readonly Expression[]): Values {
    const [first] = nodes;
    const areAll = (op: Expression['op']): boolean => nodes.length > 0 && nodes.every((node) => node.op === op);
    if (areAll('coordinate') && nodes.every(({ k }) => k === first.k))
      return { of: 'coordinate', list: this.listOf(nodes.map(({ args }) => args[0])), axis: first.k };
    if (areAll('survivor')) return this.allSurvivors(nodes);
    return (areAll('rank') && this.spacedRanks(nodes)) || this.allSubsets(nodes) || this.sourcesAndValues(nodes);
  }

  private allSurvivors(nodes: readonly Expression[]): Values {
    const [left] = nodes[0].args;
    const areAllOnce =
      new Set(nodes.map(({ k }) => k)).size === nodes.length && nodes.length === left.args.length - 2 * left.k;
    if (!areAllOnce || nodes.some(({ args }) => args[0] !== left)) unrecognised();
    return survivors(this.listOf(left.args), constant(left.k), left.dim);
  }

  private spacedRanks(nodes: readonly Expression[]): Values | undefined {
    const [{ args }] = nodes;
    const ranks = nodes.map(({ k }) => k).sort((a, b) => a - b);
    const step = ranks.length === 1 ? 1 : ranks[1] - ranks[0];
    const areEven = step > 0 && ranks.every((rank, at) => rank === ranks[0] + at * step);
    if (!areEven || nodes.some((node) => node.args !== args || node.list)) return undefined;
    const [low, high] = [ranks[0], args.length - 1 - ranks.at(-1)!].map(constant);
    const trimmed: Values = { of: 'trimmed', list: this.listOf(args), low, high };
    return step === 1 ? trimmed : { of: 'spaced', list: trimmed, step: constant(step) };
  }

  /** Values that are one and the same term of each subset of some size of a source. */
  private allSubsets(nodes: readonly Expression[]): Values | undefined {
    if (nodes.length === 0 || nodes.some(({ op }) => op === 'leaf')) return undefined;
    const used = nodes.map((node) => subexpressions([node]).flatMap(({ op, k }) => (op === 'leaf' ? k : [])));
    const size = used[0].length;
    const areAllSubsetsOf = ({ list, slots }: Source): boolean =>
      list.of !== 'subset' &&
      binomial(slots.length, size) === BigInt(nodes.length) &&
      used.every((each) => each.length === size && each.every((slot) => slots.includes(slot)));
    const source = this.sources.find(areAllSubsetsOf);
    if (!source || size === 0 || new Set(used.map((each) => `${each.sort()}`)).size < nodes.length) return undefined;
    const subset = { of: 'subset', list: source.list, size: constant(size) } as const;
    const values = nodes.map((node, at) => new Lifting(NaN, [{ list: subset, slots: used[at] }]).term(node));
    return new Set(values.map(show)).size === 1 ? { of: 'subsets', subset, value: values[0] } : unrecognised();
  }

  /** Whole copies of the sources, and then the values that are left. */
  private sourcesAndValues(nodes: readonly Expression[]): Values {
    const left = [...nodes];
    const positionOf = (slot: number): number => left.findIndex(({ op, k }) => op === 'leaf' && k === slot);
    const lists: Values[] = [];
    for (const { list, slots } of this.sources) {
      while (slots.length > 0 && slots.every((slot) => positionOf(slot) >= 0)) {
        for (const slot of slots) left.splice(positionOf(slot), 1);
        lists.push(list);
      }
    }
    if (left.length > 0 || lists.length === 0) lists.push(valuesList(left.map((node) => this.term(node))));
    return lists.length === 1 ? lists[0] : { of: 'joined', lists };
  }
}

/** On a line, the furthest pair is the least and the greatest. */
const survivors = (list: Values, pairs: Formula, dim: number): Values =>
  dim === 1 ? { of: 'trimmed', list, low: pairs, high: pairs } : { of: 'survivors', list, pairs };

/** The mean of each coordinate is that coordinate of the mean. */
function assembled(coordinates: readonly Term[]): Term {
  const wholes = coordinates.map((term, axis) => {
    const list = term.op === 'mean' ? term.list : undefined;
    const isPlain = list?.of === 'coordinate' && list.axis === axis && !hasArbitraryPick(list);
    return isPlain ? list.list : undefined;
  });
  const isOneMean = wholes.every((whole) => whole && show(whole) === show(wholes[0]!));
  return isOneMean ? { op: 'mean', list: wholes[0]! } : { op: 'byCoordinate', coordinates };
}

/** The term of an expression, if it has one. Its leaves are the own value and the slots of the sources. */
export function termOf(result: Expression, ownSlot: number, sources: readonly Source[]): Term | undefined {
  try {
    return new Lifting(ownSlot, sources).term(result);
  } catch (error) {
    if (error instanceof Unrecognised) return undefined;
    throw error;
  }
}
