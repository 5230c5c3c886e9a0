// A model as threshold automata (Konnov, Veith and Widder, 2014): where a process can be, and which thresholds let it
// move on. Each rule fires once, so an automaton has no cycle.
//
// The automata allow more than the model does. A move needs only the thresholds that its rule found reached, and not
// that others were missed, nor that no earlier rule could fire. And rules that share no state, output or topic are in
// separate automata, which run side by side, so that their locations add up and do not multiply.
import { Unprovable } from '../../guard/free-sizes.js';
import { sealedKey } from '../../guard/seal.js';
import { cached } from '../../kernel/memo.js';
import type { Effect } from '../../protocol/processes/act.js';
import { typesOf } from '../../protocol/processes/instance.js';
import type { NamedRule } from '../../protocol/processes/spec.js';
import type { Path } from './paths.js';
import { inputsOf, liesOf, ProcessCode, type Reading, type Threshold } from './process.js';
import { topicOf, type Role, type Topic } from './vocabulary.js';

export interface Sent {
  readonly topic: Topic;
  readonly value: unknown;
}

export interface Location {
  readonly state: unknown;
  readonly output: unknown;
  /** What the process has broadcast on the automaton's topics. */
  readonly sent: readonly Sent[];
  /** For each rule that has yet to fire, the ways in which it does not. */
  readonly waits: Path<Threshold, unknown>[][];
}

export interface Move {
  /** It is unique among all automata. */
  readonly id: number;
  readonly rule: NamedRule;
  readonly from: Location;
  readonly to: Location;
  readonly needs: readonly Threshold[];
}

/** The first location is the initial one. A move comes after all that lead to its source. */
export interface Automaton {
  readonly locations: readonly Location[];
  readonly moves: readonly Move[];
}

/** The processes that have one role and one input, and are all honest or all faulty. */
export interface Group {
  readonly id: number;
  readonly role: Role;
  readonly isHonest: boolean;
  readonly input: unknown;
  /** What each sends at the start or, if they are Byzantine, may send at any time. */
  readonly sent: readonly Sent[];
  /** The first has their state and their output. Byzantine processes have none. */
  readonly automata: readonly Automaton[];
}

/** A rule, for one tag if it has `each`. */
interface Firing {
  readonly rule: NamedRule;
  readonly tag: unknown;
}

const MOST_LOCATIONS = 300;

/** Stands for the state and the output, among the topics that an automaton uses. */
const VISIBLE = 'visible';

const sentIn = ({ sends }: Effect): Sent[] =>
  sends.map(({ type, tag, value }) => ({ topic: topicOf(type, tag), value }));

const reachedIn = ({ answers }: Path<Threshold, unknown>): Threshold[] =>
  answers.filter(({ answer }) => answer).map(({ question }) => question);

class Builder {
  private moveCount = 0;

  constructor(private readonly reading: Reading) {}

  groups(): Group[] {
    const { instance, vocabulary } = this.reading;
    for (const type of instance.types) for (const p of instance.type(type).senders || []) vocabulary.name(p);
    const lies = (instance.hasLiars ? liesOf(this.reading) : []).flatMap(({ topic, values }) =>
      values.map((value) => ({ topic, value })),
    );
    this.learn(lies);
    const groups = vocabulary.roles.flatMap((role) => [
      ...this.running(role, true),
      ...(instance.byzantine
        ? [{ role, isHonest: false, input: null, sent: lies, automata: [] }]
        : this.running(role, false)),
    ]);
    return groups.map((group, id) => ({ ...group, id }));
  }

  private learn(sent: readonly Sent[]): void {
    for (const { topic, value } of sent) this.reading.vocabulary.add(topic, value);
  }

  private running(role: Role, isHonest: boolean): Omit<Group, 'id'>[] {
    return inputsOf(this.reading, role, !isHonest).map((input) => {
      const code = new ProcessCode(this.reading, role, input);
      const start = code.start();
      this.learn(sentIn(start));
      return { role, isHonest, input, sent: sentIn(start), automata: this.automata(code, start) };
    });
  }

  /** Starts with an automaton for each firing, and joins two for as long as they use something in common. */
  private automata(code: ProcessCode, start: Effect): Automaton[] {
    const { instance, vocabulary } = this.reading;
    const firings = instance.rules.flatMap((rule) =>
      (rule.each === undefined ? [undefined] : vocabulary.tagsOf(typesOf(rule))).map((tag) => ({ rule, tag })),
    );
    const built = (own: Firing[]): { firings: Firing[]; automaton: Automaton; uses: Set<string> } => {
      const uses = new Set<string>();
      return { firings: own, automaton: this.automaton(code, start, own, uses), uses };
    };
    const parts = [[], ...firings.map((firing) => [firing])].map(built);
    for (;;) {
      parts[0].uses.add(VISIBLE);
      const partnerOf = (at: number): number =>
        parts.findIndex(({ uses }, other) => other > at && [...uses].some((each) => parts[at].uses.has(each)));
      const at = parts.findIndex((_, each) => partnerOf(each) >= 0);
      if (at < 0) return parts.map(({ automaton }) => automaton);
      const [partner] = parts.splice(partnerOf(at), 1);
      parts[at] = built([...parts[at].firings, ...partner.firings]);
    }
  }

  /** Breadth first, so that locations come in the order of how many rules have fired. Adds to `uses`. */
  private automaton(code: ProcessCode, start: Effect, firings: readonly Firing[], uses: Set<string>): Automaton {
    const found = new Map<string, Location & { fired: readonly number[] }>();
    const locationOf = (fired: number[], state: unknown, output: unknown, sent: Sent[]): Location => {
      const key = sealedKey([fired, state, output, new Set(sent.map(({ topic, value }) => [topic.key, value]))]);
      return cached(found, key, () => ({ fired, state, output, sent, waits: [] }));
    };
    locationOf([], start.state, start.output, []);
    const moves: Move[] = [];
    const known = new Map<string, Path<Threshold, Effect | undefined>[]>();
    for (const from of found.values()) {
      if (found.size > MOST_LOCATIONS) throw new Unprovable(`a process has more than ${MOST_LOCATIONS} local states`);
      for (const [at, { rule, tag }] of firings.entries()) {
        if (from.fired.includes(at)) continue;
        const paths = cached(known, sealedKey([at, from.state]), () => code.attempts(rule, tag, from.state));
        from.waits.push(paths.filter(({ result }) => !result));
        if (code.stateful.has(rule)) uses.add(VISIBLE);
        for (const path of paths) {
          if (!path.result) continue;
          const { state, output } = path.result;
          const sent = sentIn(path.result);
          this.learn(sent);
          for (const { topic } of sent) uses.add(topic.key);
          if (output !== undefined) uses.add(VISIBLE);
          const to = locationOf([...from.fired, at].sort(), state, from.output ?? output, [...from.sent, ...sent]);
          moves.push({ id: this.moveCount++, rule, from, to, needs: reachedIn(path) });
        }
      }
    }
    return { locations: [...found.values()], moves };
  }
}

/** The groups of a model's processes. They are complete only if this added nothing to the reading's vocabulary. */
export const groupsOf = (reading: Reading): Group[] => new Builder(reading).groups();
