import { range } from '../../../exact/combinatorics.js';
import { ModelError } from '../../../kernel/errors.js';
import { act, type Effect } from '../../../protocol/processes/act.js';
import type { Question, Topic } from '../../../protocol/processes/inbox.js';
import type { Firing } from '../../../protocol/processes/react.js';
import { repeatable, seal, sealedKey } from '../../../protocol/processes/seal.js';
import type { Self } from '../../../protocol/processes/spec.js';
import { isTrigger, triggerOf } from '../../../protocol/processes/trigger.js';
import { cached, Interner, Table } from '../intern.js';
import { sendsKey, type Context } from '../processes/context.js';
import { FalseSymmetry, UntestableSymmetry } from '../processes/group.js';
import type { Renaming } from '../processes/renaming.js';
import { Facts, START } from './facts.js';

export const IDLE = -1;

/** A rule at one process, after some answers to its questions. It has a next question or an outcome. */
export class Branch {
  question?: Question;
  topic = -1;
  /** The number of a deed, or `IDLE`. */
  outcome = IDLE;
  /** By a number that the walk gives each answer. */
  readonly shortcuts = new Map<number, Branch>();
  readonly children = new Map<string, Branch>();
  /** Whether the question's filter passes a value from a sender. */
  passes?: Table;
  /** A value and a sender that the filter has failed, and a pair that it has passed. */
  readonly samples: (readonly [unknown, number] | undefined)[] = [];
  /** The question as the rule asks it once its earlier filters have been called. */
  again?: Question;
  /** The same branch under each generator of the symmetry. */
  readonly images: Branch[] = [];

  constructor(
    readonly self: Self,
    readonly firing: Firing,
    readonly parent?: Branch,
    readonly answer?: unknown,
  ) {}

  /** The branches from the root's child to this one. */
  get line(): Branch[] {
    return this.parent ? [...this.parent.line, this] : [];
  }
}

/** A rule's firing, and what it did. */
export interface Deed extends Effect {
  readonly firing: Firing;
}

const ASKED = Symbol('asked');

const filterOf = (question?: Question): ((value: unknown, from: number) => boolean) | undefined =>
  question?.kind === 'from' ? undefined : question?.where;

const signature = ({ where, ...rest }: Question & { where?: unknown }): string =>
  sealedKey({ ...rest, filtered: Boolean(where) });

/**
 * Each rule as a decision tree, grown on demand by running the rule on the answers so far. Walking a tree is integer
 * work, so the model's code runs once for each branch. Each branch is compared with all its renamings.
 */
export class Trees {
  readonly facts: Facts;
  readonly topics = new Interner<Omit<Topic, 'heard'>>();
  readonly values = new Interner<unknown>();
  readonly deeds = new Interner<Deed>();
  private readonly roots = new Map<string, Branch>();
  private readonly untested: (() => void)[] = [];

  constructor(private readonly context: Context) {
    this.facts = new Facts(context);
  }

  value(value: unknown): number {
    const known = this.values.items.length;
    const id = this.values.id(value);
    if (id === known) this.facts.noteData(value);
    return id;
  }

  topic(type: string, tag: unknown): number {
    this.facts.noteData(tag);
    return this.topics.id(seal({ type, tag }));
  }

  root(self: Self, firing: Firing): Branch {
    return this.tested(this.rootOf(self, firing));
  }

  child(parent: Branch, shortcut: number, answer: unknown): Branch {
    const child = this.tested(this.childOf(parent, answer));
    parent.shortcuts.set(shortcut, child);
    return child;
  }

  passes(branch: Branch, value: number, from: number): boolean {
    const known = branch.passes!.get(value * this.context.instance.n + from);
    return known >= 0 ? known === 1 : this.tested(this.filter(branch, value, from));
  }

  private tested<T>(result: T): T {
    for (let test; (test = this.untested.pop()); this.context.pacer.enforce()) test();
    return result;
  }

  private rootOf(self: Self, firing: Firing): Branch {
    return cached(this.roots, sealedKey([self, firing]), () => this.grown(new Branch(seal(self), seal(firing))));
  }

  private childOf(parent: Branch, answer: unknown): Branch {
    return cached(parent.children, sealedKey(answer), () =>
      this.grown(new Branch(parent.self, parent.firing, parent, seal(answer))),
    );
  }

