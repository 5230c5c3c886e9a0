// Upper bounds on a rate, by the counting rules. A bound is proved as if the model had claimed it: as
// the one property of the protocol, whose derivation the proof checker then verifies.
import { Factor } from '../../exact/factor.js';
import type { Budget } from '../../kernel/budget.js';
import { UsageError } from '../../kernel/errors.js';
import type { Finding } from '../../kernel/verdict.js';
import { Subject } from '../../proof/reading/subject.js';
import { repetitionsIn } from '../../proof/rules/convergence.js';
import { claimOf } from '../../protocol/rounds/euclidean/measures.js';
import type { Measure } from '../../protocol/rounds/goal.js';
import { isRepeated } from '../../protocol/rounds/protocol.js';
import { isProved } from '../shared/deriver.js';
import { findingOf, noEvidence } from '../shared/verdict.js';
import { leastFactor } from './prove/complete/factors.js';
import { Prover } from './prove/complete/prove.js';
import { obstacleOf } from './prove/complete/words.js';

const RATE = 'rate';

/** The spread that a rate is about: that of the model's claim, or else the diameter. */
export function measureOf({ protocol }: Subject): Measure {
  if (!protocol.phases.some(isRepeated)) throw new UsageError('This model repeats no round, so it has no rate.');
  return claimOf(protocol)?.measure ?? 'diameter';
}

/** At a fixed size, the least factor that the counting rules reach. It is a bound only once `proveRate` confirms it. */
export async function countedFactor(subject: Subject, budget: Budget): Promise<Factor | undefined> {
  const { counting } = new Prover(subject, budget);
  const factors: Factor[] = [];
  for (const repetition of repetitionsIn(subject, measureOf(subject))) {
    const least = await leastFactor({ kind: 'gap', ...repetition }, '0', counting);
    if (least === undefined) return undefined;
    factors.push(Factor.parse(least)!);
  }
  return Factor.max(factors);
}

/** Whether every repetition shrinks the spread by this factor, which may be a formula. No solver is asked. */
export async function proveRate(subject: Subject, factor: Factor | string, budget: Budget): Promise<Finding> {
  const { scope, protocol, rule } = subject;
  const claim = { name: RATE, kind: 'contraction', factor, measure: measureOf(subject) } as const;
  const claiming = new Subject(scope, { ...protocol, properties: [claim] }, rule);
  const { attempt, deriver } = await new Prover(claiming, budget).count(RATE);
  if (isProved(attempt)) return deriver.findingFor(attempt, `the rate is at most ${factor}`, {});
  const failure = findingOf(RATE, noEvidence(obstacleOf(claiming, attempt)));
  return { ...failure, ...(attempt.sizes && { suspects: [attempt.sizes] }) };
}
