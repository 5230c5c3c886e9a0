// The claims of Vaidya and Garg 2013, on Byzantine vector consensus in complete graphs.
// `src/claims/row.ts` explains the rows.
import { bound, boundWhen, check, checkWhen } from '../src/claims/probes/commands.js';
import { nonEmpty } from '../src/claims/probes/safe-areas.js';
import { cited, impossible, ownReading, proved, underived, violated, type Paper } from '../src/claims/row.js';

const plane = (n: number): { n: number; f: number; d: number } => ({ n, f: 1, d: 2 });
const line = (n: number): { n: number; f: number; d: number } => ({ n, f: 1, d: 1 });

export default {
  id: 'vg',
  authors: 'Vaidya and Garg 2013',
  topic: 'Byzantine vector consensus in complete graphs',
  rows: [
    violated(
      '§1',
      'Agreeing on each coordinate by itself can leave the hull of the honest inputs.',
      check('coordinatewise', plane(4), 'validity'),
    ),
    impossible(
      'Theorem 1',
      'Exact consensus needs n > (d+1)f, even under synchrony.',
      boundWhen('sync', 'n <= (d+1) f', { d: 3 }),
    ),
    impossible('Theorem 1/line', 'It also needs n > 3f.', boundWhen('sync', 'n <= 3f', { d: 1 })),
    cited('Theorem 2', 'Any (d+1)f+1 points split into f+1 parts whose hulls meet.', "Tverberg's theorem."),
    proved('Lemma 1', 'The safe area Γ of (d+1)f+1 points is not empty.', nonEmpty({ points: 9, t: 2, d: 3 })),
    proved(
      '§2.2',
      'With n > 3f, Byzantine broadcast gives all honest processes one view.',
      check('byzantine-broadcast', { n: 4, f: 1 }),
    ),
    proved(
      'Theorem 3',
      'Exact consensus works under synchrony with n > max(3, d+1)f.',
      checkWhen('vaidya-garg-exact', 'n > max(3, d+1) f'),
    ),
    impossible(
      'Theorem 4',
      'Approximate consensus under asynchrony needs n > (d+2)f.',
      boundWhen('async', 'n <= (d+2) f', { d: 2 }),
    ),
    proved('Theorem 5', 'With n > (d+2)f it works.', checkWhen('vaidya-garg-async', 'n > (d+2) f')),
    proved(
      'Theorem 5/rate',
      'A round shrinks the range to at most 1 - 1/(n C(n,f)) of what it was.',
      checkWhen('vaidya-garg-async', 'n > (d+2) f', {}, 'contraction'),
    ),
    proved(
      'Appendix F',
      "The witnesses' subsets suffice, at a rate of 1 - 1/n².",
      checkWhen('vaidya-garg-async', 'n > (d+2) f', { variant: 'witness-subsets' }),
    ),
    proved(
      'Theorem 6/sync',
      'Simple synchronous rounds work with n > (d+2)f.',
      checkWhen('vaidya-garg-simple-sync', 'n > (d+2) f'),
    ),
    impossible(
      'Theorem 6/sync-bound',
      'They cannot work with fewer.',
      boundWhen('simple-sync', 'n <= (d+2) f', { d: 2 }),
    ),
    proved(
      'Theorem 6/async',
      'Simple asynchronous rounds work with n > (d+4)f.',
      checkWhen('vaidya-garg-simple-async', 'n > (d+4) f'),
      'With subsets of size n-3f.',
    ),
    ownReading(
      'subset-size',
      '§4',
      'The same, if the step that is "analogous" to that of §3.2 keeps its subsets of size n-f.',
      check('vaidya-garg-simple-async', { ...line(6), variant: 'as-printed' }, 'agreement'),
      'The paper does not say that it does. Two views need not share such a subset.',
    ),
    impossible(
      'Theorem 6/async-bound-line',
      'On a line, they cannot work with fewer.',
      boundWhen('simple-async', 'n <= (d+4) f', { d: 1 }),
    ),
    underived(
      'simple-async-bound',
      'Theorem 6/async-bound-plane',
      'Nor can they in the plane.',
      bound('simple-async', plane(6)),
      'The paper gives no proof, and the usual construction stops at n = 5.',
    ),
  ],
} satisfies Paper;
