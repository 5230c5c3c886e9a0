// The claims of Ghinea, Liu-Zhang and Wattenhofer 2023, on approximate agreement with an
// asynchronous fallback. `src/claims/row.ts` explains the rows.
import { boundWhen, check, checkWhen } from '../src/claims/probes/commands.js';
import { midpointsWithin } from '../src/claims/probes/midpoints.js';
import type { Probe } from '../src/claims/probes/probe.js';
import {
  forAllValues,
  growsWithLessTrimming,
  growsWithMorePoints,
  hybridLemmas,
  keptInCommon,
} from '../src/claims/probes/safe-areas.js';
import { cited, contradicted, impossible, ownReading, proved, step, unchecked, type Paper } from '../src/claims/row.js';
import { range } from '../src/exact/combinatorics.js';
import { rational } from '../src/exact/rational.js';

const SIZES = { n: 5, ts: 1, ta: 1, d: 2 };
const RESILIENCE = 'd > 1 and n > (d+1) ts + ta';
const protocol = (...properties: string[]): Probe => checkWhen('hybrid-approximate', RESILIENCE, {}, ...properties);
const under = (network: 'sync' | 'async', ...properties: string[]): Probe =>
  checkWhen('hybrid-approximate', RESILIENCE, { network }, ...properties);
const bracha = (...properties: string[]): Probe => checkWhen('bracha', 'n > 3f', {}, ...properties);
const overlap = (...properties: string[]): Probe => check('overlap-broadcast', { n: 4, ts: 1, ta: 1 }, ...properties);
const lemmas = hybridLemmas({ n: 11, ts: 3, ta: 1, ω: 3 });

