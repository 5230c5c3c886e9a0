// What a proof says, in plain words: the model as the checker read it, each kind of claim, and the idea of each rule.
import { match } from 'ts-pattern';
import type { Formula } from '../../exact/formula.js';
import { showFormula } from '../../exact/show-formula.js';
import type { Count } from '../../guard/counts.js';
import { capitalised, counted, listed } from '../../kernel/words.js';
import { BELOW_ONE, type Axis, type Claim, type ClaimOf, type Lemma } from '../../proof/claim.js';
import type { NumberedRound, Span, Subject } from '../../proof/reading/subject.js';
import type { Guarantees } from '../../protocol/contract.js';
import { NO_EARLY_STOP } from '../../protocol/halting/rule.js';
import { isFixedLength, type Estimate } from '../../protocol/rounds/estimate.js';
import { EACH } from '../../protocol/rounds/formulas.js';
import { isRepeated } from '../../protocol/rounds/protocol.js';

/** docs/proved.md has each argument in full. */
export const ARGUMENTS: Readonly<Record<string, string>> = {
  helly: "By Helly's theorem, a safe area is not empty if any d + 1 of its hulls keep a common value.",
  'view alone': 'All processes compute one term, which is a function of the view.',
  strays: 'Each operation keeps to a convex set, if few enough of its arguments lie outside.',
  depth: 'A safe area only grows when a value is added, or when one goes and one fewer is left out.',
  'equal views': 'The views are equal, and the update is a function of the view.',
  midpoints: 'Two safe areas meet, and the midpoints of intervals that meet are at most half the range apart.',
  diameters:
    'Two safe areas meet, and the midpoints of the diameters of sets that meet are at most sqrt(7/8) of the whole ' +
    'diameter apart.',
  means: 'Each value that two means share has at least the weight 1 / (the larger length) in both.',
  subsets: 'Two views share a subset of the given size, so their means over all subsets have a term in common.',
  'zero-one': 'By the 0-1 principle, a weighted mean of order statistics does worst on values that are all 0 or 1.',
  'no wider': 'Results that lie among the trusted values are no further apart than those.',
  'in turn': 'The factors of rounds that run in turn multiply.',
  reach: 'Each honest view shows the spread of the results up to a factor, and the estimate allows for that factor.',
  loop: 'Each repetition shrinks the spread, the loop runs long enough, and no later round widens the spread.',
  'at once': 'Some rounds leave no spread, and no later round widens it.',
  'clean round': 'More synchronous rounds run than processes can crash. In one of them all views are equal.',
  'each axis': 'Values that converge in each coordinate converge.',
  'counted halts': 'Halts are reliably broadcast, so one that counts for a process counts for all that wait then.',
  'hull induction': 'By induction on the rounds, since each keeps its results among the values before it.',
  'every step': 'Each round can end on honest messages alone or by the clock, and each update is defined.',
  agreement: 'The outputs are the values after the last round, and those converge.',
  'fixed length': 'The factors of all repetitions take the spread of the inputs to ε.',
  contraction: 'The factor that is shown for each repetition does not exceed the claim.',
  estimates: 'Each estimate is at least 1, and allows for the spread that enters its loop and for the claimed rate.',
  'common view': 'A point that is in each polytope after the first round stays in each, since later rounds average.',
  'close minima': 'Minima over close polytopes are close, and none exceeds the cost of a point that is in each.',
  'despite absences': 'A process that has stopped or is stuck takes away no guarantee that was used.',
  'single rounds': 'The claim is about single rounds, so it does not matter when processes stop.',
  'rule alone': 'It is a property of the halting rule alone.',
  solver: "It rests on Z3's word, and has not been rechecked.",
};

/** What the unknowns of the side conditions count. Each is explained if a side condition has it. */
export const NOTATION: readonly (readonly [mark: RegExp, meaning: string])[] = [
  [/\|[AB]/, 'A and B are the views of two processes: |A| values are in A, and |A∩B| in both.'],
  [/F\|/, 'F is the set of faulty processes: there are |F|, and |A∩F| values of A come from them.'],
  [/own∈/, '[own∈A] is 1 if A holds the value of its own process, and else 0.'],
  [/ones\(/, 'ones(A) counts the values of A that lie above a threshold.'],
];

export const TRUSTED = 'The trusted values of a round are those that are sent by processes that obey the protocol.';

/** `4`, `4 and 5`, `1, 4 to 9 and 12`. */
export function runsOf(numbers: readonly number[]): string {
  const runs: number[][] = [];
  for (const number of [...new Set(numbers)].sort((a, b) => a - b)) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1)!.push(number);
    else runs.push([number]);
  }
  return listed(runs.flatMap((run): unknown[] => (run.length > 2 ? [`${run[0]} to ${run.at(-1)}`] : run)));
}

