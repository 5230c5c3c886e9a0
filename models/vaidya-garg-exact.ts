// Exact Byzantine vector consensus in a synchronous system. Vaidya and Garg 2013, §2.2.
import { agreement, byzantineBroadcast, round, roundsModel, termination, validity } from 'helly-check/authoring';

export default roundsModel({
  name: 'vaidya-garg-exact',
  summary: 'exact vector consensus under synchrony',
  source: 'Vaidya and Garg 2013, §2.2',
  resilience: 'n > max(3, d+1) f',
  lowerBound: { setting: 'sync' },
  takes: ['n', 'f', 'd'],
  defaults: ({ f, d }) => ({ n: Math.max(3, d + 1) * f + 1 }),

  protocol: (_, space) => ({
    phases: [
      round({
        // 1. Everyone broadcasts its input, and all get the same multiset S.
        contract: byzantineBroadcast,
        // 2. Decide on a point of Γ(S), by a deterministic rule.
        update: (S) => space.somePointOf(space.safeArea(S, 'f')),
      }),
    ],
    properties: [validity, agreement, termination],
  }),
});
