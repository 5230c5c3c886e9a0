// Runs a rule's `upon`. What that gives is the rule's trigger, which is handed to `run` if the rule fires.
import { raise, unswallowed } from '../../guard/blame.js';
import { ModelError } from '../../guard/model-error.js';
import { seal } from '../../guard/seal.js';
import { ownCountsOf } from './formulas.js';
import { AskedInbox, type InboxQuestion } from './inbox.js';
import type { Instance } from './instance.js';
import type { NamedRule, Self } from './spec.js';

type Ask = (question: InboxQuestion) => unknown;

export const isTrigger = (result: unknown): boolean => result !== undefined && result !== null && result !== false;

/** Whether `upon` gives back the last of these answers, whatever it is. */
function passesOn(upon: (ask: Ask) => unknown, answers: readonly unknown[]): boolean {
  const marker = {};
  const left = answers.with(-1, marker);
  try {
    return unswallowed(() => upon(() => left.shift())) === marker;
  } catch {
    return false;
  }
}

/**
 * What a rule's `upon` gives, sealed, when it is tried for a tag or a process. A rule that passes on a message's value
 * would never fire for `false` or `null`, and half of a binary consensus would go unchecked. So that is refused.
 */
export function triggerOf(instance: Instance, rule: NamedRule, self: Self, tag: unknown, ask: Ask): unknown {
  const isFixed = rule.each !== undefined;
  const inboxOf = (asking: Ask): AskedInbox =>
    new AskedInbox(instance, asking, ownCountsOf(rule), isFixed ? tag : undefined, isFixed);
  const upon = (asking: Ask): unknown => rule.upon(inboxOf(asking), self, tag);
  const answers: unknown[] = [];
  let isOver = false;
  const recorded: Ask = (question) => {
    if (isOver) raise(`The inbox of the rule ${rule.name} is read after upon has returned.`);
    const answer = ask(question);
    answers.push(answer);
    return answer;
  };
  let result: unknown;
  try {
    result = seal(upon(recorded));
  } finally {
    isOver = true;
  }
  const mayBeAValue = (result === false || result === null) && answers.at(-1) === result;
  if (mayBeAValue && passesOn(upon, answers)) {
    const advice = 'wrap the value in a list to fire on it, or give undefined not to';
    throw new ModelError(
      `The rule ${rule.name} gives a message's value ${result}, which means "do not fire"; ${advice}.`,
    ).within(rule.upon);
  }
  return result;
}
