// Convex hull consensus: the outputs are polytopes. Tseng 2016, Algorithm CC in §9.3, and §9.6.
import {
  agreement,
  asynchronousRound,
  contraction,
  optimality,
  repeat,
  round,
  roundsModel,
  stableVector,
  termination,
  validity,
  type Contract,
  type Count,
  type Phase,
  type Point,
  type Region,
  type Space,
} from 'helly-check/authoring';

/** Line 12. Values that came before a node entered the round count too, so it may have more than n-f. */
const atLeastTheFirst: Contract<Count> = { ...asynchronousRound, guarantees: () => ({ size: 'n - f', own: true }) };

/** Algorithm CC, with `trim` inputs left out of the first polytope. */
export const algorithmCC = (space: Space, trim: Count): Phase[] => [
  // Lines 1 to 5.
  round<Point, Region>({ name: 'round 0', contract: stableVector, update: (X) => space.safeArea(X, trim) }),
  // Lines 7 to 15.
  repeat(round<Region>({ contract: atLeastTheFirst, update: (Y) => space.minkowskiAverage(Y) })),
];

export default roundsModel({
  name: 'convex-hull',
  summary: 'agreement on a polytope, when faulty processes crash and have wrong inputs',
  source: 'Tseng 2016, §9.3',
  resilience: 'n > (d+2) f; n > 2f for correct-inputs',
  variants: {
    'correct-inputs': 'faulty processes only crash, and the first polytope is the whole hull (§9.6)',
    'as-printed': 'optimality is about what the fault-free processes saw (Lemma 58)',
  },
  defaults: ({ f, d, variant }) => ({ n: (variant === 'correct-inputs' ? 2 : d + 2) * f + 1 }),

  protocol({ variant }, space) {
    const trim = variant === 'correct-inputs' ? 0 : 'f';
    return {
      faults: variant === 'correct-inputs' ? 'crash' : 'wrong-input',
      phases: algorithmCC(space, trim),
      properties: [
        validity,
        agreement,
        termination,
        contraction('1 - 1/n'),
        optimality(trim, variant === 'as-printed' ? 'honest' : 'all'),
      ],
    };
  },
});
