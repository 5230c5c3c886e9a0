// The claims of Dotan, Stern and Zohar 2022, on validated approximate agreement.
// `src/claims/row.ts` explains the rows.
import { boundWhen, check, checkWhen } from '../src/claims/probes/commands.js';
import type { Probe } from '../src/claims/probes/probe.js';
import { contradicted, impossible, proved, step, unchecked, type Paper } from '../src/claims/row.js';

const protocol = (...properties: string[]): Probe => checkWhen('validated', 'n > 3f', {}, ...properties);
const asPrinted = (property: string): Probe =>
  check('validated', { n: 4, f: 1, d: 1, variant: 'as-printed' }, property);

export default {
  id: 'dsz',
  authors: 'Dotan, Stern and Zohar 2022',
  topic: 'validated approximate agreement',
  rows: [
    proved(
      'Lemma 2.6',
      'A vote lies in the hull of its points, with or without Elim.',
      protocol('validity'),
      'Checked through validity, which is this lemma once for each round.',
    ),
    proved(
      'Lemmas 2.7 and 3.10',
      "What Elim leaves of one view is close enough to any other view for three times that view's diameter to bound round 1.",
      protocol('estimate'),
      'Checked through the round estimate, which rests on that bound.',
    ),
    step('Lemmas 2.8 and B.1', "Adding copies of a multiset's mean leaves the mean as it is.", 'Lemma 2.9'),
    proved(
      'Lemmas 2.9 and B.2',
      'The means of views that share n-t points are within half the diameter.',
      protocol('contraction'),
      'Checked through the contraction of a round, which takes such means.',
    ),
    proved('Theorem 3.4', 'The protocol works with n > 3t, in any dimension.', protocol()),
    unchecked(
      'Lemmas 3.5 and B.3',
      'Honest nodes come to hold the same values and reports.',
      "The model takes the rounds' exchange as a contract.",
    ),
    proved(
      'Lemmas 3.6, 3.7, B.4 and B.5',
      'Every honest node completes init_node and each round, and stops no sooner than it may.',
      protocol('termination', 'halting', 'no-early-stop'),
      'With init_node waiting for both of its counts.',
    ),
    contradicted(
      'init-node',
      'Algorithm 7',
      'The same, if init_node ends when either count reaches n-t, as printed.',
      asPrinted('halting'),
      'A node leaves it without a vote.',
    ),
    contradicted(
      'estimate-floor',
      'Algorithm 7/estimate',
      'The estimate, as printed, is a number of rounds.',
      asPrinted('estimate'),
      'For equal inputs it is undefined.',
    ),
    unchecked(
      'Lemma 3.8',
      'Accepted votes come from views that share n-t values.',
      "This is the contract that the model assumes of the rounds' exchange.",
    ),
    proved('Lemma 3.9', 'Each round halves the diameter of the accepted values.', protocol('contraction')),
    unchecked(
      'Theorem 3.11',
      'A node runs for O(log(diam(V)/ε)) rounds.',
      'It is asymptotic, so no instance decides it.',
    ),
    proved(
      'Lemmas 4.1 and B.6',
      'Without a validity test, outputs stay within one diameter of the honest hull.',
      checkWhen('validated', 'n > 3f', { variant: 'unvalidated' }),
      'The lemma bounds the distance of first votes to an input; the check is of what follows for outputs.',
    ),
    proved(
      '§4',
      'A first vote from a safe area restores the honest hull, with n > (m+2)t.',
      checkWhen('validated', 'n > (d+2) f', { variant: 'safe-area-first' }),
    ),
    impossible('Appendix A', 'No validated protocol works with n <= 3t.', boundWhen('validated', 'n <= 3f', { d: 2 })),
  ],
} satisfies Paper;
