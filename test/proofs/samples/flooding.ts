// Polytopes are flooded for f + 1 synchronous rounds, and then a cost is minimised. It exists for the sake of its saved proof.
import { locally, repeat, round, roundsModel, weakOptimality } from 'helly-check/authoring';

const byTheClock = {
  name: 'a round that ends by the clock',
  guarantees: () => ({ size: 'n - f', allHonest: true, consistent: true }),
  assumes: () => [],
};

export default roundsModel({
  name: 'flooding',
  summary: 'exact agreement on a polytope, under crashes',
  resilience: 'n > (d+2) f',
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: (_, space) => ({
    faults: 'crash',
    phases: [
      round({ contract: byTheClock, update: (inputs) => space.safeArea(inputs, 'f') }),
      repeat(round({ contract: byTheClock, update: (view) => space.minkowskiAverage(view) }), { times: 'f + 1' }),
      locally((own) => space.minimiser(own, ([x]) => x, 1)),
    ],
    properties: [weakOptimality('2f + 1')],
  }),
});
