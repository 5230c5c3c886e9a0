// Approximate vector consensus with one message delay a round, under asynchrony. Vaidya and Garg 2013, §4.
// The text asks for a step "analogous to" that of §3.2. Its argument needs a subset that two views have in common, and
// they share only n-3f values, so that is the size of the subsets here.
import { agreement, asynchronousRound, repeat, round, roundsModel, termination, validity } from 'helly-check/authoring';

export default roundsModel({
  name: 'vaidya-garg-simple-async',
  summary: 'approximate vector consensus in plain asynchronous rounds',
  source: 'Vaidya and Garg 2013, §4',
  resilience: 'n > (d+4) f',
  lowerBound: { setting: 'simple-async' },
  variants: { 'as-printed': 'subsets of size n-f, as in §3.2' },
  defaults: ({ f, d }) => ({ n: (d + 4) * f + 1 }),

  protocol({ variant }, space) {
    const size = variant === 'as-printed' ? 'n - f' : 'n - 3f';
    return {
      phases: [
        repeat(
          round({
            // 1. Send the state to all, and wait for n-f-1 others.
            contract: asynchronousRound,
            // 2. The mean of a point of Γ(C) for each C ⊆ B of that size.
            update: (B) => space.mean(space.mapSubsets(B, size, (C) => space.somePointOf(space.safeArea(C, 'f')))),
          }),
        ),
      ],
      properties: [validity, agreement, termination],
    };
  },
});