  private filter(branch: Branch, value: number, from: number): boolean {
    const { instance, group } = this.context;
    const at = value * instance.n + from;
    if (branch.passes!.get(at) >= 0) return branch.passes!.get(at) === 1;
    const data = this.values.items[value];
    const questions = [branch.again, branch.question];
    const result = repeatable(this.nameOf(branch), () => Boolean(filterOf(questions.pop())!(data, from)));
    branch.samples[Number(result)] = [data, from];
    branch.passes!.set(at, result ? 1 : 0);
    this.untested.push(() => {
      if (this.facts.anonymous && range(instance.n).some((q) => this.filter(branch, value, q) !== result))
        this.facts.name();
      group.generators.forEach((renaming, g) => {
        const image = this.filter(this.image(branch, g), this.value(seal(renaming.data(data))), renaming.process(from));
        if (image !== result) throw this.asymmetry(renaming, branch);
      });
    });
    return result;
  }

  private nameOf({ firing }: Branch): string {
    return firing.rule === START ? 'start' : `The rule ${this.context.instance.rules[firing.rule].name}`;
  }

  private asymmetry(renaming: Renaming, branch: Branch): Error {
    return new FalseSymmetry(
      renaming,
      `what ${this.nameOf(branch).replace('The', 'the')} does at process ${branch.self.id}`,
    );
  }

  private grown(branch: Branch): Branch {
    const effect = branch.firing.rule === START ? this.started(branch.self) : this.asked(branch);
    if (effect) {
      this.facts.noteEffect(branch.firing.rule, effect);
      branch.outcome = this.deeds.id(seal({ ...effect, firing: branch.firing }));
    }
    this.untested.push(() => this.context.group.generators.forEach((_, g) => this.image(branch, g)));
    return branch;
  }

  private started({ id, input }: Self): Effect {
    const { instance } = this.context;
    const state = repeatable('initial', () => instance.protocol.initial?.({ id, input }));
    return repeatable('start', () => act(instance, { id, input, state }, (me) => instance.protocol.start?.(me)));
  }

  /**
   * Runs a rule up to its first question that has no answer yet, or else to its end. A tree calls filters apart from their
   * rule, which is right only if they have no effect on it. So the second of the two runs calls them, and must agree.
   */
  private asked(branch: Branch): Effect | undefined {
    const { instance } = this.context;
    const { self, firing, line } = branch;
    const rule = instance.rules[firing.rule];
    const what = this.nameOf(branch);
    let runs = 0;
    const { trigger } = repeatable(what, () => {
      const field = runs++ === 0 ? 'question' : 'again';
      let at = 0;
      const ask = (question: Question): unknown => {
        if (at === line.length) throw ((branch[field] = question), ASKED);
        const { question: expected, samples } = line[at].parent!;
        if (signature(question) !== signature(expected!)) {
          throw new ModelError(
            `${what} is not deterministic: it asked two different questions after the same answers.`,
          );
        }
        if (field === 'again') for (const sample of samples) if (sample) filterOf(question)!(...sample);
        return line[at++].answer;
      };
      try {
        return { trigger: triggerOf(instance, rule, self, firing.tag, ask) };
      } catch (thrown) {
        if (thrown !== ASKED) throw thrown;
        return { question: signature(branch[field]!) };
      }
    });
    const { question } = branch;
    if (question) {
      branch.topic = this.topic(question.type, question.tag);
      if (filterOf(question)) branch.passes = new Table();
      this.facts.noteQuestion(question);
    }
    if (question || !isTrigger(trigger)) return undefined;
    return repeatable(what, () => act(instance, self, (me) => rule.run(me, trigger, firing.tag)));
  }

  private image(branch: Branch, g: number): Branch {
    if (branch.images[g]) return branch.images[g];
    const renaming = this.context.group.generators[g];
    const { self, firing, parent, answer, question } = branch;
    const image = parent
      ? this.childOf(this.image(parent, g), renaming.data(answer))
      : this.rootOf(
          { ...renaming.data(self), id: renaming.process(self.id) },
          firing.rule === START ? firing : renaming.firing(firing),
        );
    if (question && image.question) {
      const sender = question.kind === 'from' && { sender: renaming.process(question.sender) };
      const renamed = { ...question, ...sender, tag: renaming.tag(question.type, question.tag) };
      if (signature(renamed) !== signature(image.question)) throw new UntestableSymmetry();
    } else if (question || image.question) throw new UntestableSymmetry();
    else if (this.outcomeKey(branch, renaming) !== this.outcomeKey(image)) throw this.asymmetry(renaming, branch);
    return (branch.images[g] = image);
  }

  private outcomeKey({ outcome }: Branch, renaming?: Renaming): string {
    if (outcome === IDLE) return '';
    const { state, output, sends } = this.deeds.items[outcome];
    const sent = sendsKey(this.context.instance, renaming ? sends.map((send) => renaming.send(send)) : sends);
    return sent + sealedKey(renaming?.data({ state, output }) ?? { state, output });
  }
}
