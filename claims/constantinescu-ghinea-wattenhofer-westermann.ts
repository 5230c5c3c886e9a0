// The claims of Constantinescu, Ghinea, Wattenhofer and Westermann, on consensus in any convexity
// space. `src/claims/row.ts` explains the rows.
import { bound, boundWhen, check, checkWhen, hellyNumber } from '../src/claims/probes/commands.js';
import * as convexity from '../src/claims/probes/convexity.js';
import type { Probe } from '../src/claims/probes/probe.js';
import { growsWithLessTrimming, growsWithMorePoints, hybridLemmas } from '../src/claims/probes/safe-areas.js';
import {
  cited,
  contradicted,
  holds,
  impossible,
  proved,
  reported,
  step,
  unchecked,
  underived,
  type Paper,
} from '../src/claims/row.js';

const FOUR = { n: 4, ts: 1, ta: 1 };
const UNSIGNED = { ...FOUR, variant: 'no-signatures' };
const NO_ASYNC_FAULT = { n: 5, ts: 2, ta: 0 };
const CYCLE = { n: 3, f: 2, space: 'geodesic:cycle:9' };
const [SYNCHRONOUS, MIXED, ASYNCHRONOUS] = ['ω ts', '2 ts + ta', 'ω ta + ts'];
/** Theorem 11 in R^d, at all sizes where the first of its three bounds is at least the other two. */
const whereLargest = (largest: string, ...others: string[]): Probe =>
  checkWhen('convex-consensus', `n > ${largest} >= max(${others.join(', ')})`);
const lemmas = hybridLemmas({ n: 15, ts: 3, ta: 2, ω: 4 });

