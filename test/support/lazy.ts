// A correct protocol that the counting rules do not reach, so that its agreement rests on Z3's word: each process moves
// only halfway to the midpoint of its safe area.
import { agreement, repeat, round, roundsModel, termination, validity, witnessOverlap } from 'helly-check';

export default roundsModel({
  name: 'lazy',
  resilience: 'n > (d+2) f',
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),
  protocol: (_, space) => ({
    phases: [
      repeat(
        round({
          contract: witnessOverlap,
          update: (V, { own }) => space.mean([own, space.diameterMidpoint(space.safeArea(V, 'f'))]),
        }),
      ),
    ],
    properties: [validity, agreement, termination],
  }),
});
