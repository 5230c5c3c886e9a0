import type { Params } from '../../kernel/params.js';
import type { Guarantees, Heard } from '../../protocol/contract.js';
import type { Round } from '../../protocol/rounds/protocol.js';
import type { TurnAction } from '../../protocol/rounds/state.js';
import { has, keyOfBits, type Bits } from '../../spaces/convexity/bits.js';
import { multisets, NotSymmetric, type Cast, type Exchange, type Offer } from './exchange.js';
import { isCountable, menusOf, type Menus, type Missing } from './menus.js';
import type { Results, Turns } from './turns.js';

/** The senders of one value. */
interface Group {
  readonly value: number;
  count: number;
  missable: number;
}

interface View {
  readonly groups: readonly Group[];
  readonly missing: Missing;
  /** Its values, as text. */
  readonly key: string;
}

/** Views from which each process may take any. */
type Menu = readonly View[];

/** What is known of one round of the protocol. */
interface Known {
  readonly rules: Guarantees;
  readonly shapes: Map<string, Menus>;
  readonly results: Map<string, Results>;
  /** By the values sent: the distinct sets of options, where these are the same for every process. */
  readonly shared: Map<string, readonly Bits[]>;
  readonly offers: Map<string, readonly Offer[]>;
}

const MOST_REMEMBERED = 2 ** 20;

function recall<V>(memo: Map<string, V>, key: string, make: () => V): V {
  let value = memo.get(key);
  if (value === undefined) {
    if (memo.size >= MOST_REMEMBERED) memo.clear();
    memo.set(key, (value = make()));
  }
  return value;
}

/** The exchange up to symmetry: values, lies and views are multisets. */
export class SymmetricExchange implements Exchange {
  readonly symmetric = true;
  private readonly known = new Map<Round, Known>();

  constructor(
    private readonly turns: Turns,
    private readonly params: Params,
    private readonly tick: () => void,
  ) {}

  offers(round: Round, { faulty }: Cast, values: readonly number[], width: number): readonly Offer[] {
    const { rules, shared, offers } = this.about(round);
    return recall(offers, `${width};${values}`, () => {
      const common = new Set<Bits>();
      const personal = new Map<string, Offer>();
      const offerOf = (menu: Menu): Offer => {
        const byValue = new Map([...new Set(values)].map((own) => [own, this.optionsOf(round, menu, own)]));
        return values.map((own) => byValue.get(own)!);
      };
      for (const sent of this.sendings(round, values, faulty.length, width)) {
        this.tick();
        const key = sent.map((groups) => groups.map(({ value, count, missable }) => [value, count, missable])).join();
        let options = shared.get(key);
        if (!options) {
          const menus = this.menus(round, sent);
          const found = menus.map(offerOf);
          const isPersonal = (view: View): boolean => this.resultsOf(round, view, values[0]).usedOwn;
          if (rules.own || menus.some((menu) => menu.some(isPersonal))) {
            for (const offer of found) personal.set(offer.map(keyOfBits).join(), offer);
            continue;
          }
          options = recall(shared, key, () => [...new Set(found.map(([first]) => first))]);
        }
        for (const each of options) common.add(each);
      }
      const largest = [...common].filter((a, _, all) => !all.some((b) => a !== b && (a & b) === a));
      return [...largest.map((options) => values.map(() => options)), ...personal.values()];
    });
  }

  actions(round: Round, cast: Cast, values: readonly number[], wanted: readonly (number | undefined)[]): TurnAction[] {
    // The simplest lies come first.
    for (let width = 1; width <= this.params.n; width++) {
      for (const sent of this.sendings(round, values, cast.faulty.length, width)) {
        for (const menu of this.menus(round, sent)) {
          const gives = (view: View, at: number): boolean =>
            has(this.optionsOf(round, [view], values[at]), wanted[at]!);
          const views = wanted.map((next, at) => (next === undefined ? null : menu.find((view) => gives(view, at))));
          if (views.includes(undefined)) continue;
          return views.flatMap((view, at) =>
            view
              ? this.turns.action(
                  round,
                  cast.honest[at],
                  values[at],
                  this.heard(round, view, cast, values, at),
                  wanted[at]!,
                )
              : [],
          );
        }
      }
    }
    throw new Error('No views give what was offered');
  }

