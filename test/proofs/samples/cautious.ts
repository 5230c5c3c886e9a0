// Each process goes half way to a midpoint in the plane. No counting rule bounds that, so its proof needs the solver.
import { contraction, repeat, round, roundsModel, validity, witnessOverlap } from 'helly-check/authoring';

export default roundsModel({
  name: 'cautious',
  summary: 'half way to the midpoint of the safe area',
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: (_, space) => ({
    phases: [
      repeat(
        round({
          contract: witnessOverlap,
          update: (view, { own }) => space.mean([own, space.midpointAlong(space.safeArea(view, 'f'), 0)]),
        }),
        { along: 0 },
      ),
    ],
    properties: [validity, contraction('3/4')],
  }),
});
