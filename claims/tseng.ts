// The claims of Tseng 2016, on consensus in directed graphs, and convex hull consensus.
// `src/claims/row.ts` explains the rows.
import type { LocalCheckOptions } from '../src/api/check.js';
import type { ConditionName } from '../src/bounds/conditions/conditions.js';
import { check, checkWhen, given, graph, singleFaults } from '../src/claims/probes/commands.js';
import {
  byAbsorbing,
  byDisjointPaths,
  equivalent,
  exceeds,
  implies,
  meets,
  oneSidePropagates,
  rooted,
} from '../src/claims/probes/digraphs.js';
import { localFaultsFormDomain } from '../src/claims/probes/local-faults.js';
import type { Probe } from '../src/claims/probes/probe.js';
import {
  cited,
  contradicted,
  fails,
  holds,
  ownReading,
  proved,
  step,
  unchecked,
  violated,
  type Paper,
} from '../src/claims/row.js';

/** Checks a model with one fault on a graph, once the graph is seen to meet or fail the condition. */
const where =
  (wanted: 'holds' | 'fails') =>
  (
    condition: ConditionName,
    model: string,
    named: string,
    options: LocalCheckOptions = {},
    ...properties: string[]
  ): Probe =>
    given(graph(named, condition), wanted, check(model, { graph: named, f: 1, ...options }, ...properties));
const [meeting, failing] = [where('holds'), where('fails')];

const only = (algorithm: string): string => `Checked for ${algorithm} only.`;
const NO_DEADLINE = 'Convergence is checked, and not the stopping time.';
const TWO_HOPS = 'edges:0-1,0-2,0-3,0-4,1-5,2-5,3-6,4-6,5-6';
const hull = (...properties: string[]): Probe => checkWhen('convex-hull', 'n > (d+2) f', {}, ...properties);