export default {
  id: 'cgww',
  authors: 'Constantinescu, Ghinea, Wattenhofer and Westermann',
  topic: 'consensus in any convexity space',
  rows: [
    proved('Lemma 1', 'The free sets of a graph are its cliques.', convexity.freeSetsAreCliques),
    cited('Theorem 2', 'Convex sets in R^D meet if every D+1 of them do.', "Helly's theorem."),
    impossible(
      'Lemma 3',
      'An m-adversarial family rules out n <= mt under synchrony.',
      boundWhen('sync', 'n <= ω f', { space: 'geodesic:cycle:5', signatures: true }),
    ),
    impossible(
      'Lemma 4',
      'No protocol for both networks works with n <= 2 ts + ta.',
      boundWhen('hybrid', 'n <= 2 ts + ta', { d: 1, signatures: true }),
    ),
    impossible(
      'Lemma 5',
      'Nor with n <= m ta + ts.',
      boundWhen('hybrid', 'n <= ω ta + ts', { d: 3, signatures: true }),
    ),
    holds(
      'Lemma 6',
      'There is an adversarial family as large as the Helly number, here 3.',
      hellyNumber('geodesic:cycle:5', 3),
      'That there is no larger one is not checked.',
    ),
    proved('Lemma 7', 'A space with a Helly family has one of each smaller size.', convexity.hellyFamiliesShrink),
    impossible(
      'Theorem 8',
      'In any space, no asynchronous protocol works with n <= (ω+1)t.',
      boundWhen('async', 'n <= (ω+1) f', { space: 'monophonic:complete:3', signatures: true }),
    ),
    impossible(
      'Theorem 9',
      'Convex consensus needs n > max(2 ts + ta, ω ta + ts).',
      boundWhen('hybrid', 'n <= max(2 ts + ta, ω ta + ts)', { d: 2, signatures: true }),
    ),
    impossible(
      'Theorem 10',
      'In R^D these bounds hold for agreement within any distance.',
      boundWhen('async', 'n <= (ω+1) f', { d: 2, epsilon: '100', signatures: true }),
    ),
    proved(
      'Theorem 11/synchronous',
      'Convex consensus works with n > max(ω ts, 2 ts + ta, ω ta + ts), where the first is largest.',
      whereLargest(SYNCHRONOUS, MIXED, ASYNCHRONOUS),
      'In R^D, as are the next two.',
    ),
    proved('Theorem 11/mixed', 'It works where the second is.', whereLargest(MIXED, SYNCHRONOUS, ASYNCHRONOUS)),
    proved(
      'Theorem 11/asynchronous-euclidean',
      'It works where the third is.',
      whereLargest(ASYNCHRONOUS, SYNCHRONOUS, MIXED),
    ),
    proved(
      'Theorem 11/asynchronous',
      'The same on a graph.',
      check('convex-consensus', { n: 5, f: 1, space: 'geodesic:cycle:5' }),
    ),
    proved(
      'Lemma 14',
      'With n > max(ω ts, ω ta + ts), no safe area that a party needs is empty.',
      hybridLemmas({ n: 10, ts: 3, ta: 1, ω: 3 }).nonEmpty,
    ),
    proved('Theorem 15', 'Agreement on a core set works with n > 2 ts + ta.', check('core-set', FOUR)),
    cited(
      'Theorems 17 and 30',
      'Binary agreement works under both networks, with signatures or with ts < n/3.',
      'It is randomised, and an assumed contract.',
    ),
    proved('Theorem 19', 'Gather works with n > 2 ts + ta.', check('gather', { n: 3, ts: 1, ta: 0 })),
    proved(
      'Lemma 20',
      'The safe areas of views with n-ts common values all meet.',
      lemmas.threeMeet,
      'For three views.',
    ),
    holds(
      '§5/helly',
      'The Helly number of a chordal graph is the size of its largest clique, here 4.',
      hellyNumber('monophonic:edges:1-2,1-3,1-4,2-3,2-4,3-4,4-5', 4),
    ),
    reported(
      'chordal-stuck',
      '§5/stuck',
      "Nowak and Rybicki's chordal protocol can get stuck on the graph of Figure 3.",
      check('chordal-flawed', { n: 13, f: 3 }, 'termination'),
    ),
    reported(
      'chordal-stuck',
      '§5/stuck-rooted',
      'It gets stuck even with a fixed rule for ties.',
      check(
        'chordal-flawed',
        { n: 5, f: 1, variant: 'rooted', space: 'monophonic:edges:1-2,1-3,2-3,2-4,3-4' },
        'termination',
      ),
    ),
    proved(
      'Theorem 21',
      'On a chordal graph, n > ω ts + ta gives outputs within distance 1.',
      check('chordal', { n: 5, ts: 1, ta: 1 }),
      'With max(k, ta) values left out, as in the proofs.',
    ),
    contradicted(
      'chordal-trim',
      'Theorem 21/as-printed',
      'The same with max(k, ts) left out, as in line 4.',
      check('chordal', { n: 3, ts: 1, ta: 0, space: 'monophonic:path:2', variant: 'as-printed' }, 'termination'),
      'A safe area can be empty.',
    ),
    step('Lemma 22', 'The honest hull shrinks in each iteration until it is a clique.', 'Theorem 21'),
    impossible(
      'Theorem 23',
      'With two crashes, some cycle allows no agreement within a given distance.',
      boundWhen('cycle', 'n >= 3 and f >= 2', { space: CYCLE.space, epsilon: '2' }),
      'The impossibility of 2-set agreement is assumed.',
    ),
    underived(
      'cycle-distance',
      'Theorem 23/as-printed',
      'In the proof, a cycle of 6k+3 vertices rules out distance 2k+1.',
      bound('cycle', { ...CYCLE, epsilon: '3' }),
      'Its reduction reaches only 2k.',
    ),
    cited(
      'Theorem 24',
      'In a convex geometry, synchronous consensus needs n > ωt.',
      'From Nowak and Rybicki; a special case of Theorem 8.',
    ),
    proved(
      'Theorem 25',
      "Against Nowak and Rybicki's bound, consensus can work with n <= (c+1)t, for Carathéodory number c.",
      check('convex-consensus', { n: 5, f: 1, space: 'product:euclidean:2+euclidean:2' }),
      'The paper shows that c is at least 4 here.',
    ),
    reported(
      'irredundant-sets',
      'Lemma 26',
      'Their Lemma 15, on irredundant sets, fails once every point has a twin.',
      convexity.lemma15WithTwins('geodesic:path:4'),
    ),
    proved(
      'Theorem 28',
      "Bracha's broadcast works with n > 3t, under synchrony within 3Δ and 2Δ.",
      checkWhen('bracha', 'n > 3f'),
    ),
    cited(
      'Theorem 29',
      'Signed reliable broadcast works with n > 2 ts + ta.',
      'From Momose and Ren; an assumed contract.',
    ),
    proved(
      'Theorem 31, Lemmas 32 and 33',
      'Without signatures, agreement on a core set works with ts < n/3.',
      check('core-set', UNSIGNED),
      'As the prose and the proofs have it.',
    ),
    contradicted(
      'core-set-count',
      'Lemma 33/as-printed',
      'It ends under asynchrony with line 4 as printed, counting broadcasts.',
      check('core-set', { ...FOUR, variant: 'as-printed', network: 'async' }, 'termination'),
      'The parties can wait for ever.',
    ),
    proved(
      'Theorem 34, Lemmas 38 and 43',
      'Without signatures, gather works with ts < n/3.',
      check('gather', UNSIGNED),
    ),
    step(
      'Lemmas 35, 36, 37, 39 and 40',
      'The three sets of witnesses of gather fill up, in time under synchrony.',
      'Theorem 34',
    ),
    contradicted(
      'first-witnesses',
      'Lemma 41',
      'Under asynchrony, ts+1 of the first n-ts parties to fill W1 have one honest party in it.',
      check('gather-witnesses', { ...NO_ASYNC_FAULT, variant: 'as-printed' }),
      'Its count takes only n-ts parties to be honest.',
    ),
    proved(
      'Lemma 41/no-signatures',
      'The same with ts < n/3, as in Theorem 34.',
      check('gather-witnesses', { ...FOUR, variant: 'as-printed' }),
    ),
    proved(
      'Lemma 41/repaired',
      'The same with n > 2 ts + ta, for ts+1 of all the honest parties.',
      check('gather-witnesses', { ...NO_ASYNC_FAULT, variant: 'all-honest' }),
    ),
    proved(
      'Lemma 42',
      'Once all honest parties have output, they have a common level-one witness, whose n-ts values are a common core.',
      check('gather-witnesses', NO_ASYNC_FAULT),
      'The common witness is checked, at the sizes where Lemma 41 fails.',
    ),
    unchecked(
      'Lemma 44',
      "A pair in one party's set comes to be in every party's.",
      'It restates the totality of reliable broadcast, which the model of gather takes as a contract.',
    ),
    cited('Lemma 45', 'Subsets that are large enough together have a common member.', 'The pigeonhole principle.'),
    proved(
      'Lemma 46',
      "If k >= ta, a view's safe area holds that of the union of two views, which is not empty.",
      lemmas.holdsUnion,
    ),
    proved('Lemma 47/trim', 'Leaving out one value fewer can only enlarge a safe area.', growsWithLessTrimming),
    proved('Lemma 47/add', 'So can one more value.', growsWithMorePoints),
    proved(
      'Lemma 48',
      "If k <= ta, a view's safe area holds that of the values that two views share, which is not empty.",
      lemmas.holdsShared,
    ),
    proved(
      'Lemma 49',
      "With one view on each side of ta, the smaller one's safe area meets that of their union.",
      lemmas.meetsUnion,
    ),
    proved(
      'Lemma 50',
      'A vertex that is simplicial within a convex set is extreme in it.',
      convexity.simplicialIsExtreme,
    ),
    proved(
      'Lemma 51',
      'A point that is not extreme in a convex set is not extreme in a larger one.',
      convexity.innerPointsStayInner,
    ),
    proved(
      'Lemma 52',
      'A chordal graph is a clique, or has two simplicial vertices with no edge between them.',
      convexity.twoSimplicialVertices,
    ),
  ],
} satisfies Paper;
