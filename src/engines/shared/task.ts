// What every engine is asked, and what it answers. The folder holds what engines of several semantics use:
//
//   verdict.ts                     evidence into a verdict
//   graph, search, liveness        the explicit-state search, over any semantics that can number its states
//   store, visited, intern         its tables
//   sampling, attempts, walks      random runs: their number, their shrinking, and walks of a plain system
//   runs.ts                        replaying and shortening a run
//   deriver, side-conditions       building a derivation, which `proof/` then checks
//   refute, relaxations,           the search for the refutation of a side condition
//   rough-simplex
//   pacer.ts                       looking at the budget from a tight loop
import type { Budget } from '../../kernel/budget.js';
import type { Json } from '../../kernel/data.js';
import type { Part } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import type { Finding } from '../../kernel/verdict.js';

export type EngineName = 'auto' | 'explore' | 'prove' | 'simulate';
export type Reduction = 'auto' | 'symmetry' | 'none';

/** One check of one part. */
export interface Task {
  readonly params: Params;
  /** The part's properties to decide. */
  readonly properties: readonly string[];
  readonly engine: EngineName;
  readonly reduction: Reduction;
  readonly seed: number;
  /** How many random runs the engine `simulate` makes. */
  readonly runs?: number;
  /** Exactly these processes are faulty. By default, every allowed placement. */
  readonly faulty?: readonly number[];
  /** Exactly these inputs, one entry per process. A point is an array of exact numbers as strings. */
  readonly inputs?: readonly Json[];
  /** If some sizes of `params` are free, the condition on them. */
  readonly when?: string;
  /** A finding that has a derivation keeps it. */
  readonly saveProof?: boolean;
  readonly budget: Budget;
}

/**
 * Decides the task's properties, in any order. If it throws `OutOfBudget`, the findings that it has yielded stand and
 * the other properties are `inconclusive`. It throws `UsageError` if `task.engine` cannot check this kind of part.
 */
export type Checker<P extends Part = Part> = (part: P, task: Task) => AsyncIterable<Finding>;