const general = [
  proved(
    'Theorem 1 and Lemma 3',
    'Under CCS, Min-Max gives exact consensus despite crashes.',
    meeting('ccs', 'min-max', 'cycle:6'),
    'Lemma 1 is the converse.',
  ),
  violated('Lemma 1', 'Without CCS, no algorithm does.', failing('ccs', 'min-max', 'path:3'), only('Min-Max')),
  proved(
    'Lemma 2',
    'Under CCS, some node reaches all others once any f are gone.',
    implies(meets('ccs'), rooted({ first: 'nodes', inEdges: 0 })),
  ),
  step('Lemma 4', 'In iteration l of MVC, a value is some input, and at least l.', 'Lemma 5'),
  proved(
    'Lemma 5',
    'Under CCS, MVC agrees on one of the inputs 0 to K, here with K = 2.',
    meeting('ccs', 'multi-valued-crash', 'cycle:4'),
  ),
  proved('Lemma 5/k3', 'The same with K = 3.', meeting('ccs', 'multi-valued-crash', 'complete:3', { variant: 'k3' })),
  proved('Lemma 5/k4', 'The same with K = 4.', meeting('ccs', 'multi-valued-crash', 'complete:3', { variant: 'k4' })),
  proved(
    'Theorem 2 and Lemma 9',
    'Under CCA, WA converges despite crashes and asynchrony.',
    meeting('cca', 'wait-average', 'cycle:4'),
    'With i kept out of F_i; Lemma 6 is the converse.',
  ),
  ownReading(
    'wait-condition',
    'Lemma 9/as-printed',
    'The same, if Condition WAIT is read to let F_i hold i.',
    meeting('cca', 'wait-average', 'complete:3', { variant: 'as-printed' }, 'agreement'),
    'A node then waits for nobody.',
  ),
  violated('Lemma 6', 'Without CCA, no algorithm converges.', failing('cca', 'wait-average', 'path:3'), only('WA')),
  proved('Lemma 7', 'CCA needs n > 2f.', implies(meets('cca'), exceeds(2, -1))),
  step('Lemma 8', 'In each phase, any two nodes hear from a common one.', 'Theorem 2'),
  proved(
    'Theorems 3 and 5, Lemmas 21, 22 and 23',
    'Under BCS, BC gives exact Byzantine consensus.',
    meeting('bcs', 'directed-byzantine', 'clique-sinks:4,1'),
    'Lemma 10 is the converse.',
  ),
  violated('Lemma 10', 'Without BCS, no algorithm does.', failing('bcs', 'directed-byzantine', 'cycle:4'), only('BC')),
  proved('Lemma 11', 'BCS needs n > 3f.', implies(meets('bcs'), exceeds(3, -1))),
  proved('Corollary 1', 'It also needs 2f+1 in-neighbours at each node.', implies(meets('bcs'), exceeds(0, 2))),
  proved(
    'Lemmas 12, 15 and 16',
    'BCS holds exactly if, in every split, one side has f+1 disjoint paths to each node of the other.',
    equivalent(meets('bcs'), oneSidePropagates(byDisjointPaths)),
  ),
  cited('Theorem 4', 'The most disjoint paths are as many as the nodes of a least cut.', "Menger's theorem."),
  step('Lemmas 13 and 14', 'Under BCS, a side that hears too little propagates to the other.', 'Lemma 12'),
  step(
    'Lemmas 17, 18 and 20',
    'BC finds a set to propagate from, and each inner iteration keeps the values valid.',
    'Theorem 5',
  ),
  proved(
    'Lemma 19',
    'With no faults, BCS is enough for consensus.',
    given(
      graph('directed-path:4', 'bcs', { f: 0 }),
      'holds',
      check('directed-byzantine', { graph: 'directed-path:4', f: 0 }),
    ),
  ),
  proved(
    '§3.6.6/lbc',
    'LBC agrees on several bits, and keeps a unanimous input.',
    check('directed-byzantine', { n: 4, f: 1, variant: 'lbc' }),
  ),
  proved(
    '§3.6.6/lbc2',
    'LBC2 outputs an honest input or ⊥.',
    check('directed-byzantine', { n: 4, f: 1, variant: 'lbc2' }),
  ),
  proved('Lemma 24/bcs', 'BCS implies CCA.', implies(meets('bcs'), meets('cca'))),
  proved('Lemma 24/cca', 'CCA implies CCS.', implies(meets('cca'), meets('ccs'))),
  fails(
    'Lemma 24/not-bcs',
    'CCA does not imply BCS.',
    given(graph('complete:3', 'cca'), 'holds', graph('complete:3', 'bcs')),
  ),
  fails(
    'Lemma 24/not-cca',
    'CCS does not imply CCA.',
    given(graph('arcs:1-2,1-3,2-3', 'ccs'), 'holds', graph('arcs:1-2,1-3,2-3', 'cca')),
  ),
  step('Lemma 25', 'Propagation is transitive.', 'Lemma 26'),
  holds('Lemma 26', 'The 2-clique network meets BCS.', graph('two-clique:2', 'bcs', { f: 2 })),
];

