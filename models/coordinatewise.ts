// Scalar approximate agreement, run on each coordinate by itself.
// Vaidya and Garg 2013, §1, and Mendes and Herlihy 2013, Figure 1, both show why that is not enough: the result stays in
// the bounding box of the honest inputs, but not in their hull.
import {
  agreement,
  boxValidity,
  contraction,
  repeat,
  round,
  roundsModel,
  termination,
  validity,
  witnessOverlap,
} from 'helly-check/authoring';

export default roundsModel({
  name: 'coordinatewise',
  summary: 'scalar approximate agreement on each coordinate, which breaks validity for d >= 2',
  source: 'Vaidya and Garg 2013, §1; Mendes and Herlihy 2013, Figure 1',
  resilience: 'd = 1 and n > 3f',
  lowerBound: { setting: 'async' },
  defaults: ({ f }) => ({ n: 3 * f + 1, d: 1 }),

  protocol: (_, space) => ({
    phases: [
      repeat(
        round({
          contract: witnessOverlap,
          update: (view) =>
            space.byCoordinate(view, (scalars, line) => line.midpointAlong(line.safeArea(scalars, 'f'), 0)),
        }),
      ),
    ],
    properties: [validity, agreement, termination, boxValidity, contraction('1/2', 'coordinates')],
  }),
});
