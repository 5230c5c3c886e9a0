// Approximate vector consensus with one message delay a round, under synchrony. Vaidya and Garg 2013, §4.
import { agreement, repeat, round, roundsModel, synchronousRound, termination, validity } from 'helly-check/authoring';

export default roundsModel({
  name: 'vaidya-garg-simple-sync',
  summary: 'approximate vector consensus in plain synchronous rounds',
  source: 'Vaidya and Garg 2013, §4',
  resilience: 'n > (d+2) f',
  lowerBound: { setting: 'simple-sync' },
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: (_, space) => ({
    phases: [
      repeat(
        round({
          // 1. Send the state to all, and receive B.
          contract: synchronousRound,
          // 2. As in §3.2: the mean of a point of Γ(C) for each C ⊆ B of size n-f.
          update: (B) => space.mean(space.mapSubsets(B, 'n - f', (C) => space.somePointOf(space.safeArea(C, 'f')))),
        }),
      ),
    ],
    properties: [validity, agreement, termination],
  }),
});