const iterative = [
  violated(
    'Theorem 6',
    'No iterative Byzantine algorithm works on a graph that fails IABC.',
    failing('iabc', 'trimmed-mean', 'hypercube:3'),
    only('Algorithm 1'),
  ),
  unchecked(
    'Corollaries 2 and 6',
    'The conditions hold in particular for splits with no middle part.',
    'That is a case of their definitions.',
  ),
  proved(
    'Corollary 3',
    'IABC needs n > 3f, and 2f+1 in-neighbours at each node.',
    implies(meets('iabc'), exceeds(3, 2)),
  ),
  proved(
    'Theorems 7 and 8',
    'IABC holds exactly if every reduced graph has one source component.',
    equivalent(meets('iabc'), rooted({ first: 'nodes', inEdges: 1 })),
  ),
  proved(
    'Corollary 4',
    'That component has more than f nodes.',
    implies(meets('iabc'), rooted({ first: 'nodes', inEdges: 1, size: 2 })),
  ),
  proved(
    'Theorems 9 and 10',
    'Under IABC, Algorithm 1 is valid and converges.',
    meeting('iabc', 'trimmed-mean', 'chord:7,1'),
  ),
  proved(
    'Lemma 27',
    'Under IABC, one side of every split absorbs the other.',
    implies(meets('iabc'), oneSidePropagates(byAbsorbing)),
  ),
  step(
    'Lemmas 28, 29, 30 and 31',
    'The side that absorbs the other pulls it along, so the range shrinks.',
    'Theorem 10',
  ),
  violated(
    'Theorems 11 and 27',
    'No asynchronous iterative Byzantine algorithm works on a graph that fails Condition Async.',
    failing('iabc-async', 'trimmed-mean-async', 'complete:5'),
    only('Algorithm 5'),
  ),
  fails('Corollaries 5 and 7', 'That condition needs n > 5f.', graph('complete:10', 'iabc-async', { f: 2 })),
  fails(
    'Corollary 8',
    'It needs 3f+1 in-neighbours at each node; here there are 3f.',
    graph('chord:7,1', 'iabc-async'),
  ),
  proved(
    'Theorems 28 and 29',
    'Under it, Algorithm 5 is valid and converges.',
    meeting('iabc-async', 'trimmed-mean-async', 'clique-sinks:6,1'),
  ),
  step('Lemmas 59, 60, 61, 62 and 63', 'Under it too, one side absorbs the other and pulls it along.', 'Theorem 29'),
  contradicted(
    'local-faults',
    '§5.1',
    'The f-local fault model is a special case of the generalized one.',
    localFaultsFormDomain(1, 4),
    'A subset of an f-local set need not be f-local.',
  ),
  proved(
    'Theorem 12/domain',
    'The condition for a fault domain holds exactly if every reduced graph has one source component.',
    equivalent(meets('domain'), rooted({ first: 'nodes', inEdges: 1 })),
    'For the domain of all single nodes.',
  ),
  violated(
    'Theorem 12/necessary',
    'No iterative algorithm works where it fails.',
    given(singleFaults('cycle:4'), 'fails', check('trimmed-mean-domain', { graph: 'cycle:4', f: 1 })),
    only('Algorithm 2'),
  ),
  proved(
    'Theorem 13',
    'Where it holds, Algorithm 2 is valid and converges.',
    given(singleFaults('core:5,1'), 'holds', check('trimmed-mean-domain', { graph: 'core:5,1', f: 1 })),
  ),
  cited(
    'Lemmas 32 and 33',
    'Bounds on the coefficients of ergodicity of stochastic matrices.',
    'From the theory of Markov chains.',
  ),
  step(
    'Lemmas 34, 35, 36, 37 and 38',
    'Algorithm 2 multiplies by stochastic matrices whose products contract.',
    'Theorem 13',
  ),
  violated(
    'Theorem 14',
    'With faulty links, no iterative algorithm works on a graph that fails Condition P.',
    failing('link', 'trimmed-mean-links', 'hypercube:3'),
    only('Algorithm 3'),
  ),
  proved(
    'Lemmas 39 and 40',
    'P holds exactly if every link-reduced graph has one source component.',
    equivalent(meets('link'), rooted({ first: 'links', inEdges: 1 }), 4),
  ),
  proved('Lemma 41', 'P needs 2f+1 in-neighbours at each node.', implies(meets('link'), exceeds(0, 2))),
  proved(
    'Theorem 15',
    'Under P, Algorithm 3 is valid and converges.',
    meeting('link', 'trimmed-mean-links', 'chord:5,1'),
    NO_DEADLINE,
  ),
  step(
    'Lemmas 42, 43, 44, 45 and 46',
    'Algorithm 3 multiplies by stochastic matrices whose products contract.',
    'Theorem 15',
  ),
  violated(
    'Theorem 16',
    'With crashes, no asynchronous iterative algorithm works on a graph that fails ICCA.',
    failing('icca', 'crash-mean', 'cycle:4'),
    only('Algorithm 4'),
  ),
  proved(
    'Lemmas 47 and 48',
    'ICCA holds exactly if one source component is left when each node loses up to f in-edges.',
    equivalent(meets('icca'), rooted({ inEdges: 1 }), 4),
  ),
  ownReading(
    'reduced-graph',
    'Lemma 47/as-printed',
    'The same, if Definition 21 is read to demand exactly f.',
    equivalent(meets('icca'), rooted({ inEdges: 1, exactly: true }), 4),
    'A node with no in-edge leaves no reduced graph to test.',
  ),
  proved('Lemma 49', 'ICCA needs f+1 in-neighbours at each node.', implies(meets('icca'), exceeds(0, 1))),
  proved(
    'Theorem 18',
    'Under ICCA, Algorithm 4 is valid and converges.',
    meeting('icca', 'crash-mean', 'wheel:5'),
    NO_DEADLINE,
  ),
  step('Theorem 17', 'Algorithm 4 multiplies by stochastic matrices.', 'Theorem 18'),
  step('Lemmas 50, 64, 65, 66 and 67', 'Products of those matrices contract.', 'Theorem 18'),
];

