// Validated approximate agreement. Dotan, Stern and Zohar 2022, Algorithms 1 to 7, and §4 for the variants.
// Inputs pass an external validity test, and validity is about all inputs that do. Every later vote carries the view that
// it came from, and is accepted only if it follows from it (Algorithm 5).
import {
  agreement,
  contraction,
  estimate,
  nearValidity,
  repeat,
  round,
  roundsModel,
  termination,
  validity,
  verifiedOverlap,
  type Point,
} from 'helly-check/authoring';
import halting from './halting/validated.js';

export default roundsModel({
  name: 'validated',
  summary: 'approximate agreement on externally valid inputs, with resilience that does not depend on d',
  source: 'Dotan, Stern and Zohar 2022, Algorithms 1 to 7',
  resilience: 'n > 3f; n > (d+2) f for safe-area-first',
  lowerBound: ({ variant }) => ({ setting: variant === 'safe-area-first' ? 'async' : 'validated' }),
  variants: {
    unvalidated: 'every input passes the test, so outputs are only near the honest hull (Lemma 4.1)',
    'safe-area-first': 'no test, but a first vote must lie in a safe area, which restores the honest hull (§4)',
    'as-printed': 'Algorithm 7 ends when either count reaches n-t, and the estimate has no floor',
  },
  defaults: ({ f, d, variant }) => ({ n: (variant === 'safe-area-first' ? d + 2 : 3) * f + 1 }),

  protocol({ variant }, space) {
    const vote = (A: readonly Point[]): Point => space.mean(A);
    const Elim = (A: readonly Point[]): Point[] => space.withoutFurthestPairs(A, 'f');

    // Algorithm 7, and line 9 of Algorithm 5.
    const init = round({
      name: 'init_node',
      contract: verifiedOverlap,
      verified: variant !== 'unvalidated',
      update: (values) => vote(Elim(values)),
      tolerated: (values) => space.anyPointOf(space.hull(Elim(values))),
      // Algorithm 3 starts at r = 1 and runs while r < halt.
      estimate: {
        spread: 'diameter',
        times: 3,
        rate: '1/2',
        plus: 1,
        idle: 1,
        atLeast: variant === 'as-printed' ? undefined : 1,
      },
    });

    const safeInit = round({
      name: 'init_node',
      contract: verifiedOverlap,
      update: (values) => space.somePointOf(space.safeArea(values, 'f')),
      tolerated: (values) => space.anyPointOf(space.safeArea(values, 'f')),
      estimate: { spread: 'diameter', times: 3, rate: '1/2', plus: 1, idle: 1, atLeast: 1 },
    });

    return {
      phases: [
        variant === 'safe-area-first' ? safeInit : init,
        // Algorithm 3, lines 12 to 24.
        repeat(round({ contract: verifiedOverlap, verified: true, update: vote })),
      ],
      properties: [
        variant === 'unvalidated' ? nearValidity : validity,
        agreement,
        termination,
        contraction('1/2'),
        estimate,
      ],
    };
  },

  also: (params) => [halting(params)],
});
