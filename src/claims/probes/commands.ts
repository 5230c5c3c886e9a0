// Probes that are Helly's own commands.
import { flagOf } from '../../api/admit-options.js';
import * as bounds from '../../api/bound.js';
import * as checks from '../../api/check.js';
import * as graphs from '../../api/graph.js';
import * as rates from '../../api/rate.js';
import type { RateOptions } from '../../api/rate-result.js';
import * as spaces from '../../api/space.js';
import type { ConditionName } from '../../bounds/conditions/conditions.js';
import { violatingPartition } from '../../bounds/conditions/decide.js';
import type { Setting } from '../../bounds/settings.js';
import { graphFamily } from '../../graphs/families.js';
import type { Probe } from './probe.js';

const shownFlag = ([option, value]: [string, unknown]): string =>
  value === true ? flagOf(option) : `${flagOf(option)} ${/\s/.test(`${value}`) ? `"${value}"` : value}`;

const command = (words: string, options: object): string =>
  [words, ...Object.entries(options).map(shownFlag)].join(' ');

/** Checks the named properties, or else all of them. */
export function check(model: string, instance: checks.LocalCheckOptions, ...properties: string[]): Probe {
  const options = { ...instance, ...(properties.length > 0 && { property: properties }) };
  return {
    instance: command(`check ${model}`, options),
    async run(budget, out) {
      const { verdict, results } = await checks.check(model, { ...options, ...budget.options, out });
      const { property, scope, counterexample } = results.find((result) => result.verdict === verdict)!;
      return { verdict, detail: `${property}: ${scope}`, evidence: counterexample };
    },
  };
}

/** The same for all sizes that meet the condition, which a row takes from its paper and not from the model. */
export const checkWhen = (
  model: string,
  when: string,
  fixed: checks.LocalCheckOptions = {},
  ...properties: string[]
): Probe => check(model, { ...fixed, allSizes: true, when }, ...properties);

export const bound = (setting: Setting, options: bounds.BoundOptions): Probe => ({
  instance: command(`bound ${setting}`, options),
  async run(budget, out) {
    const { verdict, scope, certificate } = await bounds.bound(setting, { ...options, ...budget.options, out });
    return { verdict, detail: scope, evidence: certificate };
  },
});

/** A bound for all n and all fault limits that meet the condition, in one space. */
export const boundWhen = (setting: Setting, when: string, options: bounds.BoundOptions): Probe =>
  bound(setting, { ...options, allSizes: true, when });

/** `proved` only if the rate is known exactly and is no worse than the model's claim. */
export const rate = (model: string, options: RateOptions): Probe => ({
  instance: command(`rate ${model}`, options),
  async run(budget, out) {
    const found = await rates.rate(model, { ...options, ...budget.options, out });
    const { verdict, claimed, lower, upper, reason, witness } = found;
    return {
      verdict: verdict === 'proved' && (claimed === null || lower !== upper) ? 'inconclusive' : verdict,
      detail: reason ?? `the worst rate is at least ${lower} and at most ${upper}; the claim is ${claimed}`,
      evidence: witness ?? undefined,
    };
  },
});

type Sizes = { readonly f: number; readonly d?: number };

export const graph = (named: string, condition: ConditionName, sizes: Sizes = { f: 1 }): Probe => ({
  instance: command(`graph ${named}`, { ...sizes, condition }),
  async run(budget) {
    const [{ results }] = await graphs.graph(named, { ...sizes, condition, ...budget.options });
    const [{ holds, reason, witness }] = results;
    if (holds === null) return { verdict: 'inconclusive', detail: reason };
    return holds ? { verdict: 'holds' } : { verdict: 'fails', detail: JSON.stringify(witness) };
  },
});

/** The condition `domain`, where any one node may fail. `helly graph` would need that domain as a file. */
export const singleFaults = (named: string): Probe => ({
  instance: `the condition domain for single nodes of ${named}`,
  async run(budget) {
    const network = graphFamily(named)!;
    const faultDomain = network.nodes.map((_, v) => [v]);
    const partition = await violatingPartition('domain', { graph: network, f: 1, faultDomain }, budget);
    return partition ? { verdict: 'fails', detail: JSON.stringify(partition) } : { verdict: 'holds' };
  },
});

/**
 * Runs `probe` once `premise` has come out as `wanted`. Otherwise the instance is not one that the
 * claim is about.
 */
export const given = (premise: Probe, wanted: 'holds' | 'fails', probe: Probe): Probe => ({
  instance: `${probe.instance}, where ${premise.instance} ${wanted}`,
  async run(budget, out) {
    const first = await premise.run(budget, out);
    if (first.verdict === wanted) return probe.run(budget, out);
    return {
      verdict: 'inconclusive',
      detail: `${premise.instance} gave "${first.verdict}". ${first.detail ?? ''}`.trim(),
    };
  },
});

/** Whether a space has this Helly number, and an adversarial family of that size. */
export const hellyNumber = (named: string, ω: number): Probe => ({
  instance: `space ${named}`,
  async run(budget) {
    const { hellyNumber: found, adversarialFamily, inconclusive } = await spaces.space(named, budget.options);
    if (found === null) return { verdict: 'inconclusive', detail: inconclusive };
    const verdict = found === ω && adversarialFamily?.length === ω ? 'holds' : 'fails';
    return { verdict, detail: `the Helly number is ${found}` };
  },
});
