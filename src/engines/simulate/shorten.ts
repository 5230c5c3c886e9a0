import type { Budget } from '../../kernel/budget.js';
import { IllegalRun } from '../../kernel/errors.js';
import type { Part } from '../../kernel/model.js';
import type { Finding, Run } from '../../kernel/verdict.js';
import { counted } from '../../kernel/words.js';
import { execute } from '../../trace/execute.js';

/** How many steps may be replayed to shorten one run. */
const MOST_STEPS = 150_000;

export function isCounterexample(part: Part, property: string, run: Run): boolean {
  try {
    execute(part, run.inputs.length, property, run);
    return true;
  } catch (error) {
    if (error instanceof IllegalRun) return false;
    throw error;
  }
}

/** Drops steps of a counterexample, the last first, until it needs every one or `effort` steps have been replayed. */
export async function shortened(
  part: Part,
  property: string,
  found: Run,
  budget: Budget,
  effort = MOST_STEPS,
): Promise<Run> {
  let run = found;
  for (let length = Infinity; run.steps.length < length;) {
    length = run.steps.length;
    for (let at = (run.loop ?? length) - 1; at >= 0; at--) {
      // A counterexample in hand is worth more than a shorter one after the deadline.
      if ((effort -= run.steps.length) < 0 || budget.secondsLeft < 1) return run;
      const shorter = { ...run, steps: run.steps.toSpliced(at, 1), ...(run.loop && { loop: run.loop - 1 }) };
      if (isCounterexample(part, property, shorter)) run = shorter;
      await budget.pause();
    }
  }
  return run;
}

export const violation = (property: string, run: Run): Finding => ({
  property,
  verdict: 'violated',
  scope: `a run of ${counted(run.steps.length, 'step')} breaks it`,
  run,
});
