// How a round's contract is met by messages. The means follow from what the contract guarantees,
// never from its name.
//
// An overlap is had by the witness technique, as in Mendes and Herlihy 2013. A process reliably
// broadcasts a report of the first n - f values that it accepts. Another process counts it as a
// witness once it has accepted all of those values too, and takes its view when it has n - f
// witnesses. Any two processes have a witness in common, so their views share that one's report.
import { range } from '../../../exact/combinatorics.js';
import type { Params } from '../../../kernel/params.js';
import { breaches, type Contract, type Guarantees, type Heard } from '../../contract.js';
import { faultLimit } from '../protocol.js';
import { present } from '../state.js';
import type { Carrier } from './transport.js';

/**
 * - `none`: nothing is sent.
 * - `plain`: each process sends its value to all.
 * - `bracha`: it does so by reliable broadcast, so no sender has two values.
 * - `witness`: reliable broadcast and the witness technique, so any two views overlap.
 * - `ideal`: values are sent plainly, and a service holds each view back until the contract allows it.
 */
export type ExchangeMeans = 'none' | 'plain' | 'bracha' | 'witness' | 'ideal';

/** Whether a view of this size needs values that the faulty processes may never send. */
const exceedsHonest = (size: number, params: Params): boolean => size > params.n - faultLimit(params);

export function meansOf({ guarantees }: Contract, params: Params): ExchangeMeans {
  const { size, maxSize, consistent, overlap, core, nested, identical } = guarantees(params);
  if (maxSize === 0) return 'none';
  if (core || nested || identical) return 'ideal';
  if (!consistent) return overlap ? 'ideal' : 'plain';
  if (exceedsHonest(size, params)) return 'ideal';
  if (!overlap) return 'bracha';
  const haveCommonWitness = 2 * size > params.n;
  // A report has `size` values, and a view must be free to grow until it holds its witnesses'
  // reports.
  const reportsSuffice = overlap <= size && maxSize === undefined;
  return haveCommonWitness && reportsSuffice ? 'witness' : 'ideal';
}

/** Whether the contract can be met only by waiting for a deadline. */
export function needsClocks({ guarantees }: Contract, params: Params): boolean {
  const { size, allHonest } = guarantees(params);
  return allHonest === true || exceedsHonest(size, params);
}

/**
 * How many Δ a round takes under synchrony. Bracha's broadcast has three hops, and witnesses use it
 * twice.
 */
export const DURATION: Readonly<Record<ExchangeMeans, number>> = { none: 0, plain: 1, ideal: 1, bracha: 3, witness: 6 };

/** A view, with each value as its number. */
export type NumberedView = Heard<number>;

/** What one process has accepted in one round. */
interface Inbox {
  /** By sender. */
  readonly values: (number | null)[];
  /** The senders of those values, the earliest first. */
  readonly senders: number[];
  readonly reports: NumberedView[];
  hasReported: boolean;
}

/** One round's exchange, for all processes. */
export class Exchange {
  readonly means: ExchangeMeans;
  readonly rules: Guarantees;
  /** What each process's code, or its latest lie, has sent. */
  readonly sent: (number | null)[];
  /** The views that have been taken. */
  readonly views: (NumberedView | null)[];
  private readonly inboxes: Inbox[];

  constructor(
    contract: Contract,
    private readonly params: Params,
    private readonly faulty: readonly number[],
  ) {
    const none = (): null[] => Array<null>(params.n).fill(null);
    this.means = meansOf(contract, params);
    this.rules = contract.guarantees(params);
    this.sent = none();
    this.views = none();
    this.inboxes = range(params.n).map(() => ({ values: none(), senders: [], reports: [], hasReported: false }));
  }

  get carrier(): Carrier {
    if (this.means === 'bracha' || this.means === 'witness') return 'bracha';
    return this.rules.consistent || this.rules.identical ? 'pinned' : 'plain';
  }

  acceptValue(p: number, from: number, value: number): void {
    this.inboxes[p].values[from] = value;
    this.inboxes[p].senders.push(from);
  }

  acceptReport(p: number, report: string): void {
    this.inboxes[p].reports.push(JSON.parse(report) as NumberedView);
  }

  /**
   * The report that `p` has to send now, if any: its first values or, at a deadline, all that it
   * has.
   */
  report(p: number, isTimed: boolean): string | undefined {
    const inbox = this.inboxes[p];
    if (this.means !== 'witness' || inbox.hasReported || inbox.senders.length < this.rules.size) return undefined;
    inbox.hasReported = true;
    return JSON.stringify(this.earliest(p, isTimed ? Infinity : this.rules.size));
  }

  /**
   * The view that `p` can take now, if any. If the contract promises every value, `blank` stands
   * for a missing one.
   */
  view(p: number, blank: () => number): NumberedView | undefined {
    const { size, maxSize = Infinity, own } = this.rules;
    const { values, senders } = this.inboxes[p];
    if (this.means === 'none') return values;
    const fillsBlanks = exceedsHonest(size, this.params);
    const hasEnough = senders.length >= Math.max(1, size) && (!own || values[p] !== null);
    if (!hasEnough && !fillsBlanks) return undefined;
    if (this.means === 'witness') return this.witnessesOf(p) >= size ? [...values] : undefined;
    const view = this.earliest(p, maxSize).map((value) => value ?? (fillsBlanks ? blank() : null));
    return this.means === 'ideal' ? this.allowedView(p, view) : view;
  }

  /** Whether only the ideal service keeps `p` waiting, which is no fault of the protocol. */
  withholds(p: number): boolean {
    return this.means === 'ideal' && this.inboxes[p].senders.length >= this.rules.size;
  }

  /** How many of the reports that `p` has list only values that it has too. */
  private witnessesOf(p: number): number {
    const { values, reports } = this.inboxes[p];
    return reports.filter((report) => report.every((value, q) => value === null || value === values[q])).length;
  }

  /**
   * What the ideal service gives `p`: its own view, if the contract allows that beside those
   * already taken. Once no honest value is still to come, a view that was given before will do too.
   */
  private allowedView(p: number, own: NumberedView): NumberedView | undefined {
    const hasAllHonest = this.inboxes[p].values.every((value, q) => value !== null || this.faulty.includes(q));
    const candidates = hasAllHonest ? [own, ...present(this.views)] : [own];
    const sent = this.sent.map((value, q) => (this.faulty.includes(q) ? null : value));
    return candidates.find((view) => breaches(this.rules, { sent, views: this.views.with(p, view) }).next().done);
  }

  /**
   * The first `count` values that `p` accepted. Its own counts as the first, if the contract
   * promises it.
   */
  private earliest(p: number, count: number): NumberedView {
    const { values, senders } = this.inboxes[p];
    const kept = [...new Set(this.rules.own ? [p, ...senders] : senders)].slice(0, count);
    return values.map((value, q) => (kept.includes(q) ? value : null));
  }
}
