// Every layer runs a model's code through these, so that a mistake in it becomes a `ModelError` with its line.
//
// Helly finds some mistakes while the model's code is running, such as a call of `Math.random`, and that code may catch
// the error. So `raise` also records the mistake in the call that is under way, which throws it again when it returns.
import { IllegalRun, OutOfBudget, UsageError } from '../kernel/errors.js';
import { Unprovable } from './free-sizes.js';
import { ModelError } from './model-error.js';

/** One call of a model's code, with the first mistake that was raised during it. */
interface Call {
  mistake?: ModelError;
}

let innermost: Call | undefined;

/** Throws a `ModelError` that the model cannot swallow. */
export function raise(sentence: string, call = innermost): never {
  const mistake = new ModelError(sentence);
  if (call) call.mistake ??= mistake;
  throw mistake;
}

/** Runs a model's code, and throws the first mistake that was raised meanwhile. */
export function unswallowed<T>(code: () => T, call: Call = {}): T {
  const outer = innermost;
  innermost = call;
  try {
    const result = code();
    if (call.mistake) throw call.mistake;
    return result;
  } finally {
    innermost = outer;
  }
}

/** These errors mean the same whoever throws them, so they are not the model's mistakes. */
const PASSED_ON = [UsageError, OutOfBudget, IllegalRun, Unprovable];

/** How V8 words an attempt to change frozen data. */
const FROZEN_DATA = /read.only|not extensible|Cannot delete|only a getter/;

/** What to throw for an error that came out of `suspect`, a function of the model that the message calls `what`. */
export function blame(error: unknown, what: string, suspect?: unknown): unknown {
  if (error instanceof ModelError) return error.within(suspect);
  if (PASSED_ON.some((kind) => error instanceof kind)) return error;
  const message = (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
  const mutated = error instanceof TypeError && FROZEN_DATA.test(message);
  const sentence = `${what} ${mutated ? 'changes data that it may only read' : 'threw'}: ${message}.`;
  return new ModelError(sentence, { cause: error }).within(suspect);
}

/** Runs a model's code, and blames the model for what that throws, and for any mistake that it catches. */
export function blamed<T>(what: string, code: () => T, suspect?: unknown): T {
  try {
    return unswallowed(code);
  } catch (error) {
    throw blame(error, what, suspect);
  }
}

export const notDeterministic = (what: string, suspect?: unknown): ModelError =>
  new ModelError(`${what} is not deterministic: it gave two results for the same arguments.`).within(suspect);

/**
 * Runs a model's code, and raises a mistake if it calls `Math.random` or `Date.now`. Running it twice would miss a rare
 * branch on them.
 */
export function withoutChance<T>(what: string, code: () => T): T {
  const { random } = Math;
  const { now } = Date;
  const call: Call = {};
  Math.random = () => raise(`${what} is not deterministic: it calls Math.random.`, call);
  Date.now = () => raise(`${what} is not deterministic: it calls Date.now.`, call);
  try {
    return unswallowed(code, call);
  } finally {
    Math.random = random;
    Date.now = now;
  }
}
