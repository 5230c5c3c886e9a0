// Proofs about how far apart values are. One repetition shrinks the spread by a factor; induction gives every ε.
import { range } from '../../exact/combinatorics.js';
import { Factor } from '../../exact/factor.js';
import { Rational } from '../../exact/rational.js';
import type { Vector } from '../../exact/vector.js';
import { counted } from '../../kernel/words.js';
import { epsilonOf, roundsToShrink } from '../../protocol/rounds/estimate.js';
import type { GoalOf } from '../../protocol/rounds/goal.js';
import { axesOf, claimOf, isByCoordinate } from '../../protocol/rounds/measures.js';
import { isFixedLength } from '../../protocol/rounds/model.js';
import { isRepeated } from '../../protocol/rounds/protocol.js';
import { diameter, rangeAlong } from '../../spaces/euclidean/values.js';
import { describeCase } from './gap.js';
import { inRound } from './hull-proofs.js';
import type { Lighting } from './confinement.js';
import { failed, proved, type Attempt, type Prover } from './prover.js';
import type { Stage } from './stage.js';

type Enough = Factor | 'below 1';

/** A bound on what some rounds, one after another, do to the spread. */
export async function factorOf(
  prover: Prover,
  stages: readonly Stage[],
  light: (stage: Stage) => Lighting | Promise<Lighting>,
  enough: Enough,
): Promise<Factor | undefined> {
  let product = Factor.ONE;
  for (const stage of stages) {
    const { factor } = await prover.gap(stage, await light(stage), enough);
    if (!factor) return undefined;
    product = product.mul(factor);
  }
  return product;
}

/** Points that are close along each axis are close. Polytopes are not, so a round that gives them is judged along every direction. */
const axisFor = async (stage: Stage, axis: number | undefined): Promise<number | undefined> =>
  (await stage.resultSort()) === 'region' ? undefined : axis;

const closeness =
  (prover: Prover, axis: number | undefined) =>
  async (stage: Stage): Promise<Lighting> =>
    prover.light(stage, await axisFor(stage, axis));

/** Whether a round never widens the spread. Points that stay in the hull cannot. */
async function neverWidens(prover: Prover, stage: Stage, axis: number | undefined): Promise<boolean> {
  if (stage.sort === 'point' && !(await prover.escape(stage, axis))) return true;
  return (await prover.gap(stage, prover.light(stage, axis), Factor.ONE)).factor?.le(Factor.ONE) === true;
}

async function shortfall(prover: Prover, stage: Stage, axis: number | undefined, enough: Enough): Promise<Attempt> {
  const { factor, worst } = await prover.gap(stage, prover.light(stage, axis), enough);
  const bound = factor
    ? `the best bound found on the new spread is ${factor} of the old`
    : 'no bound was found on the new spread';
  return failed(
    `${inRound(stage)}${bound}${worst ? `, for ${await describeCase(worst, prover.lemmas)}` : ''}`,
    async () => [...(await prover.separations(stage, axis)), (await prover.worstOnLine(stage, axis)) ?? []].flat(),
  );
}

const inPhase = (stages: readonly Stage[], phase: number): Stage[] => stages.filter((stage) => stage.phase === phase);

const enoughFor = ({ instance: { protocol } }: Prover): Enough => {
  const claim = claimOf(protocol)?.factor;
  return claim !== undefined && Factor.of(claim).lt(Factor.ONE) ? Factor.of(claim) : 'below 1';
};

export async function proveContraction(prover: Prover, goal: GoalOf<'contraction'>): Promise<Attempt> {
  const { protocol, params } = prover.instance;
  const claim = Factor.of(goal.factor);
  const factors: Factor[] = [];
  for (const [at, phase] of protocol.phases.entries()) {
    const stages = inPhase(prover.stages.steady, at);
    const axes = isRepeated(phase) ? axesOf(phase, goal.measure, params.d) : [];
    const along = (axis?: number): Promise<Factor | undefined> =>
      factorOf(prover, stages, (stage) => prover.light(stage, axis), claim);
    for (const axis of axes) {
      const factor = await along(axis);
      if (!factor || !(goal.strict ? factor.lt(claim) : factor.le(claim)))
        return shortfall(prover, stages.at(-1)!, axis, claim);
      factors.push(factor);
    }
  }
  const isByAxis = goal.measure === 'coordinates' || protocol.phases.some(({ along }) => along !== undefined);
  const what = isByAxis ? 'the range of a coordinate' : 'the diameter of the values';
  return proved(
    `each repetition shrinks ${what} to at most ${Factor.max(factors)} of what it was (the claim is ${claim})`,
  );
}

