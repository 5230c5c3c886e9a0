// Questions to Z3. The rest of Helly builds a query from the terms of `term.ts`, and calls `solve`.
//
//   smtlib.ts       prints a query in Z3's dialect of SMT-LIB, and reads the values in an answer
//   standard.ts     prints it without Z3's extensions, for other solvers
//   dump.ts         saves that form under `--dump-smt`
//   z3-process.ts   keeps Z3 in a child process, so that a query can be stopped by killing it
//   worker.ts       that process
//   z3-thread.ts    its thread, which calls Z3's WebAssembly build
//
// Anything but a clean `sat` or `unsat` is `unknown`, with a reason. A crash is never taken for an
// answer.
import { Rational } from '../exact/rational.js';
import type { Budget } from '../kernel/budget.js';
import { dumpSettled, type Satisfiability } from './dump.js';
import { readModel, toSmtLib, variableKey } from './smtlib.js';
import type { Term, Variable } from './term.js';
import { runZ3, SolverFailure } from './z3-process.js';

export interface Query extends Satisfiability {
  /**
   * Prefer an assignment in which this is large. Only a hint: it does not change `sat` or `unsat`.
   */
  readonly maximize?: Term;
  /** One of Z3's logics, where naming it picks a faster engine. */
  readonly logic?: 'QF_FD';
  /** A deadline for this query alone, after which the answer is `unknown`. */
  readonly seconds?: number;
}

/** Values that satisfy a query. A variable that the query leaves free is 0 or false. */
export interface Assignment {
  number(variable: Variable): Rational;
  truth(variable: Variable): boolean;
}

export type SolverAnswer =
  | ({ readonly status: 'sat' } & Assignment)
  | { readonly status: 'unsat' }
  | { readonly status: 'unknown'; readonly reason: string };

function interpret(reply: string, symbols: ReadonlyMap<string, string>): SolverAnswer {
  if (reply === 'unsat') return { status: 'unsat' };
  if (reply === 'unknown') return { status: 'unknown', reason: 'the solver gave up' };
  // Z3 carries on past an `(error ...)`, so a status that follows one is about some other formula.
  if (!reply.startsWith('sat\n') || reply.includes('(error')) {
    return { status: 'unknown', reason: `the solver failed: ${reply.split('\n')[0]}` };
  }
  const values = readModel(reply.slice('sat'.length));
  if ([...values.values()].includes(undefined))
    return { status: 'unknown', reason: 'the solver found irrational values' };
  const valueOf = (variable: Variable): unknown => values.get(symbols.get(variableKey(variable)) ?? '');
  return {
    status: 'sat',
    number: (variable) => (valueOf(variable) as Rational | undefined) ?? Rational.ZERO,
    truth: (variable) => valueOf(variable) === true,
  };
}

/**
 * Asks Z3, starting it on first use. Throws `OutOfBudget` if the command's budget runs out
 * meanwhile.
 */
export async function solve(query: Query, budget: Budget): Promise<SolverAnswer> {
  const { text: body, symbols } = toSmtLib(query.assertions, query.maximize);
  const text = query.logic ? `(set-logic ${query.logic})\n${body}` : body;
  budget.solverQueries++;
  let answer: SolverAnswer | undefined;
  try {
    answer = interpret(await runZ3(text, budget, query.seconds ?? Infinity), symbols);
    return answer;
  } catch (error) {
    if (error instanceof SolverFailure) return { status: 'unknown', reason: error.message };
    throw error;
  } finally {
    dumpSettled(query, answer?.status ?? 'unknown', budget);
  }
}
