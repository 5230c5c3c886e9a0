// Proofs about where values lie. Each shows that one round keeps an invariant; induction gives every number of rounds.
import { range } from '../../exact/combinatorics.js';
import { origin } from '../../exact/vector.js';
import { counted } from '../../kernel/words.js';
import { nodesBelow } from '../../spaces/euclidean/term.js';
import { staysNear } from './confinement.js';
import { emptying } from './helly-family.js';
import { hellyNumberOf } from './meeting.js';
import { failed, proved, type Attempt, type Prover } from './prover.js';
import type { Case, Stage } from './stage.js';

export const inRound = ({ round }: Stage): string => (round.name ? `in ${round.name}, ` : '');

const viewOf = ({ plays: [{ view }], trusts }: Case): string =>
  `a view of ${counted(view.length, 'value')}, ${view.filter((node) => !trusts(node)).length} of them from faulty processes`;

async function keepsHull(prover: Prover, stages: readonly Stage[], axis?: number): Promise<Attempt | undefined> {
  for (const stage of stages) {
    const escape = await prover.escape(stage, axis);
    if (escape) return failed(`${inRound(stage)}the result of ${viewOf(escape)}, was not shown to stay in the hull`);
  }
  return undefined;
}

export async function proveValidity(prover: Prover): Promise<Attempt> {
  return (
    (await keepsHull(prover, prover.stages.fromInputs)) ??
    proved('every value that an honest process computes lies in the hull of the valid inputs')
  );
}

export async function proveBoxValidity(prover: Prover): Promise<Attempt> {
  for (const axis of range(prover.instance.params.d)) {
    const failure = await keepsHull(prover, prover.stages.fromInputs, axis);
    if (failure) return failure;
  }
  return proved('each coordinate of an output lies within the range of that coordinate in the valid inputs');
}

export async function proveNearValidity(prover: Prover): Promise<Attempt> {
  const [first, ...later] = prover.stages.fromInputs;
  const isOnce = prover.instance.protocol.phases[0].times === 1;
  const stray = await prover.firstFailing(first, (result, it) =>
    staysNear(prover.lemmas, result, it.plays[0].view.filter(it.trusts)),
  );
  const failure = await keepsHull(prover, isOnce && !stray ? later : [first, ...later]);
  return failure ?? proved('no output is further from the hull of the honest inputs than their diameter');
}

export async function proveTermination(prover: Prover): Promise<Attempt> {
  const { params, faults } = prover.instance;
  for (const stage of prover.stages.steady) {
    const { size: least, overlap = 0, core = 0, allHonest } = stage.round.contract.guarantees(params);
    const size = Math.max(least, overlap, core);
    // A synchronous round ends by the clock. Any other must be able to end on honest messages alone.
    if (!allHonest && size > params.n - Math.max(...faults))
      return failed(`${inRound(stage)}a process waits for ${size} values, which silent faulty processes can withhold`);
    for (const it of await stage.cases(1)) {
      const [{ isFaulty, result, stuck }] = it.plays;
      if (isFaulty) continue;
      if (!result)
        return failed(`${inRound(stage)}a process can be stuck: ${stuck}`, async () => [
          { stage, case: it, valueOf: () => origin(params.d) },
        ]);
      const regions = nodesBelow([result]).filter(({ op }) => op === 'safe');
      for (const region of new Map(
        regions.map((each) => [`${each.dim} ${each.k} ${each.args.length}`, each]),
      ).values()) {
        if (await prover.lemmas.hullsMeet(region.args.length, hellyNumberOf(region), region.k)) continue;
        const count = `${hellyNumberOf(region)} hulls that each leave out ${region.k} of ${counted(region.args.length, 'value')} can miss them all`;
        return failed(`${inRound(stage)}a safe area may be empty: ${count}`, async () => [
          { stage, case: it, valueOf: emptying(region, params.d) },
        ]);
      }
    }
  }
  return proved("every honest process can take every step: by Helly's theorem, no safe area that it needs is empty");
}
