// `protocol/` says what each kind of model means: each of its folders turns a definition into parts with a plain,
// unreduced `System`. How a part is checked is the business of `engines/`.
//
// - `rounds/`: each process gets a view of the others' values, and computes its next value.
// - `processes/`: handlers and guarantees, message by message.
// - `lockstep/`: a fixed list of synchronous steps on a graph.
// - `halting/`: when a process stops repeating its rounds.
// - `system/`: a transition system that is written out.
//
// This file has the contracts, which join the first two: rounds assume a contract, and processes implement one.
import { holdsAt } from '../exact/formula.js';
import { parseCondition } from '../exact/parse-formula.js';
import { countOf, sizesOf, type Count } from '../guard/counts.js';
import { SIZES } from '../guard/free-sizes.js';
import { sameData } from '../kernel/data.js';
import type { Params } from '../kernel/params.js';
import type { Assumption } from '../kernel/verdict.js';
import { counted } from '../kernel/words.js';

/** What one process holds after an exchange: an entry per sender, `null` where it heard nothing. */
export type Heard<V = unknown> = readonly (V | null)[];

/** Which views an exchange can give the honest processes. An honest sender's value is never forged. */
export interface Guarantees<C = number> {
  /** Each view holds at least this many values. */
  readonly size: C;
  /** ... and at most this many. */
  readonly maxSize?: C;
  /** A view holds its owner's value. */
  readonly own?: boolean;
  /** A view holds every honest value. */
  readonly allHonest?: boolean;
  /** No sender has different values in two views. */
  readonly consistent?: boolean;
  /** Any two views have the same value for this many senders. */
  readonly overlap?: C;
  /** All views have the same value for this many senders. */
  readonly core?: C;
  /** Of any two views, one contains the other. */
  readonly nested?: boolean;
  readonly identical?: boolean;
}

/** What a set of views can break. Every contract has `authentic`: an honest sender's value is not forged. */
export type Clause = keyof Guarantees | 'authentic';

/**
 * One object with two uses: a message-level primitive is checked against it, and a round-level protocol runs on every
 * set of views that it allows. A `Contract<Count>` may give its counts as formulas.
 */
export interface Contract<C = number> {
  readonly name: string;
  guarantees(params: Params): Guarantees<C>;
  /** What a protocol takes for granted by resting on this. A plain round of messages takes nothing for granted. */
  assumes(params: Params): readonly Assumption[];
  /** Why no implementation is known at these parameters, if so. Nothing that rests on the contract is then `proved`. */
  unmet?(params: Params): string | undefined;
  /**
   * It is implemented only for processes that crash, so nothing that rests on it is `proved` against Byzantine ones.
   */
  readonly crashOnly?: boolean;
  /**
   * For an exchange that guarantees cannot express, as on an incomplete graph: why these views cannot occur. It
   * replaces them.
   */
  forbids?(params: Params, exchanged: Exchanged, faulty: readonly number[]): string | undefined;
}

const COUNTED_CLAUSES = ['size', 'maxSize', 'overlap', 'core'];

/** What a contract guarantees at a fixed size, in numbers. */
export function guaranteesOf(contract: Pick<Contract<Count>, 'guarantees'>, params: Params): Guarantees {
  const valueOf = (clause: string, value: Count): unknown =>
    COUNTED_CLAUSES.includes(clause) ? countOf(value, sizesOf(params), `A contract's \`${clause}\``, clause) : value;
  const clauses = Object.entries(contract.guarantees(params));
  return Object.fromEntries(
    clauses.map(([clause, value]) => [clause, valueOf(clause, value)]),
  ) as unknown as Guarantees;
}

type Formulas = Contract<Count>['guarantees'];

const formulasBehind = new WeakMap<object, Formulas>();
const conditionsBehind = new WeakMap<object, string>();

/**
 * The `guarantees` of a contract of the library. Models compute with what it gives, so it gives numbers. A proof for all
 * sizes looks up the formulas behind it, which it can trust as long as the function is this very one.
 */
export function fromFormulas(guarantees: Formulas): Contract['guarantees'] {
  const inNumbers = (params: Params): Guarantees => guaranteesOf({ guarantees }, { ...params });
  formulasBehind.set(inNumbers, guarantees);
  return inNumbers;
}

