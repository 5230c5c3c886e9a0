// Approximate agreement in R^d, round by round. Helly's docs/rounds.md describes everything that such a model can say.
// Its counts are formulas, so `helly check --all-sizes` proves it for every n, f and d that meet its resilience.
import { agreement, repeat, round, roundsModel, termination, validity, witnessOverlap } from 'helly-check';

export default roundsModel({
  name: 'starter',
  resilience: 'n > (d+2) f',
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: (_, space) => ({
    phases: [
      repeat(
        round({
          // Each process hears n-f values or more, and any two hear n-f of the same.
          contract: witnessOverlap,
          update(view) {
            // Whichever f values are lies, a safe area is within the hull of the others. Try 0 in place of 'f'.
            const points = space.mapSubsets(view, 'n - f', (values) => space.somePointOf(space.safeArea(values, 'f')));
            return space.mean(points);
          },
        }),
      ),
    ],
    properties: [validity, agreement, termination],
  }),
});
