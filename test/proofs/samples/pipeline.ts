// A protocol on a line with a phase for each rule that bounds a spread. It exists for the sake of its saved proof.
import { agreement, repeat, round, roundsModel, verifiedOverlap, witnessOverlap } from 'helly-check/authoring';

export default roundsModel({
  name: 'pipeline',
  summary: 'one way to average after another',
  defaults: ({ f }) => ({ n: 4 * f + 1, d: 1 }),

  protocol(_, space) {
    const by = (update) => round({ contract: witnessOverlap, update });
    const inSafeArea = (values) => space.somePointOf(space.safeArea(values, 'f'));
    const midpoint = by((view) => space.midpointAlong(space.safeArea(view, 'f'), 0));
    return {
      phases: [
        by(inSafeArea),
        by((view) => space.mean(space.withoutExtremes(view, 'f'))),
        round({ contract: verifiedOverlap, verified: true, update: (view) => space.mean(view) }),
        repeat([midpoint, midpoint]),
      ],
      properties: [agreement],
    };
  },
});
