// The claims of Vaidya, on iterative vector consensus in incomplete graphs. `src/claims/row.ts`
// explains the rows.
import { boundWhen, check, given, graph } from '../src/claims/probes/commands.js';
import { exceeds, implies, meets, rooted } from '../src/claims/probes/digraphs.js';
import { cited, fails, impossible, proved, step, violated, type Paper } from '../src/claims/row.js';

const PLANE = { f: 1, d: 2 };

export default {
  id: 'v',
  authors: 'Vaidya',
  topic: 'iterative vector consensus in incomplete graphs',
  rows: [
    violated(
      'Lemma 1',
      'No iterative algorithm works on a graph that fails NC.',
      given(graph('wheel:6', 'vector-nc', PLANE), 'fails', check('byz-iter', { graph: 'wheel:6', ...PLANE })),
      'Checked for Byz-Iter only.',
    ),
    impossible(
      'Lemma 2',
      'An iterative algorithm needs n > (d+2)f.',
      boundWhen('simple-sync', 'n <= (d+2) f', { d: 3 }),
    ),
    fails(
      'Lemma 2/clique',
      'So NC fails on a clique of (d+2)f nodes.',
      graph('complete:8', 'vector-nc', { f: 2, d: 2 }),
    ),
    proved(
      'Lemma 3',
      'Under SC, each node has more than (d+1)f in-neighbours.',
      implies(meets('vector-sc', 1), exceeds(0, 2)),
      'For d = 1.',
    ),
    proved(
      'Lemma 4',
      'Under SC, some node of each reduced graph reaches all others.',
      implies(meets('vector-sc', 1), rooted({ first: 'nodes', inEdges: 1 })),
      'For d = 1.',
    ),
    cited('Theorem 1', 'Any (d+1)f+1 points split into f+1 parts whose hulls meet.', "Tverberg's theorem."),
    cited(
      'Lemmas 5 and 6',
      'Bounds on the coefficients of ergodicity of stochastic matrices.',
      'From the theory of Markov chains.',
    ),
    step(
      'Lemmas 7, 8, 9, 10 and 11',
      'Byz-Iter multiplies by stochastic matrices whose products contract.',
      'Theorem 2',
    ),
    proved(
      'Theorem 2',
      'Byz-Iter works on a graph that meets SC.',
      given(
        graph('clique-sinks:6,1', 'vector-sc', PLANE),
        'holds',
        check('byz-iter', { graph: 'clique-sinks:6,1', ...PLANE }),
      ),
      'Convergence is checked, and not the stopping time.',
    ),
  ],
} satisfies Paper;
