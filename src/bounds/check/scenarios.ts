// Which scenarios are executions, and why a group with the same view in two of them sees the same messages.
//
// Run one copy of the protocol for each view, all in lockstep, and hand each the messages that the views it hears
// address to its group. That fixes what every view receives, once and for all scenarios. In a scenario that passes
// `scenarioFlaw`, each honest group receives just what its view does, by induction on time: from an honest group
// because that group has the view that it hears, or is late; from a faulty group because the adversary runs the view.
import { counted } from '../../kernel/words.js';
import { groupName, type Scenario, type GroupView, type CertificateWorld } from '../certificate.js';
import type { SettingRules } from '../settings.js';

export const present = <T>(entries: readonly (T | null)[]): T[] => entries.filter((entry) => entry !== null);

type World = CertificateWorld<unknown>;

/** If some groups have more processes between them than a limit, the two numbers. */
export type Excess<Limit> = (
  groups: readonly number[],
  limit: Limit | 0,
) => { size: number; limit: number } | undefined;

/** Why these are not groups of n processes, if they are not. */
export function partitionFlaw({ groups }: CertificateWorld, n: number): string | undefined {
  const members = groups.flat().sort((a, b) => a - b);
  const isPartition =
    members.length === n && members.every((p, at) => p === at) && groups.every((group) => group.length > 0);
  return isPartition ? undefined : `the groups are not a partition of ${counted(n, 'process', 'processes')}`;
}

/** Why these are not views of those groups, if they are not. */
export function worldFlaw({ groups, views }: World, values: number): string | undefined {
  for (const [at, { group, input, hears }] of views.entries()) {
    if (input >= values) return `view ${at} has an input that is not among the values`;
    if (hears.length !== groups.length) return `view ${at} does not say what it hears from each group`;
    if (hears[group] !== at) return `view ${at} does not hear itself from its own group`;
    const wrong = hears.findIndex((heard, from) => heard !== null && views[heard]?.group !== from);
    if (wrong >= 0) return `what view ${at} hears from group ${groupName(wrong)} is not a view of that group`;
  }
  return undefined;
}

/** The views whose messages can reach an honest group, directly or by way of others. */
export function reached({ views }: World, scenario: Scenario): number[] {
  const found = new Set(present(scenario.views));
  for (const view of found) for (const heard of views[view].hears) if (heard !== null) found.add(heard);
  return [...found];
}

/** The groups that a view hears nothing from. */
const unheard = ({ hears }: GroupView): number[] => hears.flatMap((heard, from) => (heard === null ? from : []));

/**
 * The links between honest groups, as sender and receiver, on which messages wait until the
 * receiver has decided.
 */
export const lateLinks = ({ views }: World, scenario: Scenario): [number, number][] =>
  present(scenario.views).flatMap((view) =>
    unheard(views[view])
      .filter((from) => scenario.inputs[from] !== null)
      .map((from): [number, number] => [from, views[view].group]),
  );

/** The views of honest groups that the adversary has to make up. Each takes signatures that it cannot produce. */
export const forged = (world: World, scenario: Scenario): number[] =>
  reached(world, scenario).filter((view) => {
    const { group } = world.views[view];
    return scenario.inputs[group] !== null && scenario.views[group] !== view;
  });

/** The values in whose hull validity keeps the outputs of a scenario. */
export function validValues(world: World, scenario: Scenario, { validated }: SettingRules<unknown>): number[] {
  const shown = validated ? reached(world, scenario).map((view) => world.views[view].input) : [];
  return [...new Set([...present(scenario.inputs), ...shown])].sort((a, b) => a - b);
}

/** Why the honest group does not have the view that the scenario claims, if it does not. */
function viewFlaw<Limit>(
  world: World,
  scenario: Scenario,
  group: number,
  rules: SettingRules<Limit>,
  excess: Excess<Limit>,
): string | undefined {
  const [view, name] = [world.views[scenario.views[group]!], groupName(group)];
  if (view?.group !== group) return `group ${name} is given a view that is not its own`;
  if (view.input !== scenario.inputs[group]) return `the views are not equal, since group ${name} has another input`;
  for (const [from, heard] of view.hears.entries()) {
    if (heard === null || scenario.inputs[from] === null) continue;
    // All that an iterative protocol sends is its value.
    const isWhatItSends = rules.iterative
      ? world.views[heard].input === scenario.inputs[from]
      : heard === scenario.views[from];
    if (isWhatItSends) continue;
    return `the views are not equal, since group ${name} must hear from the honest group ${groupName(from)} what that group does not send`;
  }
  if (!rules.iterative) return undefined;
  // A synchronous round reads a missing value as a default. An asynchronous one goes on with any n-f values.
  const missing = excess(unheard(view), scenario.network === 'sync' ? 0 : rules.faults.async!);
  if (!missing) return undefined;
  return `group ${name} ends a round without ${counted(missing.size, 'value')}, but may miss only ${missing.limit}`;
}

/** Why the scenario is not an execution under the rules, if it is not. */
export function scenarioFlaw<Limit>(
  world: World,
  scenario: Scenario,
  rules: SettingRules<Limit>,
  excess: Excess<Limit>,
): string | undefined {
  const { network, faulty, inputs, views } = scenario;
  const limit = rules.faults[network];
  if (limit === undefined) return `the network is ${network}hronous, which it never is in this setting`;
  if (
    inputs.length !== world.groups.length ||
    views.length !== inputs.length ||
    faulty.some((g) => g >= inputs.length)
  ) {
    return 'the groups are not those of the certificate';
  }
  const faults = excess([...new Set(faulty)], limit);
  if (faults) return `there are too many faults: ${faults.size}, where the limit is ${faults.limit}`;
  for (const [group, input] of inputs.entries()) {
    const fitsItsRole = faulty.includes(group) ? input === null && views[group] === null : input !== null;
    if (!fitsItsRole) {
      return `group ${groupName(group)} must either be faulty, or be honest and have an input`;
    }
    const flaw = views[group] === null ? undefined : viewFlaw(world, scenario, group, rules, excess);
    if (flaw) return flaw;
  }
  const [late] = network === 'sync' ? lateLinks(world, scenario) : [];
  if (late)
    return `a message from group ${groupName(late[0])} to group ${groupName(late[1])} is late in a synchronous run`;
  const [fake] = rules.signatures && !rules.iterative ? forged(world, scenario) : [];
  if (fake === undefined) return undefined;
  return `a faulty group would have to forge the signatures of the honest group ${groupName(world.views[fake].group)}`;
}
