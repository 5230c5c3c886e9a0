// Calls a function of a process: `start`, a rule's `upon` or its `run`. Most never look at anything opaque, so each is
// first run as it is, and may then be any JavaScript. One that does look is interpreted instead.
import type { Interpreter } from './interpreter.js';
import { Fields, Opaque, type Callable } from './opaque.js';

export type Call = (code: unknown, ...args: unknown[]) => unknown;

/** One run of code as it is. The model may catch what is thrown at it, so that is noted too. */
class DirectRun {
  isSpoilt = false;

  /** Any look into this object spoils the run. It stands for `this`, and for the fields that are not shown. */
  private readonly hidden: object = new Proxy({}, { get: () => this.spoil(), has: () => this.spoil() });

  readonly call: Call = (code, ...args) => (code as Callable).call(this.hidden, ...args.map((arg) => this.shown(arg)));

  private spoil(): never {
    this.isSpoilt = true;
    throw new Error('This code has to be interpreted.');
  }

  private shown(value: unknown): unknown {
    if (!(value instanceof Fields)) return value instanceof Opaque ? this.spoil() : value;
    const object: object = Object.create(this.hidden);
    for (const [name, get] of Object.entries(value.getters))
      Object.defineProperty(object, name, { enumerable: true, get: () => this.field(get()), set: value.setters[name] });
    return Object.freeze(object);
  }

  private field(value: unknown): unknown {
    if (typeof value !== 'function') return this.shown(value);
    return (...args: unknown[]): unknown => {
      // A filter is called once for each sender, so it could count them.
      if (args.some((arg) => typeof arg === 'function')) this.spoil();
      try {
        return this.shown(value(...args));
      } catch {
        // The interpreter meets the same error, and knows its line.
        return this.spoil();
      }
    };
  }
}

/** Runs `attempt`, which calls the model's code through its argument. It may be run twice. */
export function followed<T>(interpreter: Interpreter, attempt: (call: Call) => T): T {
  const direct = new DirectRun();
  try {
    const result = attempt(direct.call);
    if (!direct.isSpoilt) return result;
  } catch (error) {
    if (!direct.isSpoilt) throw error;
  }
  return attempt((code, ...args) => interpreter.call(code, args));
}
