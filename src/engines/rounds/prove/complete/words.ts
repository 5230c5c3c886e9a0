// A theorem, or a failure to prove one, as a sentence.
import { match } from 'ts-pattern';
import { Factor } from '../../../../exact/factor.js';
import { counted, listed } from '../../../../kernel/words.js';
import type { Step } from '../../../../proof/check.js';
import { BELOW_ONE } from '../../../../proof/claim.js';
import type { Subject } from '../../../../proof/reading/subject.js';
import { firstStop } from '../../../../proof/rules/theorem.js';
import { epsilonOf, isFixedLength, roundsToShrink } from '../../../../protocol/rounds/estimate.js';
import { claimOf } from '../../../../protocol/rounds/euclidean/measures.js';
import { EACH } from '../../../../protocol/rounds/formulas.js';
import type { Measure } from '../../../../protocol/rounds/goal.js';
import { isRepeated } from '../../../../protocol/rounds/protocol.js';
import type { Failure } from '../../../shared/deriver.js';
import { HALTING_CLAIMS } from '../../../shared/halting-claims.js';

/** The spread that a claim of contraction is about. A phase with `along` narrows it to one coordinate. */
export function describeMeasure({ protocol: { phases }, dimension }: Subject, measure: Measure): string {
  const axes = [...new Set(phases.filter(isRepeated).map(({ along }) => (dimension === 1 ? undefined : along)))];
  const whole = measure === 'coordinates' ? 'the range of each coordinate' : 'the diameter of the values';
  const named = axes.filter((axis) => axis !== undefined);
  if (named.length === 0) return whole;
  if (axes.length === 1 && named[0] !== EACH) return `the range of coordinate ${named[0]} alone`;
  const own = `the range of its own coordinate${named.includes(EACH) ? '' : ` (${listed(named, 'or')})`}`;
  return named.length === axes.length ? own : `${own} or else ${whole}`;
}

/** The largest of some factors, or all of them if they are formulas. */
function largest(factors: readonly string[]): Factor | string {
  const numbers = factors.map((factor) => Factor.parse(factor));
  if (numbers.every((factor) => factor !== undefined)) return Factor.max(numbers);
  return factors.includes(BELOW_ONE) ? BELOW_ONE : listed([...new Set(factors)], 'or');
}

const factorsOf = (steps: readonly Step[], rule: string): string[] =>
  steps.flatMap((step) => (step.rule === rule ? step.choices!.factors! : []));

function agreementShown({ params }: Subject, steps: readonly Step[]): string {
  if (isFixedLength(params))
    return `after ${counted(params.rounds!, 'round')}, outputs are within ε = ${params.epsilon}`;
  const factor = largest(factorsOf(steps, 'loop'));
  const isZero = factor instanceof Factor && factor.isZero();
  if (isZero && !steps.some(({ rule }) => rule === 'reach')) return 'honest outputs are equal';
  const shrinks = factor === BELOW_ONE ? 'by some factor below 1' : `to at most ${factor} of what it was`;
  const isCounted = params.epsilon !== undefined && factor instanceof Factor && !isZero;
  const needed = isCounted
    ? counted(Math.max(0, roundsToShrink(Factor.ONE, factor, epsilonOf(params))), 'repetition')
    : '';
  return `outputs come within any ε: each repetition shrinks the spread ${shrinks}${needed && `; ${needed} take a spread of 1 to ε = ${params.epsilon}`}`;
}

/** What the steps of a theorem show. */
export function theoremShown(subject: Subject, property: string, steps: readonly Step[]): string {
  const { protocol, params } = subject;
  const goal = protocol.properties.find(({ name }) => name === property);
  if (!goal) return HALTING_CLAIMS[property];
  return match(goal)
    .with(
      { kind: 'validity' },
      () => 'every value that an honest process computes lies in the hull of the valid inputs',
    )
    .with(
      { kind: 'box-validity' },
      () => 'each coordinate of an output lies within the range of that coordinate in the valid inputs',
    )
    .with(
      { kind: 'near-validity' },
      () => 'no output is further from the hull of the honest inputs than their diameter',
    )
    .with({ kind: 'termination' }, () => {
      const leavesSomeOut = /safeArea\(.*, (?!0\))/;
      const usesHelly = steps.some(({ reads = [] }) =>
        reads.some((line) => line.startsWith('a process') && leavesSomeOut.test(line)),
      );
      return `every honest process can take every step${usesHelly ? ": by Helly's theorem, no safe area that it needs is empty" : ''}`;
    })
    .with({ kind: 'agreement' }, () => agreementShown(subject, steps))
    .with({ kind: 'contraction' }, ({ factor, measure }) => {
      const [shown, claimed] = [factorsOf(steps, 'contraction'), [`${factor}`]].map(largest);
      return `each repetition shrinks ${describeMeasure(subject, measure)} to at most ${shown} of what it was (the claim is ${claimed})`;
    })
    .with({ kind: 'estimate' }, () => {
      const where = steps.some(({ choices }) => choices?.near) ? 'within a diameter of' : 'in';
      const conclusion = `every honest estimate is enough at a contraction of ${largest([`${claimOf(protocol)!.factor}`])}, for any ε`;
      return `the values of its round lie ${where} the hull of each honest view, so ${conclusion}`;
    })
    .with(
      { kind: 'optimality' },
      () => 'every output contains the safe area of the inputs that all saw in the first round',
    )
    .with({ kind: 'weak-optimality' }, ({ quorum }) => {
      const areClose = isFixedLength(params)
        ? 'differ by at most the slope times the distance of the polytopes'
        : 'come within any β of each other';
      return `for any cost of bounded slope, the costs of the outputs ${areClose}, and none exceeds that of an input that ${quorum} processes share`;
    })
    .exhaustive();
}

/** What stood in the way of a proof, with where it stood. */
export function obstacleOf(subject: Subject, { obstacle, claims, cause, sizes }: Failure): string {
  if (cause === 'unprovable') return `the prover cannot follow the model, because ${obstacle}`;
  const [claim] = claims;
  const name = 'first' in claim ? subject.rounds[claim.first].name : undefined;
  const where = sizes
    ? ` at ${Object.entries(sizes)
        .map(([size, value]) => `${size}=${value}`)
        .join(', ')}`
    : '';
  const clause = `${name ? `in ${name}, ` : ''}${obstacle}${where}`;
  const absence = `once a process ${firstStop(subject) < subject.rounds.length ? 'has stopped' : 'is stuck'}`;
  const isOwnProperty = claims.every(
    (each) => 'property' in each && 'property' in claim && each.property === claim.property,
  );
  const kinds = claims.map(({ kind }) => kind);
  if (claims.some((each) => 'missed' in each && each.missed !== undefined))
    return `${absence}, a view may lack its value, and then ${clause}`;
  if (claim.kind === 'theorem' && obstacle.includes('a default')) return `${absence}, ${clause}`;
  if (claim.kind === 'halting rule' && !isOwnProperty)
    return `it needs \`${claim.property}\` of the halting rule, but ${clause}`;
  if (kinds.includes('enough') && kinds.includes('converges'))
    return `the values converge, but the estimate may be too small: ${clause}`;
  const isStaggering = claim.kind === 'confined' && kinds[1] === 'converges';
  return isStaggering ? `${clause}, so processes that stop in different rounds may be far apart` : clause;
}
