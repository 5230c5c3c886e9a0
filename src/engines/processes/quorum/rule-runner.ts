// Runs the model's rules on given answers, in place of an inbox. This is the only file of quorum
// steps that calls a rule or a filter.
import { blame, blamed, unswallowed, withoutChance } from '../../../guard/blame.js';
import { equals, repeatable, sealedKey } from '../../../guard/seal.js';
import { capitalised } from '../../../kernel/words.js';
import { act, type Effect } from '../../../protocol/processes/act.js';
import { answerFrom, type InboxQuestion } from '../../../protocol/processes/inbox.js';
import type { Instance } from '../../../protocol/processes/instance.js';
import type { Self } from '../../../protocol/processes/spec.js';
import { isTrigger, triggerOf } from '../../../protocol/processes/trigger.js';
import type { Branch, InboxFilter } from './branch.js';
import { START, Unsuited } from './facts.js';

/** How far a rule gets on some answers: to another question, or to the result of its `upon`. */
interface Progress {
  readonly question?: InboxQuestion;
  readonly trigger?: unknown;
}

/** It is shown each filter that a running rule hands to the inbox, with the branch whose question that is. */
type FilterVisitor = (filter: InboxFilter, asker: Branch) => void;

/** It is thrown into a rule to stop it. */
const STOP = Symbol('stop');

const fromEmptyInbox = answerFrom([]);

export const filterOf = (question: InboxQuestion): InboxFilter | undefined =>
  question.kind === 'from' ? undefined : question.where;

/** A key of a question. Functions cannot be compared, so it says only whether there is a filter. */
export const questionKey = ({ where, ...rest }: InboxQuestion & { where?: unknown }): string =>
  sealedKey({ ...rest, filtered: Boolean(where) });

export class RuleRunner {
  constructor(private readonly instance: Instance) {}

  nameOf({ firing }: Branch): string {
    return firing.rule === START ? 'start' : `the rule ${this.instance.rules[firing.rule].name}`;
  }

  /** What `initial` and `start` do. */
  start({ id, input }: Self): Effect {
    const { instance } = this;
    const { initial } = instance.protocol;
    const state = initial ? repeatable('initial', () => initial({ id, input })) : undefined;
    return repeatable('start', () => act(instance, { id, input, state }, (me) => instance.protocol.start?.(me)));
  }

  /**
   * Gives a new branch its question. If it has none, this returns what the rule does, unless it is idle.
   * The rule is run twice, and must agree with itself. The second run also calls its filters on samples,
   * which shows most side effects early, and some that the audit would miss.
   */
  explore(branch: Branch): Effect | undefined {
    const { question, trigger } = this.replay(branch);
    branch.question = question;
    const again = this.replay(branch, (filter, { samples }) => {
      for (const sample of samples) if (sample) this.callFilter(branch, filter, ...sample);
    });
    if (question) return undefined;
    if (again.question || !equals(trigger, again.trigger)) throw this.notAFunctionOfAnswers(branch);
    if (!isTrigger(trigger)) return undefined;
    const { self, firing } = branch;
    const rule = this.instance.rules[firing.rule];
    return repeatable(capitalised(this.nameOf(branch)), () =>
      act(this.instance, self, (me) => rule.run(me, trigger, firing.tag)),
    );
  }

  callFilter(branch: Branch, filter: InboxFilter, value: unknown, from: number): boolean {
    try {
      return blamed('A filter', () => withoutChance('A filter', () => Boolean(filter(value, from))));
    } catch {
      throw this.unsuitedFilter(branch, 'asks the inbox or throws');
    }
  }

  unsuitedFilter(branch: Branch, fault: string): Unsuited {
    return new Unsuited(`a filter of ${this.nameOf(branch)} ${fault}`);
  }

  /**
   * Runs a rule's `upon` on a branch's answers, up to the first question that has none. The rule is stopped
   * by a throw, which it may catch. So the reason to stop is recorded first, and all that follows is ignored.
   */
  replay(branch: Branch, visitFilter?: FilterVisitor): Progress {
    const { instance } = this;
    const { self, firing, path } = branch;
    let answered = 0;
    let stopped: { question: InboxQuestion } | { error: unknown } | undefined;
    let isInFilter = false;

    const recordedAnswer = (question: InboxQuestion): unknown => {
      if (isInFilter) throw this.unsuitedFilter(branch, 'asks the inbox or throws');
      const asker = path[answered]?.parent ?? branch;
      const hasChanged = asker.question && questionKey(question) !== questionKey(asker.question);
      if (hasChanged) throw this.notAFunctionOfAnswers(branch);
      const filter = filterOf(question);
      isInFilter = true;
      if (filter) visitFilter?.(filter, asker);
      isInFilter = false;
      if (asker === branch) stopped ??= { question };
      return path[answered++]?.answer;
    };
    const ask = (question: InboxQuestion): unknown => {
      // The rule has caught the throw. Any answer lets it run to its end.
      if (stopped) return fromEmptyInbox(question);
      try {
        const answer = recordedAnswer(question);
        if (!stopped) return answer;
      } catch (error) {
        stopped ??= { error };
      }
      throw STOP;
    };

    const name = capitalised(this.nameOf(branch));
    const rule = instance.rules[firing.rule];
    let trigger: unknown;
    try {
      trigger = withoutChance(name, () => unswallowed(() => triggerOf(instance, rule, self, firing.tag, ask)));
    } catch (error) {
      if (!stopped) throw blame(error, name);
    }
    if (stopped && 'error' in stopped) throw stopped.error;
    if (!stopped && branch.question) throw this.notAFunctionOfAnswers(branch);
    return stopped ?? { trigger };
  }

  private notAFunctionOfAnswers(branch: Branch): Unsuited {
    return new Unsuited(`${this.nameOf(branch)} depends on more than the answers to its questions`);
  }
}