/** `step 4`, `steps 4 to 6`. */
export const numbered = (noun: string, numbers: readonly number[]): string =>
  `${noun}${new Set(numbers).size > 1 ? 's' : ''} ${runsOf(numbers)}`;

/** Several spans are single rounds. A reader counts rounds from 1. */
export function roundsNamed(spans: readonly Span[]): string {
  const [{ first, last }] = spans;
  if (spans.length > 1) return `each of rounds ${runsOf(spans.map((span) => span.first + 1))}`;
  return first === last ? `round ${first + 1}` : `rounds ${first + 1} to ${last + 1} together`;
}

export function viewsShown(guarantees: Guarantees<Formula>): string {
  const { size, maxSize, own, allHonest, consistent, overlap, core, nested, identical } = guarantees;
  const [least, most] = [size, maxSize].map((count) => count && showFormula(count));
  if (most === '0') return 'No messages are sent.';
  const length = most === undefined ? `at least ${least}` : most === least ? `exactly ${least}` : `${least} to ${most}`;
  const clauses = [
    `A view has ${length} ${length.endsWith(' 1') && !/[-+]/.test(length) ? 'value' : 'values'}`,
    own && "it holds its process's own",
    allHonest && 'it holds every honest value',
    consistent && 'no sender has two values',
    overlap && `any two views share ${showFormula(overlap)}`,
    core && `all views share ${showFormula(core)}`,
    nested && 'of two views one holds the other',
    identical && 'all views are equal',
  ];
  return `${clauses.filter(Boolean).join('; ')}.`;
}

export function phaseShown({ phase: { times, along }, phaseAt }: NumberedRound): string {
  const often = times === Infinity ? 'as often as ε needs' : times === 1 ? 'once' : `${times} times`;
  const coordinate = along === EACH ? 'each coordinate in turn' : `coordinate ${along}`;
  return `phase ${phaseAt + 1}, which runs ${often}${along === undefined ? '' : ` for ${coordinate}`}`;
}

export function estimateShown({ spread, rate, times = 1, plus = 0, atLeast, idle = 0 }: Estimate<Count>): string {
  const measured = spread === 'diameter' ? 'the diameter' : 'the widest range';
  const clauses = [
    `It estimates how many repetitions at the rate ${rate} take ${`${times}` === '1' ? '' : `${times} times `}${measured} of its view to ε`,
    plus !== 0 && `plus ${plus}`,
    atLeast !== undefined && `at least ${atLeast}`,
    idle !== 0 && `of which ${idle} may be idle`,
  ];
  return `${clauses.filter(Boolean).join(', ')}.`;
}

/** Where d is free, a lemma about a phase for each coordinate is about that phase's own. */
function alongShown(axis: Axis, each = 'the coordinate that is being agreed on'): string {
  if (axis === 'all') return '';
  return axis === 'axis' ? ` along ${each}` : ` along coordinate ${axis}`;
}

function gapShown({ axis, factor }: ClaimOf<'gap'>): string {
  const spread = `the spread of the results${alongShown(axis)}`;
  if (factor === BELOW_ONE) return `${spread} is at most some factor below 1 times that of the trusted values`;
  if (factor === '0') return `all results are equal${alongShown(axis)}`;
  const times = / /.test(factor) ? `(${factor}) times ` : `${factor} times `;
  return `${spread} is at most ${factor === '1' ? '' : times}that of the trusted values`;
}

function confinementShown({ axis, how, ofView }: ClaimOf<'confined'>): string {
  const values = ofView ? 'each honest view' : 'the trusted values';
  if (how === 'near') return `every result lies within a diameter of the hull of ${values}`;
  if (how === 'between')
    return `in each direction, the support function of every result lies between those of ${values}`;
  return `every result lies in the ${axis === 'all' ? 'hull' : 'range'} of ${values}${alongShown(axis)}`;
}

function containmentShown({ what, count }: ClaimOf<'contains'>): string {
  if (what === 'shared input') return `every result holds any input that ${count} processes share`;
  const view = what === 'own view' ? 'its own view' : 'an honest view';
  return `every result holds the safe area of any part of ${view}, with ${count} left out`;
}