export default {
  id: 'glw',
  authors: 'Ghinea, Liu-Zhang and Wattenhofer 2023',
  topic: 'approximate agreement with an asynchronous fallback',
  rows: [
    impossible(
      'Theorem 3.1',
      'No synchronous protocol works with n <= (D+1) ts.',
      boundWhen('sync', 'n <= (d+1) f', { d: 2, signatures: true }),
    ),
    impossible(
      'Theorem 3.2',
      'No asynchronous protocol works with n <= (D+2) ta.',
      boundWhen('async', 'n <= (d+2) f', { d: 2, signatures: true }),
    ),
    proved(
      'Theorem 4.2',
      'Reliable broadcast works with n > 3t, under synchrony within 3Δ and 2Δ.',
      checkWhen('bracha', 'n > 3f', { variant: 'slow-loopback' }),
    ),
    proved('Theorem 4.4', 'Overlap broadcast works under both networks.', overlap()),
    cited('Theorem 5.2', 'Convex sets in R^D meet if every D+1 of them do.', "Helly's theorem."),
    unchecked(
      'Lemma 5.3',
      'A safe area is an intersection of at least D+1 hulls.',
      "It only prepares Helly's theorem, which the checks use in a form that needs no such count.",
    ),
    proved(
      'Lemma 5.4',
      'Any m subsets that each lack t members lack at most mt together.',
      forAllValues({ points: 8, t: 2, m: '1..3' }, () => range(3).flatMap((m) => keptInCommon(8, 2, m + 1, 6 - 2 * m))),
      'The first of its two bounds.',
    ),
    proved('Lemma 5.5', 'The safe area of n-ts+k values, with max(k, ta) left out, is not empty.', lemmas.nonEmpty),
    proved(
      'Lemmas 5.6 and 5.13',
      'The midpoint of its diameter is defined, and lies in the honest hull.',
      protocol('validity', 'termination'),
    ),
    proved('Lemma 5.7', 'It lies in the hull of any subset that lacks max(k, ta) of the values.', lemmas.inEveryHull),
    proved('Lemma 5.8', 'The safe areas of views that share n-ts values meet.', lemmas.twoMeet),
    proved(
      'Lemma 5.9',
      "If k >= ta, a view's safe area holds that of the union of two views, which is not empty.",
      lemmas.holdsUnion,
    ),
    proved('Lemma 5.10', 'One more value can only enlarge a safe area.', growsWithMorePoints),
    proved(
      'Lemma 5.11',
      "If k <= ta, a view's safe area holds that of the values that two views share, which is not empty.",
      lemmas.holdsShared,
    ),
    proved(
      'Lemma 5.12',
      "With one view on each side of ta, the smaller one's safe area meets that of their union.",
      lemmas.meetsUnion,
      'The union leaves out its own k, as the end of the statement has it.',
    ),
    proved(
      'Lemma 5.14',
      'Among four points within γ, two segments of total length γ or more have midpoints within √(7/8) γ.',
      midpointsWithin(rational(7, 8)),
    ),
    proved('Lemma 5.15', 'An iteration shrinks the diameter to √(7/8) of what it was.', protocol('contraction')),
    proved(
      'Lemmas 5.16 and 6.9',
      "Under synchrony, an iteration's broadcast ends within 5Δ, with every honest value.",
      overlap('timely-termination', 'honest-core'),
    ),
    proved(
      'Lemmas 5.17 and 6.10',
      'Under asynchrony it ends too.',
      check('overlap-broadcast', { n: 4, ts: 1, ta: 1, network: 'async' }, 'termination'),
    ),
    proved(
      'Theorem 5.18',
      'Π_init gives a valid value, and an estimate T that is enough to reach ε.',
      protocol('validity', 'estimate'),
      'With T at least 1. Its running time is not checked.',
    ),
    contradicted(
      'estimate-floor',
      'Theorem 5.18/as-printed',
      'T, as printed, is a number of iterations.',
      check('hybrid-approximate', { ...SIZES, variant: 'as-printed' }, 'estimate'),
      'For close inputs it is undefined or below 1.',
    ),
    proved('Theorem 5.19', 'Π_AA works under both networks with n > (D+1) ts + ta.', protocol()),
    unchecked(
      'Lemma 5.20',
      'Under synchrony, the parties start each iteration together.',
      'The round-level model assumes it.',
    ),
    proved(
      'Lemmas 5.21 and 5.22',
      'Under synchrony, every party outputs, and none too early.',
      under('sync', 'halting', 'no-early-stop'),
      'Checked through these two properties.',
    ),
    proved('Lemma 5.23', 'Under synchrony, Π_AA bears ts faults.', under('sync')),
    proved(
      'Lemmas 5.24 and 5.25',
      'Under asynchrony, every party outputs.',
      under('async', 'halting'),
      'With line 8 tested at any time, as in the proofs.',
    ),
    ownReading(
      'halt-test',
      'Lemma 5.25/as-printed',
      'The same, with line 8 tested only when an iteration ends.',
      check('hybrid-approximate', { ...SIZES, network: 'async', variant: 'as-printed' }, 'halting'),
      'Our copy has lost its indentation, and the prose and the proofs speak against this reading.',
    ),
    proved('Lemma 5.26', 'Under asynchrony, Π_AA bears ta faults.', under('async')),
    proved(
      'Lemmas 6.1 and 6.2',
      "All output an honest sender's value, under synchrony within 3Δ.",
      bracha('validity', 'termination', 'timely-termination'),
    ),
    proved(
      'Lemmas 6.3, 6.4 and 6.5',
      'If one party outputs, all output the same, under synchrony within 2Δ.',
      bracha('agreement', 'totality', 'timely-totality'),
      'Lemma 6.3, about ready messages, is checked through agreement.',
    ),
    proved(
      'Lemmas 6.6, 6.7 and 6.8',
      'Views of overlap broadcast are authentic and consistent, and share n-ts pairs.',
      overlap('validity', 'agreement', 'overlap'),
    ),
    step('Lemma 6.11', 'A party that still waits comes to take each honest party as a witness.', 'Lemma 6.10'),
    proved('Lemma 6.12', 'Leaving out one value fewer can only enlarge a safe area.', growsWithLessTrimming),
    unchecked(
      'Lemmas 6.13, 6.14 and 6.17',
      'Π_init collects enough witnesses and double witnesses, with consistent values.',
      'The model of Π_init takes its exchange as a contract.',
    ),
    step(
      'Lemmas 6.15, 6.16 and 6.18',
      "The values of Π_init are defined and valid, and lie in the hull of each party's estimates.",
      'Theorem 5.18',
    ),
  ],
} satisfies Paper;