  private about(round: Round): Known {
    if (!this.known.has(round)) {
      const rules = round.contract.guarantees(this.params);
      if (!isCountable(rules)) throw new NotSymmetric();
      this.known.set(round, { rules, shapes: new Map(), results: new Map(), shared: new Map(), offers: new Map() });
    }
    return this.known.get(round)!;
  }

  /** What can be sent in one run: one multiset of lies or, where a process can show several faces, all of them. */
  private *sendings(round: Round, values: readonly number[], faults: number, width: number): Generator<Group[][]> {
    const { consistent, identical, allHonest, maxSize } = this.about(round).rules;
    const grouped = (lies: readonly number[]): Group[] => {
      const groups: Group[] = [];
      for (const [at, value] of [...values, ...lies].entries()) {
        const group = (groups[value] ??= { value, count: 0, missable: 0 });
        group.count++;
        if (!allHonest || at >= values.length) group.missable++;
      }
      return Object.values(groups);
    };
    // Where nothing is heard, one lie is as good as another.
    const items = maxSize === 0 ? [values[0]] : this.turns.liesBeside(values);
    const lies = multisets(items, faults, width, [...new Set(values)]);
    if (consistent || identical) for (const each of lies) yield [grouped(each)];
    else yield Array.from(lies, grouped);
  }

  private menus(round: Round, sent: readonly (readonly Group[])[]): Menu[] {
    const { rules, shapes } = this.about(round);
    const { n } = this.params;
    const menus = sent.flatMap((groups) => {
      const missable = groups.map((group) => Math.min(group.missable, n - rules.size));
      const shape = recall(shapes, `${missable}`, () => menusOf(rules, n, missable, this.tick));
      const views = shape.views.map((missing) => {
        const heard = groups.map(({ value, count }, at) =>
          count > missing[at] ? `${value}x${count - missing[at]} ` : '',
        );
        return { groups, missing, key: heard.join('') };
      });
      return shape.menus.map((menu) => menu.map((at) => views[at]));
    });
    return sent.length > 1 && menus.length > 0 ? [menus.flat()] : menus;
  }

  private optionsOf(round: Round, menu: Menu, own: number): Bits {
    const mustHearItself = this.about(round).rules.own;
    let options = 0n;
    for (const view of menu) {
      const at = mustHearItself ? view.groups.findIndex(({ value }) => value === own) : -1;
      if (at < 0 || view.missing[at] < view.groups[at].count) options |= this.resultsOf(round, view, own).options;
    }
    return options;
  }

  private resultsOf(round: Round, { groups, missing, key }: View, own: number): Results {
    const { results } = this.about(round);
    const run = (): Results => {
      this.tick();
      const heard = groups.flatMap(({ value, count }, at) => Array<number>(count - missing[at]).fill(value));
      const found = this.turns.results(round, 0, own, heard);
      if (found.usedNames) throw new NotSymmetric();
      return found;
    };
    const first = recall(results, key, run);
    return first.usedOwn ? recall(results, `${key}for ${own}`, run) : first;
  }

  /** The view by sender. In each group the faulty come last and, if it must hear itself, the process at `self` first. */
  private heard(
    round: Round,
    view: View,
    { honest, faulty }: Cast,
    values: readonly number[],
    self: number,
  ): Heard<number> {
    const heard = Array<number | null>(this.params.n).fill(null);
    const liars = [...faulty];
    for (const [at, { value, count }] of view.groups.entries()) {
      const senders = honest.filter((_, i) => values[i] === value);
      if (this.about(round).rules.own) senders.sort((p, q) => Number(q === honest[self]) - Number(p === honest[self]));
      senders.push(...liars.splice(0, count - senders.length));
      for (const sender of senders.slice(0, count - view.missing[at])) heard[sender] = value;
    }
    return heard;
  }
}
