// An engine reports evidence, and this file alone turns it into a verdict. The policy is the same for every engine:
// a counterexample always stands, and a pass stands only if its assumptions can hold and it is not vacuous.
import { match } from 'ts-pattern';
import type { Assumption, Finding, Grounds, Run } from '../../kernel/verdict.js';
import { counted } from '../../kernel/words.js';
import type { Task } from './task.js';

/** What an engine found out about one property. Each text is a clause in plain words. */
export type Evidence =
  /** A run that breaks it. `origin` says where the run came from, if that tells more than its length. */
  | { readonly kind: 'counterexample'; readonly run: Run; readonly origin?: string }
  /** A run that reaches a `sometimes` property. */
  | { readonly kind: 'example'; readonly steps: number }
  /** It holds for every schedule and every value. `covers` ends the claim, where several properties share that end. */
  | { readonly kind: 'proof'; readonly claim: string; readonly covers?: string; readonly grounds: Grounds }
  /** It holds in the runs that were looked at, which are not all. */
  | { readonly kind: 'partial'; readonly scope: string }
  /** Nothing either way. The reason ends with what to try. */
  | { readonly kind: 'none'; readonly reason: string };

export const counterexample = (run: Run, origin?: string): Evidence => ({ kind: 'counterexample', run, origin });
export const example = (steps: number): Evidence => ({ kind: 'example', steps });
export const proof = (claim: string, covers?: string, grounds: Grounds = 'search'): Evidence => ({
  kind: 'proof',
  claim,
  covers,
  grounds,
});
export const partial = (scope: string): Evidence => ({ kind: 'partial', scope });
export const noEvidence = (reason: string): Evidence => ({ kind: 'none', reason });

/** What the evidence rests on, and what may keep a pass from counting. */
export interface Caveats {
  readonly assumes?: readonly Assumption[];
  readonly notes?: readonly string[];
  /** Why the assumptions cannot hold at these parameters, if they cannot. */
  readonly unmet?: string;
  /** What to try instead, if they are unmet. */
  readonly advice?: string;
  /** Why a pass would say nothing, if so, such as "no run reaches an output". */
  readonly vacuity?: string | false;
}

const runOf = (steps: number): string => `a run of ${counted(steps, 'step')}`;

/** Why evidence in favour of a property does not count, if it does not. */
function objectionTo({ kind }: Evidence, { unmet, advice, vacuity }: Caveats): string | undefined {
  if (unmet) {
    const outcome = kind === 'partial' ? 'no violation was found' : 'it holds if its assumptions do';
    return `${outcome}, but ${unmet}${advice ? `; ${advice}` : ''}`;
  }
  // A run that reaches a property is its own guard against vacuity.
  return vacuity && kind !== 'example' ? `the check is vacuous: ${vacuity}` : undefined;
}

export function findingOf(property: string, evidence: Evidence, caveats: Caveats = {}): Finding {
  const { assumes, notes = [], unmet } = caveats;
  const about = { property, assumes, notes };
  const inconclusive = (scope: string): Finding => ({ ...about, verdict: 'inconclusive', scope });
  const pass = (verdict: 'proved' | 'bounded', scope: string, covers?: string, grounds?: Grounds): Finding => {
    const objection = objectionTo(evidence, caveats);
    if (objection) return inconclusive(objection);
    return { ...about, verdict, scope, ...(covers && { covers }), ...(grounds && { evidence: grounds }) };
  };
  return match<Evidence, Finding>(evidence)
    .with({ kind: 'counterexample' }, ({ run, origin }) => ({
      ...about,
      verdict: 'violated',
      scope: origin ?? `${runOf(run.steps.length)} breaks it`,
      run,
      notes: unmet ? [...notes, `The run grants the protocol its assumptions, although ${unmet}.`] : notes,
    }))
    .with({ kind: 'example' }, ({ steps }) => pass('proved', `${runOf(steps)} reaches it`, undefined, 'search'))
    .with({ kind: 'proof' }, ({ claim, covers, grounds }) => pass('proved', claim, covers, grounds))
    .with({ kind: 'partial' }, ({ scope }) => pass('bounded', scope))
    .with({ kind: 'none' }, ({ reason }) => inconclusive(reason))
    .exhaustive();
}

/** The caveat on a pass in lock step. Such runs are some of the asynchronous ones, and not all. */
export const lockStepUnder = ({ params }: Task): Caveats =>
  params.network === 'async'
    ? { unmet: 'it rests on lock step, which an asynchronous network does not keep', advice: 'try --network sync' }
    : {};
