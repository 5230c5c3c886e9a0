// Constantinescu, Ghinea, Wattenhofer and Westermann, "Meeting in a Convex World", §4, protocol Π_CC.
import { agreement, convexModel, coreSet, hellyNumber, round, termination, validity } from 'helly-check/authoring';

export default convexModel({
  name: 'convex-consensus',
  summary: 'Exact agreement in any convexity space, under a synchronous or an asynchronous network',
  source: 'Constantinescu, Ghinea, Wattenhofer and Westermann, §4',
  resilience: 'n > max(ω ts, 2ts + ta, ω ta + ts)',
  lowerBound: { setting: 'hybrid', signatures: true },
  takes: ['n', 'ts', 'ta', 'network', 'd', 'space'],
  defaults({ n, ts, ta, space, d }) {
    if (n !== undefined) return {};
    const ω = hellyNumber({ space, d });
    return { n: Math.max(ω * ts, 2 * ts + ta, ω * ta + ts) + 1 };
  },

  protocol: (_, space) => ({
    phases: [
      round({
        contract: coreSet,
        update(M) {
          // k values came beyond the n - ts that were waited for. Under synchrony at most k are faulty, and else ta.
          const k = 'size - (n - ts)';
          const S = space.safeArea(M, `max(${k}, ta)`);
          return space.somePointOf(S);
        },
      }),
    ],
    properties: [validity, agreement, termination],
  }),
});
