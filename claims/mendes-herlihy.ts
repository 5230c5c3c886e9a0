// The claims of Mendes and Herlihy 2013, on multidimensional approximate agreement.
// `src/claims/row.ts` explains the rows.
import { boundWhen, check, checkWhen, rate } from '../src/claims/probes/commands.js';
import type { Probe } from '../src/claims/probes/probe.js';
import {
  forAllValues,
  growsWithLessTrimming,
  growsWithMorePoints,
  keptInCommon,
  liesInEveryHull,
  meet,
  nonEmpty,
  overlapping,
  safe,
} from '../src/claims/probes/safe-areas.js';
import { cited, contradicted, impossible, ownReading, proved, step, violated, type Paper } from '../src/claims/row.js';

const protocol = (...properties: string[]): Probe => checkWhen('mendes-herlihy', 'n > (d+2) f', {}, ...properties);
const reading = (variant: string, property: string): Probe =>
  check('mendes-herlihy', { n: 4, f: 1, d: 1, variant }, property);

export default {
  id: 'mh',
  authors: 'Mendes and Herlihy 2013',
  topic: 'multidimensional approximate agreement',
  rows: [
    proved(
      'Figure 1/line',
      'On a line, scalar approximate agreement works with n > 3t.',
      checkWhen('coordinatewise', 'n > 3f', { d: 1 }),
    ),
    violated(
      'Figure 1/plane',
      'In the plane it can leave the hull, though n > (m+2)t.',
      check('coordinatewise', { n: 5, f: 1, d: 2 }, 'validity'),
    ),
    proved(
      '§2.1',
      'Reliable broadcast works under asynchrony with n > 3t.',
      checkWhen('bracha', 'n > 3f', { network: 'async' }),
    ),
    proved(
      'Corollary 4.1',
      'By the witness technique of §2.2, any two honest views share n-t values.',
      check('witness', { n: 4, f: 1 }),
    ),
    proved('Lemma 3.3', 'The safe area lies in the hull of any subset that lacks at most t points.', liesInEveryHull),
    cited('Theorem 3.4', 'Convex sets in R^m meet if every m+1 of them do.', "Helly's theorem."),
    proved(
      'Lemma 3.5',
      'Any j subsets that each lack t messages lack at most jt together.',
      forAllValues({ points: 7, t: 2, j: 3 }, () => keptInCommon(7, 2, 3, 1)),
    ),
    proved('Lemma 3.6', 'The safe area of more than (m+1)t points is not empty.', nonEmpty({ points: 7, t: 2, d: 2 })),
    violated(
      'Lemmas 3.9 and 3.10',
      'With t points on each corner of a simplex, the safe area is empty.',
      nonEmpty({ points: 6, t: 2, d: 2 }),
      'The property is that it is never empty.',
    ),
    proved('Lemma 4.2', 'Leaving out one point fewer can only enlarge the safe area.', growsWithLessTrimming),
    proved('Lemma 4.3', 'So can one more message.', growsWithMorePoints),
    proved(
      'Lemma 4.4',
      'The safe areas of views that share n-t values meet.',
      forAllValues({ n: 9, t: 2, d: 2 }, () => overlapping(2, 9, 2).map(([V, W]) => meet(3, safe(V, 2), safe(W, 2)))),
    ),
    proved(
      'Lemmas 4.8, 4.11, 4.12 and 4.17',
      'Every value is defined, and lies in the hull of the honest inputs.',
      protocol('validity', 'termination'),
      'Checked through these two properties.',
    ),
    proved('Lemma 4.9', 'A round halves the range of the current coordinate.', protocol('contraction')),
    proved(
      'Lemma 4.9/rate',
      'On a line, the worst rate is known exactly, and is at most 1/2.',
      rate('mendes-herlihy', { n: 4, f: 1, d: 1 }),
    ),
    proved(
      'Lemmas 4.10 and 4.15',
      'Each honest estimate R is enough to bring a coordinate within ε/√m.',
      protocol('estimate'),
      'With R at least 1.',
    ),
    contradicted(
      'estimate-floor',
      'Algorithm 6',
      'R, as printed, is a number of rounds.',
      reading('as-printed', 'estimate'),
      'For close inputs it is undefined or below 1.',
    ),
    step('Lemma 4.14', 'The sets U of two honest processes differ in at most t values.', 'Lemma 4.15'),
    proved(
      'Lemma 4.16',
      'Every honest process runs for the least honest estimate, and then stops.',
      protocol('no-early-stop', 'halting'),
      'With the halting rule that the proof uses.',
    ),
    contradicted(
      'halt-messages',
      'Lemma 4.16/as-printed',
      "The same, if a halt counts when r' >= r, as in line 13.",
      reading('as-printed', 'no-early-stop'),
      'A process stops after no round at all.',
    ),
    ownReading(
      'halt-messages',
      'Lemma 4.16/same-round',
      "The same, with line 13 turned into r' <= r.",
      reading('same-round', 'no-early-stop'),
      'This repair of ours is too weak: a process stops a round short.',
    ),
    ownReading(
      'halt-messages',
      'Lemma 4.16/whole-rounds',
      "The same, with r' <= r, and line 5 tested only between rounds.",
      reading('whole-rounds', 'halting'),
      'So is this one: some processes wait for ever.',
    ),
    contradicted(
      'halt-messages',
      'Lemma 4.16/counted-twice',
      'The same, with line 13 repaired, and H a set of messages, as in line 14.',
      reading('counted-twice', 'no-early-stop'),
      'One liar supplies t+1 halts.',
    ),
    proved('Theorem 4.18', 'With n > (m+2)t, outputs are within ε of each other and in the honest hull.', protocol()),
    impossible('Theorem 5.1', 'No protocol works with n <= (m+2)t.', boundWhen('async', 'n <= (d+2) f', { d: 3 })),
  ],
} satisfies Paper;
