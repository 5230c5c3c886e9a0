// How the files in `papers/` write a claim down.
import type { Answer, Probe } from './probes/probe.js';

export type Row = {
  /** Where the paper has it, such as `Lemmas 4.11 and 4.12`. A word after `/` tells apart rows about one place. */
  readonly at: string;
  readonly statement: string;
  /** What the check leaves out, what went wrong, or why there is no check. */
  readonly note?: string;
} & (
  | {
      readonly probe: Probe;
      /** What the probe must say if the paper is right. */
      readonly expected: Answer;
      /** What it is known to say. */
      readonly recorded: Answer;
    }
  | { readonly probe?: undefined; readonly recorded: 'cited' | 'unchecked' }
);

export interface Paper {
  /** The start of its rows' ids. */
  readonly id: string;
  readonly authors: string;
  readonly topic: string;
  readonly rows: readonly Row[];
}

const checked =
  (expected: Answer, recorded = expected) =>
  (at: string, statement: string, probe: Probe, note?: string): Row => ({
    at,
    statement,
    probe,
    expected,
    recorded,
    note,
  });

export const proved = checked('proved');
/** The paper itself says that this goes wrong. */
export const violated = checked('violated');
export const impossible = checked('impossible');
export const holds = checked('holds');
export const fails = checked('fails');
/** The paper says that this is correct, and there is a counterexample. */
export const contradicted = checked('proved', 'violated');
/** The paper says that this is impossible, and the search finds no argument for it. */
export const underived = checked('impossible', 'no-obstruction');

/** A result that the paper takes from elsewhere. */
export const cited = (at: string, statement: string, note: string): Row => ({ at, statement, recorded: 'cited', note });

export const unchecked = (at: string, statement: string, note: string): Row => ({
  at,
  statement,
  recorded: 'unchecked',
  note,
});

/** A lemma about the inner workings of a proof, whose conclusion is checked in another way. */
export const step = (at: string, statement: string, conclusion: string): Row =>
  unchecked(at, statement, `A step towards ${conclusion}, which is checked without it.`);
