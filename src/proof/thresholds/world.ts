// What a property sees, for all sizes. A list with an entry for each process has only a few different entries, each an
// unknown number of times. So `every` asks whether those that fail are absent, and a length is a sum of unknowns.
import { applied, constant, holdsAt, named, namesIn, numberIn } from '../../exact/formula.js';
import type { Condition, Formula, Operator, Relation } from '../../exact/formula.js';
import { showCondition } from '../../exact/show-formula.js';
import { Unprovable } from '../../guard/free-sizes.js';
import { compareData, sealedKey } from '../../guard/seal.js';
import { cached } from '../../kernel/memo.js';
import { observation } from '../../protocol/processes/system.js';
import type { Group } from './automaton.js';
import { isSome, NOW, occupancy, sizeOf, sum, ZERO } from './counters.js';
import { aware, Fields, Opaque, primitive, same, truth, Unfollowed, type Returned } from './opaque.js';
import type { Decide } from './paths.js';
import type { Reading } from './process.js';
import { AnonymousId, wholeFormula } from './vocabulary.js';

/** The unknowns for the clocks. `SINCE_OUTPUT` is -1 for `null`. */
export const [TIME, SINCE_OUTPUT] = ['time', 'sinceOutput'];

/** Processes that look alike to a property. */
export interface Cohort {
  readonly group: Group;
  readonly output: unknown;
  readonly observed: unknown;
  readonly count: Formula;
}

export function cohortsOf({ instance }: Reading, groups: readonly Group[]): Cohort[] {
  return groups.flatMap((group) => {
    const [visible] = group.automata;
    if (!visible) return [{ group, output: null, observed: null, count: sizeOf(group) }];
    const cohorts = new Map<string, Cohort>();
    for (const location of visible.locations) {
      const output = location.output ?? null;
      const observed = group.isHonest ? observation(instance, location.state) : null;
      const key = sealedKey([output, observed]);
      const count = sum([cohorts.get(key)?.count ?? ZERO, occupancy(group, visible, location, NOW)]);
      cohorts.set(key, { group, output, observed, count });
    }
    return [...cohorts.values()];
  });
}

/** One evaluation of a property. */
class Evaluation {
  constructor(
    readonly reading: Reading,
    private readonly decide: Decide<Condition>,
  ) {}

  holds(condition: Condition): boolean {
    return namesIn(condition).length === 0 ? holdsAt(condition, {}) : this.decide(showCondition(condition), condition);
  }

  hasAny(entries: readonly { readonly count: Formula }[]): boolean {
    return this.holds(isSome(sum(entries.map(({ count }) => count))));
  }

  number(formula: Formula): number | Amount {
    const value = numberIn(formula);
    return value ? Number(value.num) : new Amount(this, formula);
  }
}

/** A whole number that depends on the run or on the sizes. */
class Amount extends Opaque {
  readonly what = 'a number that depends on the sizes';
  override readonly advice = "only add, subtract, multiply and compare it, with whole numbers or world.count('f')";

  constructor(
    private readonly evaluation: Evaluation,
    private readonly formula: Formula,
  ) {
    super();
  }

  override compare(op: Relation, other: unknown): boolean {
    return this.evaluation.holds({ op, left: this.formula, right: this.formulaOf(other, 'compares') });
  }

  override compute(operator: string, ...sides: unknown[]): unknown {
    if (!'+-*'.includes(operator)) this.refuse('divides');
    const args = sides.map((side) => this.formulaOf(side, 'computes with'));
    return this.evaluation.number(applied(operator as Operator, args));
  }

  override isTruthy(): boolean {
    return !this.compare('=', 0);
  }

  private formulaOf(value: unknown, verb: string): Formula {
    if (value instanceof Amount) return value.formula;
    return Number.isSafeInteger(value) ? constant(value as number) : this.refuse(verb);
  }
}

class Position extends Opaque {
  readonly what = 'a position in a list of processes';
}

interface Entry {
  readonly value: unknown;
  readonly count: Formula;
  /** In a list by process, its position. */
  readonly process?: number | AnonymousId;
}

