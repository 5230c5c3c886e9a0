// That every honest round estimate is enough: the values that a round gives lie near the hull of each honest view.
import { Factor } from '../../exact/factor.js';
import { claimOf, isByCoordinate } from '../../protocol/rounds/measures.js';
import { staysNear } from './confinement.js';
import { inRound } from './hull-proofs.js';
import { failed, proved, type Attempt, type Prover } from './prover.js';
import type { Stage } from './stage.js';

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
