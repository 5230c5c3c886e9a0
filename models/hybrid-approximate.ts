// Approximate agreement that bears ts faults under synchrony and ta under asynchrony, without knowing which holds.
// Ghinea, Liu-Zhang and Wattenhofer 2023, §5.
import {
  agreement,
  contraction,
  doubleWitness,
  estimate,
  overlapBroadcast,
  repeat,
  round,
  roundsModel,
  termination,
  timedBroadcast,
  validity,
  type Point,
} from 'helly-check/authoring';
import halting from './halting/hybrid-approximate.js';

export default roundsModel({
  name: 'hybrid-approximate',
  summary: 'approximate agreement with an asynchronous fallback, by the midpoint of a diameter',
  source: 'Ghinea, Liu-Zhang and Wattenhofer 2023, §5',
  resilience: 'd > 1 and n > (d+1) ts + ta',
  lowerBound: { setting: 'hybrid' },
  takes: ['n', 'ts', 'ta', 'd', 'network', 'epsilon', 'rounds'],
  variants: { 'as-printed': 'T has no floor, and halt messages are looked at only when an iteration ends' },
  defaults: ({ ts, ta, d }) => ({ n: Math.max(3 * ts, (d + 1) * ts + ta) + 1 }),

  protocol({ variant }, space) {
    // Π_AA-it, lines 3 to 6. Π_init uses the same rule twice.
    function update(M: readonly Point[]): Point {
      const k = 'size - (n - ts)';
      const S = space.safeArea(M, `max(${k}, ta)`);
      return space.diameterMidpoint(S);
    }

    const rate = 'sqrt(7/8)';
    return {
      phases: [
        // Π_init. A report M stands for the value that the rule gives it. A faulty party's is taken to be anything at all.
        round({ name: 'its report', contract: timedBroadcast, update }),
        round({
          name: 'Π_init',
          contract: doubleWitness,
          update,
          estimate: { spread: 'diameter', rate, atLeast: variant ? undefined : 1 },
        }),
        repeat(round({ contract: overlapBroadcast, update })),
      ],
      properties: [validity, agreement, termination, contraction(rate), estimate],
    };
  },

  also: (params) => [halting(params)],
});
