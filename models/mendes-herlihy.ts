// Multidimensional approximate agreement, one coordinate after another. Mendes and Herlihy 2013, Algorithms 5 and 6.
// The paper writes t for f, m for d, and d for the axis that is being agreed on.
import {
  agreement,
  contraction,
  estimate,
  repeat,
  round,
  roundsModel,
  termination,
  validity,
  witnessOverlap,
  witnessReport,
  witnessReports,
} from 'helly-check/authoring';
import halting, { haltingVariants } from './halting/mendes-herlihy.js';

export default roundsModel({
  name: 'mendes-herlihy',
  summary: 'approximate agreement under asynchrony, halving one coordinate at a time',
  source: 'Mendes and Herlihy 2013, Algorithms 5 and 6',
  resilience: 'n > (d+2) f',
  lowerBound: { setting: 'async' },
  variants: { 'as-printed': "R has no floor, and a halt message counts if its round r' >= r", ...haltingVariants },
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: ({ variant }, space) => ({
    phases: [
      // Algorithm 6, line 3: each witness's report W' stands for the barycenter of its safe area.
      round({ name: 'its report', contract: witnessReport, update: (W) => space.barycenter(space.safeArea(W, 'f')) }),
      // Lines 4 and 5: U holds those barycenters.
      round({
        name: 'CalculateRounds',
        contract: witnessReports,
        verified: true,
        update: (U) => space.barycenter(space.safeArea(U, 'f')),
        estimate: {
          spread: 'coordinates',
          times: 'sqrt(d)',
          rate: '1/2',
          atLeast: variant === 'as-printed' ? undefined : 1,
        },
      }),
      // Algorithm 5, lines 6 to 9.
      repeat(
        round({
          name: 'coordinate',
          contract: witnessOverlap,
          update: (V) => space.midpointAlong(space.safeArea(V, 'f'), 'axis'),
        }),
        { along: 'each' },
      ),
    ],
    properties: [validity, agreement, termination, contraction('1/2'), estimate],
  }),

  also: (params) => [halting(params)],
});
