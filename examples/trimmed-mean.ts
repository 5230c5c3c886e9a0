// Synchronous approximate agreement on the real line: drop the extremes, and average the rest. Dolev, Lynch, Pinter,
// Stark and Weihl, "Reaching approximate agreement in the presence of faults", JACM 1986, with every value selected.
// It claims no contraction: `helly rate examples/trimmed-mean.ts --all-sizes` finds it.
import { agreement, repeat, round, roundsModel, synchronousRound, termination, validity } from 'helly-check';

export default roundsModel({
  name: 'synchronous-trimmed-mean',
  summary: 'approximate agreement on a line, by the mean without the f least and the f greatest values',
  source: 'Dolev, Lynch, Pinter, Stark and Weihl 1986',
  resilience: 'n > 3f',
  takes: ['n', 'f', 'epsilon', 'rounds'],
  defaults: ({ f }) => ({ n: 3 * f + 1, d: 1 }),

  protocol: (_, space) => ({
    phases: [repeat(round({ contract: synchronousRound, update: (V) => space.mean(space.withoutExtremes(V, 'f')) }))],
    properties: [validity, agreement, termination],
  }),
});