const broadcast = [
  violated('Theorem 19', 'CPA fails on a graph that fails its condition.', failing('cpa', 'cpa', 'relays:2')),
  proved('Theorem 20', 'CPA works on a graph that meets it.', meeting('cpa', 'cpa', TWO_HOPS)),
  proved('Theorem 21', 'So does CPA-P, which does not know f.', meeting('cpa', 'cpa-unknown-f', 'relays:3')),
  contradicted(
    'faulty-source',
    '§8.4.1/as-printed',
    'Over a broadcast channel, the condition is enough even if the source is faulty.',
    meeting('cpa', 'cpa', TWO_HOPS, { variant: 'as-printed' }, 'termination'),
    'Nothing limits the faulty in-neighbours of a faulty source.',
  ),
  proved(
    '§8.4.1/repaired',
    'The same, where the faulty nodes are f-local without the source too.',
    meeting('cpa', 'cpa', TWO_HOPS, { variant: 'faulty-source' }),
  ),
];

const polytopes = [
  proved(
    '§9.2',
    'With crashes and n > 2f, the stable vector gives nested views.',
    check('stable-vector', { n: 3, f: 1 }),
  ),
  proved('Lemmas 51 and 52', 'CC can complete every round, and no first polytope is empty.', hull('termination')),
  cited('Theorem 22', 'Any (d+1)f+1 points split into f+1 parts whose hulls meet.', "Tverberg's theorem."),
  step('Lemma 53', 'Matrix products act on vectors of polytopes associatively.', 'Theorem 24'),
  step('Theorem 23', 'The polytopes evolve by products of stochastic matrices.', 'Theorem 24'),
  proved(
    'Lemmas 54 and 55',
    'Those matrices contract by 1 - 1/n in each round.',
    hull('contraction'),
    'Checked on the Hausdorff distance of the polytopes.',
  ),
  proved(
    'Lemmas 56 and 57',
    'The first polytopes lie in the hull of the correct inputs, and so do their averages.',
    hull('validity'),
  ),
  proved('Theorem 24', 'CC works with n > (d+2)f.', hull('validity', 'agreement', 'termination')),
  contradicted(
    'faulty-views',
    'Lemma 58/as-printed',
    'Every polytope holds I_Z, the safe area of the inputs that all fault-free nodes saw.',
    check('convex-hull', { n: 4, f: 1, d: 1, variant: 'as-printed' }, 'optimality'),
    'A faulty node that saw less pulls the others in.',
  ),
  proved('Lemma 58/repaired', 'The same, for the inputs that all nodes saw, faulty ones included.', hull('optimality')),
  unchecked(
    'Theorem 25',
    'No algorithm can promise a larger output.',
    'One half is Lemma 58; the other is about every algorithm.',
  ),
  proved(
    '§9.6',
    'If faulty nodes have correct inputs, n > 2f is enough.',
    checkWhen('convex-hull', 'n > 2f', { variant: 'correct-inputs' }),
  ),
  proved(
    '§9.8',
    'Minimising a cost over the polytope gives valid outputs of nearly equal cost.',
    checkWhen('hull-optimization', 'n > (d+2) f', {}, 'validity', 'termination', 'weak-optimality'),
  ),
  violated(
    'Theorem 26',
    'With n > 4f, no algorithm has ε-agreement as well.',
    check('hull-optimization', { n: 5, f: 1, d: 1 }, 'agreement'),
    only('the algorithm of §9.8'),
  ),
];

export default {
  id: 't',
  authors: 'Tseng 2016',
  topic: 'consensus in directed graphs, and convex hull consensus',
  rows: [...general, ...iterative, ...broadcast, ...polytopes],
} satisfies Paper;