/** Likewise its `unmet`, from the condition under which it is implemented. */
export function implementedFor(condition: string): NonNullable<Contract['unmet']> {
  const unmet = (params: Params): string | undefined =>
    holdsAt(parseCondition(condition, SIZES), sizesOf({ ...params }))
      ? undefined
      : `it is implemented only for ${condition}`;
  conditionsBehind.set(unmet, condition);
  return unmet;
}

/** What a contract guarantees, with formulas where it has them. */
export const writtenGuarantees = (contract: Contract<Count>, params: Params): Guarantees<Count> =>
  formulasBehind.get(contract.guarantees)?.(params) ?? contract.guarantees(params);

export const writtenResilience = ({ unmet }: Contract<Count>): string | undefined =>
  unmet && conditionsBehind.get(unmet);

/** The fewest values with which a view can be complete. */
export const awaitedBy = ({ size, overlap = 0, core = 0 }: Guarantees): number => Math.max(size, overlap, core);

/** The end of an exchange, or a moment in it. */
export interface Exchanged<V = unknown> {
  /** The value of each honest sender, and `null` for a faulty one. */
  readonly sent: Heard<V>;
  /** The view of each honest process that has one, and `null` for the others. */
  readonly views: readonly (Heard<V> | null)[];
}

export interface Breach {
  readonly clause: Clause;
  readonly reason: string;
}

const sizeOf = (view: Heard): number => view.filter((value) => value !== null).length;

/** How many senders have the same value in all of the views. */
const overlapOf = ([first, ...others]: readonly Heard[]): number =>
  first.filter((value, q) => value !== null && others.every((view) => view[q] !== null && sameData(view[q], value)))
    .length;

function* breachesOfView(guarantees: Guarantees, sent: Heard, p: number, view: Heard): Generator<Breach> {
  const whose = `the view of process ${p}`;
  if (sizeOf(view) < guarantees.size)
    yield { clause: 'size', reason: `${whose} has fewer than ${counted(guarantees.size, 'value')}` };
  if (guarantees.maxSize !== undefined && sizeOf(view) > guarantees.maxSize) {
    yield { clause: 'maxSize', reason: `${whose} has more than ${counted(guarantees.maxSize, 'value')}` };
  }
  if (guarantees.own && view[p] === null) yield { clause: 'own', reason: `${whose} lacks its own value` };
  for (const [q, value] of sent.entries()) {
    if (value === null) continue;
    if (view[q] === null) {
      if (guarantees.allHonest)
        yield { clause: 'allHonest', reason: `${whose} lacks the value of honest process ${q}` };
    } else if (!sameData(view[q], value)) {
      yield { clause: 'authentic', reason: `${whose} has a value that honest process ${q} did not send` };
    }
  }
}

function* breachesOfPair(guarantees: Guarantees, whose: string, a: Heard, b: Heard): Generator<Breach> {
  const common = overlapOf([a, b]);
  const equivocator = a.findIndex((value, q) => value !== null && b[q] !== null && !sameData(value, b[q]));
  if (guarantees.consistent && equivocator >= 0)
    yield { clause: 'consistent', reason: `${whose} have different values for process ${equivocator}` };
  if (common < (guarantees.overlap ?? 0)) {
    yield { clause: 'overlap', reason: `${whose} share ${counted(common, 'value')}, fewer than ${guarantees.overlap}` };
  }
  if (guarantees.nested && common < Math.min(sizeOf(a), sizeOf(b)))
    yield { clause: 'nested', reason: `${whose} are not nested` };
  if (guarantees.identical && common < Math.max(sizeOf(a), sizeOf(b)))
    yield { clause: 'identical', reason: `${whose} differ` };
}

/** Every way in which the views break the guarantees. */
export function* breaches(guarantees: Guarantees, { sent, views }: Exchanged): Generator<Breach> {
  const held = views.flatMap((view, p) => (view ? [{ p, view }] : []));
  for (const [at, { p, view }] of held.entries()) {
    yield* breachesOfView(guarantees, sent, p, view);
    for (const other of held.slice(0, at))
      yield* breachesOfPair(guarantees, `the views of processes ${other.p} and ${p}`, other.view, view);
  }
  if (guarantees.core !== undefined && held.length > 0 && overlapOf(held.map(({ view }) => view)) < guarantees.core) {
    yield { clause: 'core', reason: `the views have no common core of ${counted(guarantees.core, 'value')}` };
  }
}