/**
 * `sorted`: the copies of each entry stand together, in the order of the entries. `by process`: an entry is at its
 * process's number. `processes`: the entries are whole cohorts, by their numbers. Of `other` lists no order is known.
 */
type Shape = 'sorted' | 'by process' | 'processes' | 'other';

/** A list in which each entry occurs an unknown number of times, perhaps 0. */
class Bag extends Opaque {
  readonly what = 'a list of processes or of their values';
  override readonly advice = 'use its length, every, some, includes, filter or map, or make a Set of it';

  constructor(
    private readonly evaluation: Evaluation,
    private readonly entries: readonly Entry[],
    private readonly shape: Shape,
  ) {
    super();
  }

  override field(key: unknown): unknown {
    const { evaluation, entries, shape } = this;
    if (key === 'length') return evaluation.number(sum(entries.map(({ count }) => count)));
    if (key === 0 && shape === 'sorted') return this.firstOf(entries);
    if (shape === 'by process' && (typeof key === 'number' || key instanceof AnonymousId)) return this.entryOf(key);
    const methods: Record<string, (argument: unknown) => unknown> = {
      every: (test) => !evaluation.hasAny(this.where(test, false)),
      some: (test) => evaluation.hasAny(this.where(test, true)),
      includes: (item) => this.includes(item),
      filter: (test) => new Bag(evaluation, this.where(test, true), shape === 'by process' ? 'other' : shape),
      map: (change) => {
        const changed = this.results(change, (value) => value).map(([entry, value]) => ({ ...entry, value }));
        return new Bag(evaluation, changed, shape === 'processes' ? 'other' : shape);
      },
    };
    if (shape === 'sorted') methods.find = (test) => this.firstOf(this.where(test, true));
    if (typeof key !== 'string' || !Object.hasOwn(methods, key)) return super.field(key);
    return aware((...args: unknown[]) => (args.length === 1 ? methods[key](args[0]) : super.field(key)));
  }

  override isTruthy(): boolean {
    return true;
  }

  override toList(): Bag {
    return this;
  }

  /** Which turn is the first to return is not known, so all must return the same. */
  override loop(turn: (item: unknown) => Returned | undefined): Returned | undefined {
    const results = this.results(aware(turn), (result) => result as Returned | undefined);
    const returning = results.filter(([, returned]) => returned);
    const values = new Set(returning.map(([, returned]) => primitive(returned!.value)));
    if (values.size > 1) this.refuse('returns different values from a loop over');
    return this.evaluation.hasAny(returning.map(([entry]) => entry)) ? returning[0][1] : undefined;
  }

  override toSet(): unknown {
    const byValue = new Map<unknown, Entry[]>();
    for (const entry of this.entries) cached(byValue, primitive(entry.value), () => []).push(entry);
    const present = [...byValue].filter(([, entries]) => this.evaluation.hasAny(entries)).map(([value]) => value);
    if (present.length <= 1) return new Set(present);
    const entries = present.map((value) => ({ value, count: constant(1) }));
    return new UnorderedSet(new Bag(this.evaluation, entries, 'other'));
  }

  private firstOf(entries: readonly Entry[]): unknown {
    return entries.find((entry) => this.evaluation.hasAny([entry]))?.value;
  }

  private entryOf(p: number | AnonymousId): unknown {
    if (typeof p === 'number') this.evaluation.reading.vocabulary.name(p);
    const own = this.entries.filter(({ process }) => process === p);
    return typeof p === 'number' ? this.firstOf(own) : (own[0] ?? this.refuse('indexes')).value;
  }

  private includes(item: unknown): boolean {
    // A whole cohort has each of its members. Unlike `===`, `includes` finds NaN.
    const isOwn = this.shape === 'processes' || Number.isNaN(item);
    const isItem = ({ value }: Entry): boolean => (isOwn && Object.is(value, item)) || same(value, item);
    return this.evaluation.hasAny(this.entries.filter(isItem));
  }

