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
import { diameter, rangeAlong } from '../../spaces/euclidean/values.js';
import { staysNear } from './confinement.js';
import { describeCase } from './gap.js';
import { hasOneFace, inRound, keepsPoint } from './hull-proofs.js';
import { minimaAreClose, sharedBy } from './inclusion.js';
import type { Lighting } from './confinement.js';
import { failed, proved, type Attempt, type Prover } from './prover.js';
import type { Stage } from './stage.js';

type Enough = Factor | 'below 1';

/** A bound on what some rounds, one after another, do to the spread. */
export async function factorOf(
  prover: Prover,
  stages: readonly Stage[],
  light: (stage: Stage) => Lighting,
  enough: Enough,
): Promise<Factor | undefined> {
  let product = Factor.ONE;
  for (const stage of stages) {
    const { factor } = await prover.gap(stage, light(stage), enough);
    if (!factor) return undefined;
    product = product.mul(factor);
  }
  return product;
}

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
    const axes = phase.times === 1 ? [] : axesOf(phase, goal.measure, params.d);
    const along = (axis?: number): Promise<Factor | undefined> =>
      factorOf(prover, stages, (stage) => prover.light(stage, axis), claim);
    for (const axis of axes) {
      const factor = await along(axis);
      if (!factor?.le(claim)) return shortfall(prover, stages.at(-1)!, axis, claim);
      factors.push(factor);
    }
  }
  const what = isByCoordinate(protocol) ? 'the range of a coordinate' : 'the diameter of the values';
  return proved(
    `each repetition shrinks ${what} to at most ${Factor.max(factors)} of what it was (the claim is ${claim})`,
  );
}

/** The factor of the last phase that drives the spread to 0 along this axis, if no round after it widens the spread. */
async function convergence(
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
      const factor = await factorOf(prover, rounds, (stage) => prover.light(stage, axis), enough);
      if (factor && (times === Infinity ? factor.lt(Factor.ONE) : factor.isZero())) return factor;
      failure ??= await shortfall(prover, rounds.at(-1)!, axis, enough);
    }
    for (const stage of rounds)
      if (!(await neverWidens(prover, stage, axis))) return failure ?? shortfall(prover, stage, axis, Factor.ONE);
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
  const from = inputs ? 'these inputs' : 'any inputs in the unit cube';
  let best: Factor | undefined;
  for (const axes of measures(prover)) {
    const gaps: (Factor | undefined)[] = [];
    for (const axis of axes) {
      let gap: Factor | undefined = start(axis);
      for (const [at, { times }] of protocol.phases.entries()) {
        const factor = await factorOf(
          prover,
          inPhase(prover.stages.fromInputs, at),
          (stage) => prover.light(stage, axis),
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
      return proved(`after ${counted(params.rounds!, 'round')} from ${from}, outputs are within ε = ${params.epsilon}`);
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

/** How many times its own view's spread the results of the round can be apart: 1, 3, or no bound at all. */
async function reach(prover: Prover, stage: Stage): Promise<1 | 3 | undefined> {
  const confinement = prover.confinement(prover.light(stage));
  let widest: 1 | 3 = 1;
  for (const { plays } of [...(await stage.cases(1)), ...(await stage.cases(2))]) {
    const [{ view, isFaulty }, { result }] = [plays[0], plays.at(-1)!];
    if (isFaulty || !result || (await confinement.holds(result, (leaf) => view.includes(leaf)))) continue;
    if (stage.round.estimate!.spread !== 'diameter' || !(await staysNear(prover.lemmas, result, view)))
      return undefined;
    widest = 3;
  }
  return widest;
}

export async function proveEstimate(prover: Prover): Promise<Attempt> {
  const { protocol, params } = prover.instance;
  const claim = Factor.of(claimOf(protocol)!.factor);
  let widest = 1;
  for (const stage of prover.stages.steady.filter(({ round }) => round.estimate)) {
    const { spread, rate, times = 1, plus = 0, idle = 0, atLeast = 0 } = stage.round.estimate!;
    if (atLeast < 1)
      return failed('the estimate has no floor, so for inputs that are close it is undefined or below 1');
    const multiple = stage.sort === 'point' ? await reach(prover, stage) : undefined;
    if (!multiple)
      return failed(`${inRound(stage)}the new values were not shown to lie near the hull of each honest view`);
    const worst = Factor.of(multiple).mul(
      Factor.sqrt(spread === 'coordinates' || isByCoordinate(protocol) ? params.d : 1),
    );
    if (!claim.le(Factor.of(rate)) || !worst.mul(Factor.of(rate).pow(plus - idle)).le(Factor.of(times))) {
      return failed(
        `the values may be ${worst} times as far apart as a view shows, and shrink by ${claim}, which the estimate does not allow for`,
      );
    }
    widest = Math.max(widest, multiple);
  }
  const where = widest === 1 ? 'in' : 'within a diameter of';
  return proved(
    `all starting values lie ${where} the hull of each honest view, so every honest estimate is enough at a contraction of ${claim}, for any ε`,
  );
}

export async function proveWeakOptimality(prover: Prover, { quorum }: GoalOf<'weak-optimality'>): Promise<Attempt> {
  const { params, protocol } = prover.instance;
  const [earlier, last] = [prover.stages.steady.slice(0, -1), prover.stages.steady.at(-1)!];
  const other = await prover.firstFailing(
    last,
    async ({ op, args }, { plays }) => op === 'minimiser' && args[0] === plays[0].own,
  );
  if (other || earlier.length === 0 || protocol.phases.at(-1)!.rounds.length > 1)
    return failed("the last step does not minimise a cost over the process's own polytope");
  const factor = isFixedLength(params) ? Factor.ONE : await convergence(prover, earlier, undefined);
  if (!(factor instanceof Factor)) return factor;
  if (!(await minimaAreClose(prover.lemmas))) return failed('close polytopes were not shown to have close minima');
  if (
    !hasOneFace(prover) ||
    !(await keepsPoint(prover, earlier.slice(1), ({ plays }) => [sharedBy(plays[0].view, quorum, params.n)], 1))
  ) {
    return failed(`an input that ${quorum} processes share was not shown to stay in every polytope`);
  }
  const costs = isFixedLength(params)
    ? 'differ by at most the slope times the distance of the polytopes'
    : 'come within any β of each other';
  return proved(
    `for any cost of bounded slope, the costs of the outputs ${costs}, and none exceeds that of an input that ${quorum} processes share`,
  );
}
