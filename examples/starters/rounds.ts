// Approximate agreement in R^d, round by round. Helly's docs/rounds.md describes everything that such a model can say.
import { agreement, combinations, repeat, round, roundsModel } from 'helly-check';
import { termination, validity, witnessOverlap } from 'helly-check';

export default roundsModel({
  name: 'starter',
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: ({ n, f }, space) => ({
    phases: [
      repeat(
        round({
          // Each process hears n-f values or more, and any two hear n-f of the same.
          contract: witnessOverlap,
          update(view) {
            // Whichever f values are lies, a safe area is within the hull of the others. Try 0 in place of f.
            const areas = [...combinations(view, n - f)].map((values) => space.safeArea(values, f));
            return space.mean(areas.map((area) => space.somePointOf(area)));
          },
        }),
      ),
    ],
    properties: [validity, agreement, termination],
  }),
});
