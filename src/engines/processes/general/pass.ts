// The verdict on a property whose obligations have all been refuted, with what it covers and assumes.
import { fixedSize } from '../../../guard/free-sizes.js';
import type { Property } from '../../../kernel/system.js';
import type { Finding } from '../../../kernel/verdict.js';
import { listed, sizesText } from '../../../kernel/words.js';
import { unknownsIn, type Scope } from '../../../proof/scope.js';
import type { Counters } from '../../../proof/thresholds/counters.js';
import type { Instance } from '../../../protocol/processes/instance.js';
import type { World } from '../../../protocol/processes/spec.js';
import { findingOf, partial, proof } from '../../shared/verdict.js';
import { carriesValue, standingForAll } from '../findings.js';
import { listsLies, schedulesCovered } from '../scope.js';

/** As in "up to f Byzantine faults anywhere". Faults that have no lie to tell are called silent. */
function faultsCovered({ byzantine, types, protocol, params }: Instance, scope: Scope): string {
  const limit = unknownsIn(scope).includes('ts') ? (params.network === 'async' ? 'ta' : 'ts') : 'f';
  if (!byzantine) return `up to ${limit} crashes anywhere`;
  const silent = types.filter((type) => !listsLies(protocol.messages[type]));
  if (silent.length === types.length) return `up to ${limit} silent faults anywhere`;
  return `up to ${limit} Byzantine faults anywhere${silent.length > 0 ? `, but no lie of type ${listed(silent, 'or')}` : ''}`;
}

/** The sizes, schedules, values and faults that a proof covers. */
function coverage(instance: Instance, scope: Scope, values: readonly string[]): string {
  const { network } = instance.params;
  const schedules = network
    ? `every ${network === 'sync' ? 'synchronous' : 'asynchronous'} schedule`
    : schedulesCovered(instance);
  return `for ${sizesText(scope, fixedSize(scope.params, 'n'))}, ${listed([schedules, ...values])}, with ${faultsCovered(instance, scope)}`;
}

export function passOf(
  instance: Instance,
  scope: Scope,
  { groups }: Counters,
  property: Property<World>,
  vacuous?: string,
): Finding {
  const { covers, bound, assumes, unmet, readInput } = instance.protocol;
  const drewInputs = Boolean(readInput) || groups.some(({ input }) => input !== null);
  const drew = drewInputs || (instance.hasLiars && instance.types.some((type) => carriesValue(instance.type(type))));
  const covered = coverage(
    instance,
    scope,
    drew ? [covers ? 'every value' : 'only the values that the model lists'] : [],
  );
  const claim = property.kind === 'always' ? 'no run breaks it' : 'every fair run reaches it';
  const leavesOutRuns = bound || (drew && !covers);
  const evidence = leavesOutRuns
    ? partial(`${claim}, ${covered}${bound ? `, within ${bound}` : ''}`)
    : proof(claim, covered, 'checked');
  const assumed = [...(assumes || []), ...(drew && covers ? [standingForAll(covers)] : [])];
  return findingOf(property.name, evidence, { assumes: assumed, unmet, vacuity: vacuous });
}
