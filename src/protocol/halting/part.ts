// A halting rule as a part of a model: how processes decide that they have run enough rounds. The
// values are left out. What remains of a process is its estimate R, its round, and its halt
// messages.
//
//   rule.ts     the rule as a user writes it, and what it makes of a list of halts
//   state.ts    the states and saved steps of a run
//   steps.ts    which steps are enabled, and what they do
//   narrate.ts  steps and violations in words
//   fit.ts      the test that a rule fits the rounds that it ends
//   part.ts     all of these as a plain `System`
//
// engines/halting proves or refutes a rule. protocol/rounds/stack runs it together with the values.
import { z } from 'zod/v3';
import { range } from '../../exact/combinatorics.js';
import type { Count } from '../../guard/counts.js';
import { requireValid } from '../../guard/schema.js';
import type { Json } from '../../kernel/data.js';
import { IllegalRun } from '../../kernel/errors.js';
import { LIMITS } from '../../kernel/limits.js';
import type { Part, Setup } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import { always, eventually, type System } from '../../kernel/system.js';
import { withValues } from '../rounds/formulas.js';
import { faultLimit, type RoundProtocol } from '../rounds/protocol.js';
import { earlyStop, leftBehind, narrate } from './narrate.js';
import { HALTING, NO_EARLY_STOP, type HaltingRule } from './rule.js';
import { running, type HaltingSetup, type HaltingState, type HaltingStep } from './state.js';
import { after, enabledness, initialState, stepsOf } from './steps.js';
import { HALTING_RULE } from './well-formed.js';

/** `actions` lists estimates and lies up to this. A saved run may use any. */
export const LISTED_ROUNDS = 3;

export interface HaltingPart extends Part {
  readonly kind: 'halting';
  readonly rule: HaltingRule;
  /** The protocol whose loops it ends. */
  readonly ends?: RoundProtocol;
  system(setup: Setup): System<HaltingState, HaltingStep>;
}

const WHOLE = z.number().int().min(0).max(LIMITS.rounds);

const STEP = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.enum(['estimate', 'lie']), process: WHOLE, round: WHOLE }),
  z.strictObject({ kind: z.literal('receive'), process: WHOLE, from: WHOLE, round: WHOLE }),
  z.strictObject({ kind: z.enum(['report', 'finish', 'stop']), process: WHOLE }),
]);

const isStep = (saved: Json): saved is HaltingStep => STEP.safeParse(saved).success;

export const haltingSystem = (setup: HaltingSetup): System<HaltingState, HaltingStep> => ({
  initial: () => [initialState(setup)],
  actions: (state) => stepsOf(setup, state, LISTED_ROUNDS),
  next: (state, step) => after(setup, state, step),
  fair: (state, step) => enabledness(setup, state, step) === 'must',
  refuses(state, saved) {
    if (!isStep(saved)) return 'it is not a step of a halting rule';
    const isPossible = enabledness(setup, state, saved) !== 'never';
    return isPossible ? undefined : `process ${saved.process} cannot ${saved.kind} like that now`;
  },
  outputs: ({ processes }) => processes.map((each) => (each && each.output !== null ? { round: each.output } : null)),
  describe: (state, step, next) => narrate(setup, state, step, next),
  properties: [
    always(
      NO_EARLY_STOP,
      (state) => earlyStop(setup, state) === undefined,
      (state) => earlyStop(setup, state)!,
    ),
    eventually(
      HALTING,
      (state) => running(setup, state).length === 0,
      (state) => leftBehind(setup, state),
    ),
  ],
});

/**
 * A halting rule as a level of a model, for `also`. It has the properties `no-early-stop` and
 * `halting`, and the simulator ends the model's repeated phases by it.
 */
export function haltingRule(params: Params, written: HaltingRule<Count>): HaltingPart {
  // Formulas stay only where sizes are free, and then nothing but a proof reads the rule.
  const rule = withValues(written, params, ['quorum', 'needs', 'hears', 'awaits', 'idle']) as HaltingRule;
  requireValid(HALTING_RULE, rule);
  return {
    kind: 'halting',
    rule,
    properties: [NO_EARLY_STOP, HALTING],
    system({ faulty, inputs }) {
      const limit = faultLimit(params);
      if (faulty.length > limit)
        throw new IllegalRun(`${faulty.length} processes are faulty, but at most ${limit} may be`);
      if (inputs.some((input) => input !== null)) throw new IllegalRun('a run of a halting rule has no inputs');
      const honest = range(params.n).filter((p) => !faulty.includes(p));
      return haltingSystem({ rule, synchronous: params.network === 'sync', honest, faulty });
    },
  };
}