function haltingShown(property: string): string {
  return property === NO_EARLY_STOP
    ? 'every output has had the rounds of the smallest honest estimate'
    : 'every honest process stops, if its updates are defined and its estimate is at least 1';
}

function goalShown({ protocol, params }: Subject, property: string): string {
  const goal = protocol.properties.find(({ name }) => name === property);
  if (!goal) return haltingShown(property);
  const isFixed = isFixedLength(params);
  return match(goal)
    .with({ kind: 'validity' }, () => 'every honest output lies in the hull of the valid inputs')
    .with({ kind: 'box-validity' }, () => 'every honest output lies in the bounding box of the valid inputs')
    .with({ kind: 'near-validity' }, () => 'no output is further from the hull of the honest inputs than its diameter')
    .with({ kind: 'termination' }, () => 'every honest process can take every step, and outputs')
    .with({ kind: 'agreement' }, () =>
      isFixed
        ? `after ${counted(params.rounds!, 'repetition')} of each loop, the honest outputs are within ε = ${params.epsilon}`
        : 'the honest outputs come within any ε of each other',
    )
    .with({ kind: 'contraction' }, ({ factor, measure }) => {
      const whole = measure === 'coordinates' ? 'the range of each coordinate' : 'the diameter of the values';
      const alongs = new Set(protocol.phases.filter(isRepeated).map(({ along }) => along !== undefined));
      const own = `the range of its phase's own coordinate${alongs.has(false) ? `, or else ${whole},` : ''}`;
      return `each repetition shrinks ${alongs.has(true) ? own : whole} to at most ${factor} of what it was`;
    })
    .with({ kind: 'estimate' }, () => 'every honest estimate is enough at the claimed contraction, for any ε')
    .with(
      { kind: 'optimality' },
      ({ trim }) => `every output holds the safe area, with ${trim} left out, of the inputs that all saw`,
    )
    .with({ kind: 'weak-optimality' }, ({ quorum }) => {
      const areClose = isFixed ? 'are as close as the polytopes allow' : 'come within any β of each other';
      return `the costs of the outputs ${areClose}, and none exceeds that of an input that ${quorum} processes share`;
    })
    .exhaustive();
}

/** What weakens the setting for a claim. */
export function provisosOf(claim: Claim): string {
  const { missed, distrusts } = claim as Partial<Lemma>;
  const absent = missed === undefined ? '' : `, even if honest values go missing from round ${missed + 1} on`;
  return `${absent}${distrusts ? ', with the inputs of faulty processes not trusted' : ''}`;
}

/** One sentence for a claim, or for several that differ only in their round. */
export function claimShown(claims: readonly Claim[], subject: Subject): string {
  const [claim] = claims;
  const inRounds = (clause: string): string => `in ${roundsNamed(claims as readonly Lemma[])}, ${clause}`;
  const clause = match(claim)
    .with({ kind: 'reading' }, () => inRounds('the model is as it was read'))
    .with({ kind: 'legal' }, () => 'at every size, each count of the model is a whole number in its range')
    .with({ kind: 'defined' }, () => inRounds('no honest process is stuck'))
    .with({ kind: 'deterministic' }, () => inRounds('equal views give equal results'))
    .with({ kind: 'confined' }, (it) => inRounds(confinementShown(it)))
    .with({ kind: 'contains' }, (it) => inRounds(containmentShown(it)))
    .with({ kind: 'gap' }, (it) => inRounds(gapShown(it)))
    .with({ kind: 'halting rule' }, ({ property }) => `under the halting rule, ${haltingShown(property)}`)
    .with({ kind: 'enough' }, ({ first, phase, axis }) => {
      const values =
        subject.round(first).phaseAt === phase ? 'its results' : `the values that enter phase ${phase + 1}`;
      return `the estimate of round ${first + 1} allows for the spread of ${values}${alongShown(axis, 'each coordinate')}`;
    })
    .with(
      { kind: 'converges' },
      ({ last, axis }) => `the values after round ${last + 1} come within any ε${alongShown(axis, 'each coordinate')}`,
    )
    .with({ kind: 'in step' }, { kind: 'theorem' }, ({ property }) => goalShown(subject, property))
    .exhaustive();
  return `${capitalised(clause)}${provisosOf(claim)}.`;
}
