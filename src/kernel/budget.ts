import { setImmediate } from 'node:timers/promises';
import { OutOfBudget } from './errors.js';

export interface Stats {
  states: number;
  transitions: number;
  solverQueries: number;
  seconds: number;
}

export interface BudgetOptions {
  /** Seconds. */
  readonly timeout?: number;
  readonly maxStates?: number;
  /** Megabytes. */
  readonly maxMemory?: number;
  readonly signal?: AbortSignal;
  /** A folder that receives each solver query as SMT-LIB. */
  readonly dumpSmt?: string;
  readonly onProgress?: (stats: Stats) => void;
}

const PAUSE_EVERY_MS = 100;
const MEGABYTE = 2 ** 20;

/** The limits of one command, and the figures of its work so far. Engines add to the counters. */
export class Budget {
  states = 0;
  transitions = 0;
  solverQueries = 0;
  /** The files written under `--dump-smt`, with those of queries that were settled without the solver. */
  dumpedQueries = 0;
  private readonly started = performance.now();
  private paused = this.started;

  constructor(readonly options: BudgetOptions = {}) {}

  get stats(): Stats {
    const { states, transitions, solverQueries } = this;
    return { states, transitions, solverQueries, seconds: Math.round(performance.now() - this.started) / 1000 };
  }

  /** The figures that engines add to, so that other work can carry them on. */
  get counters(): Pick<Budget, 'states' | 'transitions' | 'solverQueries' | 'dumpedQueries'> {
    const { states, transitions, solverQueries, dumpedQueries } = this;
    return { states, transitions, solverQueries, dumpedQueries };
  }

  /** Whether the time is up, or the user has interrupted. */
  get isSpent(): boolean {
    return this.secondsLeft <= 0 || this.options.signal?.aborted === true;
  }

  get secondsLeft(): number {
    return (this.options.timeout ?? Infinity) - (performance.now() - this.started) / 1000;
  }

  /** Throws `OutOfBudget` if a limit is reached, or would be by allocating `moreBytes`. */
  enforce(moreBytes = 0): void {
    const { signal, timeout, maxStates, maxMemory } = this.options;
    if (signal?.aborted) throw new OutOfBudget('interrupted');
    if (this.secondsLeft <= 0) throw new OutOfBudget(`the limit of ${timeout} s was reached; try a larger --timeout`);
    if (maxStates !== undefined && this.states > maxStates) {
      throw new OutOfBudget(`the limit of ${maxStates} states was reached; try a larger --max-states`);
    }
    if (maxMemory !== undefined && process.memoryUsage.rss() + moreBytes > maxMemory * MEGABYTE) {
      throw new OutOfBudget(`the limit of ${maxMemory} MB was reached; try a larger --max-memory`);
    }
  }

  /** Await this often in a long computation. It enforces the limits, reports progress and lets Ctrl-C through. */
  async pause(): Promise<void> {
    if (performance.now() - this.paused >= PAUSE_EVERY_MS) {
      this.options.onProgress?.(this.stats);
      await setImmediate();
      this.paused = performance.now();
    }
    this.enforce();
  }
}