/** The factor of the last phase that drives the spread to 0 along this axis, if no round after it widens the spread. */
export async function convergence(
  prover: Prover,
  stages: readonly Stage[],
  axis: number | undefined,
): Promise<Factor | Attempt> {
  const { phases } = prover.instance.protocol;
  let failure: Attempt | undefined;
  for (const at of range(stages.at(-1)!.phase + 1).reverse()) {
    const { times, along } = phases[at];
    const rounds = inPhase(stages, at);
    const enough = times === Infinity ? enoughFor(prover) : Factor.ZERO;
    if (along === undefined || along === axis || prover.instance.params.d === 1) {
      const factor = await factorOf(prover, rounds, closeness(prover, axis), enough);
      if (factor && (times === Infinity ? factor.lt(Factor.ONE) : factor.isZero())) return factor;
      failure ??= await shortfall(prover, rounds.at(-1)!, await axisFor(rounds.at(-1)!, axis), enough);
    }
    for (const stage of rounds) {
      const judged = await axisFor(stage, axis);
      if (!(await neverWidens(prover, stage, judged))) return failure ?? shortfall(prover, stage, judged, Factor.ONE);
    }
  }
  return failure ?? failed(`no phase works on coordinate ${axis}`);
}

/** The ways to measure a spread, the likelier first. Either will do, since all norms on R^d are equivalent. */
function measures({ instance: { protocol, params } }: Prover): (number | undefined)[][] {
  if (params.d === 1) return [[undefined]];
  return isByCoordinate(protocol) ? [range(params.d)] : [[undefined], range(params.d)];
}

async function converges(prover: Prover, stages: readonly Stage[]): Promise<Factor | Attempt> {
  let failure: Attempt | undefined;
  for (const axes of measures(prover)) {
    const factors: Factor[] = [];
    for (const axis of axes) {
      const found = await convergence(prover, stages, axis);
      if (found instanceof Factor) factors.push(found);
      else {
        failure ??= found;
        break;
      }
    }
    if (factors.length === axes.length) return Factor.max(factors);
  }
  return failure!;
}

/** With `--rounds` and `--epsilon`: multiplies up the factors of all rounds, from the given inputs or from the unit cube. */
async function proveWithinEpsilon(prover: Prover, inputs: readonly Vector[] | undefined): Promise<Attempt> {
  const { protocol, params } = prover.instance;
  const start = (axis: number | undefined): Factor => {
    if (inputs) return axis === undefined ? diameter(inputs) : rangeAlong(inputs, axis);
    return axis === undefined ? Factor.sqrt(params.d) : Factor.ONE;
  };
  const from = inputs ? 'these inputs' : 'all inputs in the unit cube';
  let best: Factor | undefined;
  for (const axes of measures(prover)) {
    const gaps: (Factor | undefined)[] = [];
    for (const axis of axes) {
      let gap: Factor | undefined = start(axis);
      for (const [at, { times }] of protocol.phases.entries()) {
        const factor = await factorOf(
          prover,
          inPhase(prover.stages.fromInputs, at),
          closeness(prover, axis),
          'below 1',
        );
        // A wrong input is trusted from the second repetition on, so the factor of the first says nothing about those.
        gap =
          factor && (at > 0 || times === 1 || protocol.faults !== 'wrong-input')
            ? gap?.mul(factor.pow(times))
            : undefined;
      }
      gaps.push(gap);
    }
    const total = gaps.every((gap) => gap !== undefined)
      ? Factor.sqrt(Rational.sum(gaps.map(({ squared }) => squared)))
      : undefined;
    if (total?.le(epsilonOf(params)))
      return proved(`after ${counted(params.rounds!, 'round')}, outputs are within ε = ${params.epsilon}`, from);
    best ??= total;
  }
  return failed(
    `after ${counted(params.rounds!, 'round')} from ${from}, outputs were ${best ? `only shown to be within ${best}` : 'not shown to be close'}`,
  );
}

export async function proveAgreement(prover: Prover, inputs: readonly Vector[] | undefined): Promise<Attempt> {
  const { params } = prover.instance;
  if (isFixedLength(params)) return proveWithinEpsilon(prover, inputs);
  const factor = await converges(prover, prover.stages.steady);
  if (!(factor instanceof Factor)) return factor;
  if (factor.isZero()) return proved('honest outputs are equal');
  const needed = params.epsilon && Math.max(0, roundsToShrink(Factor.ONE, factor, epsilonOf(params)));
  const example =
    needed === undefined
      ? ''
      : `; ${counted(Number(needed), 'repetition')} take a spread of 1 to ε = ${params.epsilon}`;
  return proved(
    `outputs come within any ε: each repetition shrinks the spread to at most ${factor} of what it was${example}`,
  );
}
