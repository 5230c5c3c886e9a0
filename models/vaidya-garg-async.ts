// Approximate Byzantine vector consensus in an asynchronous system. Vaidya and Garg 2013, §3.2 and Appendix F.
import {
  agreement,
  contraction,
  repeat,
  round,
  roundsModel,
  termination,
  validity,
  witnessOverlap,
  witnessReport,
  witnessReports,
  type Point,
} from 'helly-check/authoring';

export default roundsModel({
  name: 'vaidya-garg-async',
  summary: 'approximate vector consensus under asynchrony, by averaging points of many safe areas',
  source: 'Vaidya and Garg 2013, §3.2',
  resilience: 'n > (d+2) f',
  lowerBound: { setting: 'async' },
  variants: { 'witness-subsets': 'only the subsets that witnesses reported (Appendix F)' },
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol({ variant }, space) {
    const pointOfΓ = (C: readonly Point[]): Point => space.somePointOf(space.safeArea(C, 'f'));

    const allSubsets = round({
      // 1. Obtain B, which shares n-f tuples with every other honest B.
      contract: witnessOverlap,
      // 2. Z has a point of Γ(C) for each C ⊆ B of size n-f. The new state is its mean.
      update: (B) => space.mean(space.mapSubsets(B, 'n - f', pointOfΓ)),
    });

    // Whoever accepts a report works out its point of Γ, so that point is the report's verified value.
    const witnessSubsets = [
      round({ name: 'its report', contract: witnessReport, update: pointOfΓ }),
      round({ name: "its witnesses' reports", contract: witnessReports, verified: true, update: (Z) => space.mean(Z) }),
    ];

    // Equation (11), or its counterpart in Appendix F. The paper claims that a round shrinks each range to 1 - γ of it.
    const γ = variant ? '1 / (n n)' : '1 / (n binomial(n, n - f))';
    return {
      phases: [repeat(variant ? witnessSubsets : allSubsets)],
      properties: [validity, agreement, termination, contraction(`1 - ${γ}`, 'coordinates')],
    };
  },
});
