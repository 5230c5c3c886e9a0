import { typesOf } from '../../../protocol/processes/instance.js';
import type { Moves, Option, Shared } from './moves.js';

/**
 * Partial-order reduction. A thread's steps may be the only ones explored if it has to take one, no message that could
 * add to them can still be sent, and nothing else can tell that it went first. Other threads only gain by its messages.
 */
export class Persistence {
  private state!: Int32Array;
  private eligible!: (rule: number) => boolean;
  private readonly closed = new Map<string, boolean>();

  constructor(
    private readonly shared: Shared,
    private readonly moves: Moves,
  ) {}

  open(state: Int32Array, eligible: (rule: number) => boolean): void {
    this.state = state;
    this.eligible = eligible;
    this.closed.clear();
  }

  /** Whether the thread whose firings were listed last can never get others. */
  isSettled(at: number): boolean {
    const { trees, context } = this.shared;
    for (const topic of this.moves.walker.asked) if (!this.isClosed(trees.topics.items[topic].type)) return false;
    return this.moves.threads[at].rules.every((rule) =>
      typesOf(context.instance.rules[rule]).every((type) => this.isClosed(type)),
    );
  }

  /** Whether a service could tell that one of these steps has been taken. */
  tellsService(options: readonly Option[]): boolean {
    const { cells, context } = this.shared;
    if (context.instance.services.every((type) => this.isClosed(type))) return false;
    return options.some(({ next }) => cells.get(next).sent.some(({ type }) => context.instance.serviceReads.has(type)));
  }

  /** Whether no more messages of a type can be sent before the next tick. */
  isClosed(type: string): boolean {
    let closed = this.closed.get(type);
    if (closed === undefined)
      this.closed.set(type, (closed = !this.moves.threads.some((_, at) => this.maySend(at, type))));
    return closed;
  }

  private maySend(at: number, type: string): boolean {
    const { moves, shared } = this;
    const { instance } = shared.context;
    const thread = moves.threads[at];
    const cell = this.state[at];
    if (thread.kind === 'service') return thread.type === type && moves.unanswered(thread, cell).length > 0;
    if (thread.kind === 'liar')
      return thread.type === type && !moves.settlesAtStart(thread) && moves.broadcasts(at, cell).length > 0;
    const senders = shared.trees.facts.senders.get(type)!;
    for (const rule of thread.rules) {
      if (!senders.has(rule) || !this.eligible(rule)) continue;
      const { each, perProcess } = instance.rules[rule];
      let left = each !== undefined ? Infinity : perProcess ? instance.n : 1;
      for (const firing of shared.cells.get(cell).fired) if (firing.rule === rule) left--;
      if (left > 0) return true;
    }
    return false;
  }
}