  private where(test: unknown, wanted: boolean): Entry[] {
    return this.results(test, truth).flatMap(([entry, passes]) => (passes === wanted ? [entry] : []));
  }

  /** A callback's result for each entry. It may throw for one that is absent. */
  private results<R>(callback: unknown, read: (result: unknown) => R): [Entry, R][] {
    const { evaluation, shape } = this;
    return this.entries.flatMap((entry): [Entry, R][] => {
      const position = shape === 'by process' ? entry.process : new Position();
      try {
        return [[entry, read(evaluation.reading.interpreter.call(callback, [entry.value, position, this]))]];
      } catch (error) {
        if (isRefusal(error) || evaluation.hasAny([entry])) throw error;
        return [];
      }
    });
  }
}

/** A set whose members are known, but not their order. */
class UnorderedSet extends Opaque {
  readonly what = "a set of processes' values";

  constructor(private readonly members: Bag) {
    super();
  }

  override field(key: unknown): unknown {
    if (key === 'size') return this.members.field('length');
    return key === 'has' ? this.members.field('includes') : super.field(key);
  }

  override toList(): Bag {
    return this.members;
  }

  override loop(turn: (item: unknown) => Returned | undefined): Returned | undefined {
    return this.members.loop(turn);
  }
}

export const isRefusal = (error: unknown): boolean => error instanceof Unprovable || error instanceof Unfollowed;

/** The world of one evaluation, whose questions go to `decide`. */
export function worldOf(
  reading: Reading,
  cohorts: readonly Cohort[],
  quiet: boolean,
  decide: Decide<Condition>,
): Fields {
  const { instance, vocabulary, sizes } = reading;
  const evaluation = new Evaluation(reading, decide);
  const members = cohorts.map((cohort, at) => ({ ...cohort, process: vocabulary.idOf(cohort.group.role, at) }));
  type Member = (typeof members)[number];
  const honest = members.filter(({ group }) => group.isHonest);
  const bagOf = (some: Member[], valueOf: (member: Member) => unknown, shape: Shape): Bag =>
    new Bag(
      evaluation,
      some.map((each) => ({ ...each, value: valueOf(each) })),
      shape,
    );
  const anonymous = (valueOf: (member: Member) => unknown): Bag => {
    const values = new Map(honest.map(valueOf).map((value) => [sealedKey(value), value]));
    const countOf = (key: string): Formula =>
      sum(honest.filter((each) => sealedKey(valueOf(each)) === key).map(({ count }) => count));
    const entries = [...values]
      .filter(([, value]) => value !== null)
      .map(([key, value]) => ({ value, count: countOf(key) }));
    return new Bag(
      evaluation,
      entries.sort((a, b) => compareData(a.value, b.value)),
      'sorted',
    );
  };
  const clock = (name: string): Amount => {
    if (instance.timed) return new Amount(evaluation, named(name));
    throw new Unfollowed('it reads the time in a network that has none', 'state deadlines under sync alone');
  };
  return new Fields('the world', {
    honest: () => bagOf(honest, ({ process }) => process, 'processes'),
    faulty: () =>
      bagOf(
        members.filter(({ group }) => !group.isHonest),
        ({ process }) => process,
        'processes',
      ),
    inputs: () => bagOf(members, ({ group }) => group.input, 'by process'),
    outputs: () => bagOf(members, ({ output }) => output, 'by process'),
    observed: () => {
      if (!instance.protocol.observe) throw new Unfollowed('it reads `observed`, but the protocol has no `observe`');
      return bagOf(members, ({ observed }) => observed, 'by process');
    },
    honestInputs: () => anonymous(({ group }) => group.input),
    honestOutputs: () => anonymous(({ output }) => output),
    done: () => !evaluation.hasAny(honest.filter(({ output }) => output === null)),
    quiet: () => quiet,
    time: () => clock(TIME),
    sinceOutput: () => (clock(SINCE_OUTPUT).compare('>=', 0) ? clock(SINCE_OUTPUT) : null),
    count: () => aware((count: unknown) => evaluation.number(wholeFormula(count, sizes))),
  });
}
