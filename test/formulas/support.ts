import { agreement, repeat, round, roundsModel, synchronousRound, termination, validity } from 'helly-check';

/** The mean without `trim` values at each end. It states no resilience, unless `info` does. */
export const trimmedMean = ({ contract = synchronousRound, trim = 'f', claims = [], ...info } = {}) =>
  roundsModel({
    name: 'mine',
    summary: 'a trimmed mean',
    defaults: ({ f }) => ({ n: 5 * f + 1, d: 1 }),
    ...info,
    protocol: (params, space) => ({
      phases: [
        repeat(
          round({ contract, update: (V) => space.mean(space.withoutExtremes(V, trim === 'read' ? params.f : trim)) }),
        ),
      ],
      properties: [validity, agreement, termination, ...claims],
    }),
  });

/** f, except that it is 40 at f = 41. */
export const WRONG_AT_41 = 'f - max(0, 1 - max(f - 41, 41 - f))';
