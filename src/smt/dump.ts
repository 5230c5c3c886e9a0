// `--dump-smt`: each query is saved with its answer, so that another solver can check it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Budget } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import { toStandardSmtLib, type Status } from './standard.js';
import type { Term } from './term.js';

/** Whether some values make all the assertions true. */
export interface Satisfiability {
  /** A few words on what is asked. It names the file under `--dump-smt`. */
  readonly label: string;
  readonly assertions: readonly Term[];
}

const LONGEST_LABEL = 80;
const SERIAL_DIGITS = 5;

/**
 * Saves a query under the next serial number, if `--dump-smt` was given. The answer may be Z3's, or
 * one that was found by other means: this neither starts Z3 nor counts as a query to it.
 */
export function dumpSettled({ label, assertions }: Satisfiability, status: Status, budget: Budget): void {
  const folder = budget.options.dumpSmt;
  if (folder === undefined) return;
  const serial = String(++budget.dumpedQueries).padStart(SERIAL_DIGITS, '0');
  const words = label.replace(/[^A-Za-z0-9]+/g, '-').slice(0, LONGEST_LABEL);
  const script = toStandardSmtLib(assertions, status);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${serial}-${words}.smt2`), script);
  } catch (error) {
    throw new UsageError(`Cannot write solver queries to ${folder} (${(error as NodeJS.ErrnoException).code}).`);
  }
}
