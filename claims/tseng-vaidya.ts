// The claims of Tseng and Vaidya 2013, on Byzantine convex consensus. `src/claims/row.ts` explains
// the rows.
import { check, checkWhen } from '../src/claims/probes/commands.js';
import type { Probe } from '../src/claims/probes/probe.js';
import { cited, proved, step, unchecked, type Paper } from '../src/claims/row.js';

const protocol = (...properties: string[]): Probe => checkWhen('verified-averaging', 'n > (d+2) f', {}, ...properties);

export default {
  id: 'tv',
  authors: 'Tseng and Vaidya 2013',
  topic: 'Byzantine convex consensus',
  rows: [
    cited('§2', 'The stable vector gives nested views under Byzantine faults.', 'An assumed contract.'),
    proved(
      'Lemmas 1 and 2',
      'Every round can be completed, and no first polytope is empty.',
      protocol('termination'),
      'The delivery of verified messages is a contract.',
    ),
    unchecked(
      'Lemma 3',
      'A node that is not verified in one round is never heard again.',
      'The model takes verification as a contract.',
    ),
    step('Theorem 1', 'The polytopes evolve by products of stochastic matrices.', 'Theorem 2'),
    proved(
      'Lemma 4',
      'Any two nodes give a weight of 1/n to one honest node.',
      protocol('contraction'),
      'Checked through the rate of 1 - 1/n that follows.',
    ),
    proved(
      'Lemmas 5 and 6',
      'The first polytopes lie in the honest hull, and so do their averages.',
      protocol('validity'),
    ),
    proved('Theorem 2', 'Verified averaging works with n > (d+2)f.', protocol('validity', 'agreement', 'termination')),
    proved(
      'Lemma 7',
      'Every polytope holds I_Z, the safe area of the inputs that all saw.',
      protocol('optimality'),
      'Given that the votes on the stable vectors leave a common core.',
    ),
    proved('Lemma 7/common-core', 'They do.', check('verified-averaging', { n: 5, f: 1, d: 2 }, 'common-core')),
    unchecked(
      'Theorem 3',
      'No algorithm can promise a larger output.',
      'One half is Lemma 7; the other is about every algorithm.',
    ),
    cited('Theorem 4', 'Any (d+1)f+1 points split into f+1 parts whose hulls meet.', "Tverberg's theorem."),
  ],
} satisfies Paper;
