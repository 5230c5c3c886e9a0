// A halting rule is checked with the values left out, and the rounds with the halts left out. Each
// check takes something about the other on trust, so a rule and its rounds must say the same of
// what they share.
import { insist } from '../../guard/schema.js';
import type { Params } from '../../kernel/params.js';
import { counted } from '../../kernel/words.js';
import { awaitedBy } from '../contract.js';
import { faultLimit, isLoop, type Phase, type RoundProtocol } from '../rounds/protocol.js';
import type { HaltingRule } from './rule.js';

const hasEstimate = ({ rounds }: Phase<unknown>): boolean => rounds.some(({ estimate }) => estimate);

/** Throws a `ModelError` unless each loop has one estimate, from before it. */
export function requireEstimatesFirst({ phases }: RoundProtocol<unknown>): void {
  const loops = phases.filter(isLoop);
  if (loops.length > 0 && phases.some(hasEstimate)) {
    const isEstimatedFirst = phases.slice(0, phases.indexOf(loops[0])).some(hasEstimate) && !loops.some(hasEstimate);
    const sentence = 'A halting rule announces one estimate for each loop, so that must be made before the loop.';
    insist(isEstimatedFirst, 'estimate', sentence);
  }
}

/** Throws a `ModelError` unless the rule and the rounds agree on idle rounds and on the quorum. */
export function requireFit(rule: HaltingRule, { phases }: RoundProtocol, params: Params): void {
  for (const { estimate } of phases.flatMap(({ rounds }) => rounds)) {
    const allowsIdle = !estimate || (estimate.idle ?? 0) >= (rule.idle ?? 0);
    insist(allowsIdle, 'idle', 'The halting rule has more `idle` rounds than the estimate allows for.');
  }
  for (const { contract } of phases.filter(isLoop).flatMap(({ rounds }) => rounds)) {
    const awaited = awaitedBy(contract.guarantees(params));
    // A view that the honest processes cannot fill ends by the clock, with a default for each
    // missing value.
    const isFilled = awaited > params.n - faultLimit(params);
    insist(
      isFilled || rule.quorum >= awaited,
      'quorum',
      `The halting rule has a quorum of ${rule.quorum}, but ${contract.name} waits for ${counted(awaited, 'value')}.`,
    );
  }
}
