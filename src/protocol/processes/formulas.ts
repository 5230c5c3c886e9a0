// Where a protocol gives a count it may give a formula, such as `'n - f'`. This file turns those into numbers.
import type { Bindings } from '../../exact/formula.js';
import { countOf, sizesOf, type Count } from '../../guard/counts.js';
import type { Params } from '../../kernel/params.js';
import type { NamedRule, Protocol } from './spec.js';

/** The values of formulas at some sizes. Each text is worked out once. */
export class Counts {
  readonly sizes: Bindings;
  readonly #values = new Map<string, number>();

  constructor(params: Params) {
    this.sizes = sizesOf(params);
  }

  /** Anything but a formula is passed through, for the caller to judge. */
  of(count: Count, field?: string): number {
    if (typeof count !== 'string') return count;
    let value = this.#values.get(count);
    if (value === undefined) this.#values.set(count, (value = countOf(count, this.sizes, 'A count', field)));
    return value;
  }
}

const OWN_COUNTS = Symbol('counts');

/**
 * A model may borrow a rule from another's `protocol`, at sizes of its choice. The rule's formulas then keep those
 * sizes, as its numbers would.
 */
export const keepingCounts = <R extends object>(rule: R, counts: Counts): R => ({ ...rule, [OWN_COUNTS]: counts });

export const ownCountsOf = (rule: NamedRule): Counts | undefined => (rule as { [OWN_COUNTS]?: Counts })[OWN_COUNTS];

/** A protocol with numbers for its rounds, its horizon and its waits. */
export interface CountedProtocol extends Protocol {
  readonly rounds?: number;
  readonly horizon?: number;
  readonly rules?: readonly (NamedRule & { readonly after?: number })[];
}

const waitsByFormula = (rule: NamedRule): boolean => typeof rule?.after === 'string';

export const hasWaitByFormula = (protocol: Protocol): boolean =>
  Array.isArray(protocol?.rules) && protocol.rules.some(waitsByFormula);

/** The protocol has not been checked yet, so whatever is no formula is left as it is. */
export function withNumbers(protocol: Protocol, counts: Counts): CountedProtocol {
  const counted = (rule: NamedRule): NamedRule =>
    waitsByFormula(rule) ? { ...rule, after: (ownCountsOf(rule) ?? counts).of(rule.after!, 'after') } : rule;
  let result = protocol;
  for (const field of ['rounds', 'horizon'] as const) {
    const count = protocol?.[field];
    if (typeof count === 'string') result = { ...result, [field]: counts.of(count, field) };
  }
  if (hasWaitByFormula(protocol)) result = { ...result, rules: protocol.rules!.map(counted) };
  return result as CountedProtocol;
}
