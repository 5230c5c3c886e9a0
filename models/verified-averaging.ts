// Optimal Verified Averaging: convex hull consensus under Byzantine faults. Tseng and Vaidya 2013, §3.
// From round 1 on, Verify accepts a polytope only with the set that it was computed from, so a faulty node can do no
// more than pick its input and its sets.
import {
  agreement,
  always,
  contraction,
  optimality,
  repeat,
  round,
  roundsModel,
  systemModel,
  termination,
  validity,
  verifiedRound,
  votedInputs,
  type Point,
  type Region,
} from 'helly-check/authoring';

/** Round 0 at one node, for one input that is in every honest node's stable vector. N counts the sets that hold it. */
interface Tally {
  readonly honest: number;
  readonly faulty: number;
  readonly N: number;
}

/** H(V, 0) keeps the inputs that f+1 of the n-f or more verified sets hold. So it keeps all that the honest sets share. */
const roundZero = systemModel<Tally, string>({
  name: 'verified-averaging',
  system: ({ n, f }) => ({
    initial: () => [{ honest: 0, faulty: 0, N: 0 }],
    actions: ({ honest, faulty }) => [
      ...(honest + faulty < n ? ['an honest set'] : []),
      ...(honest + faulty < n && faulty < f ? ['a faulty set with the input', 'a faulty set without it'] : []),
    ],
    next: ({ honest, faulty, N }, set) => ({
      ...(set === 'an honest set' ? { honest: honest + 1, faulty } : { honest, faulty: faulty + 1 }),
      N: set === 'a faulty set without it' ? N : N + 1,
    }),
    properties: [always('common-core', ({ honest, faulty, N }) => honest + faulty < n - f || N >= f + 1)],
  }),
});

export default roundsModel({
  name: 'verified-averaging',
  summary: 'agreement on a polytope under Byzantine faults',
  source: 'Tseng and Vaidya 2013, §3',
  resilience: 'n > (d+2) f',
  lowerBound: { setting: 'async' },
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),
  also: roundZero.parts,

  protocol: (_, space) => ({
    phases: [
      // Rounds -1 and 0: X holds the inputs that enough stable vectors vouch for, and h = H(V, 0).
      round<Point, Region>({ name: 'round 0', contract: votedInputs, update: (X) => space.safeArea(X, 'f') }),
      // Round t >= 1: h = H(V, t), once V has n-f verified polytopes and the node's own.
      repeat(round<Region>({ contract: verifiedRound, verified: true, update: (V) => space.minkowskiAverage(V) })),
    ],
    properties: [validity, agreement, termination, contraction('1 - 1/n'), optimality('f')],
  }),
});
