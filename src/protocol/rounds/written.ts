// The types of a round-level protocol as a model writes it, with formulas for counts. The package exports these.
import type { Count } from '../../guard/counts.js';
import type { HaltingRule } from '../halting/rule.js';
import type { Estimate } from './estimate.js';
import type { Goal } from './goal.js';
import type { Phase, Round, RoundProtocol } from './protocol.js';

export type WrittenEstimate = Estimate<Count>;
export type WrittenGoal = Goal<Count>;
export type WrittenHaltingRule = HaltingRule<Count>;
export type WrittenPhase = Phase<Count>;
export type WrittenProtocol = RoundProtocol<Count>;
export type WrittenRound<In = unknown, Out = unknown> = Round<In, Out, Count>;
