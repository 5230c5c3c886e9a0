// Asynchronous approximate agreement on the real line, with plain messages. Dolev, Lynch, Pinter, Stark and Weihl,
// "Reaching approximate agreement in the presence of faults", JACM 1986. Their halting rule is left out.
import { agreement, asynchronousRound, contraction, repeat, round, roundsModel } from 'helly-check';
import { termination, validity, type Point } from 'helly-check';

export default roundsModel({
  name: 'dolev',
  summary: 'approximate agreement on a line, without reliable broadcast',
  source: 'Dolev, Lynch, Pinter, Stark and Weihl 1986',
  resilience: 'n > 5f',
  takes: ['n', 'f', 'epsilon', 'rounds'],
  defaults: ({ f }) => ({ n: 5 * f + 1, d: 1 }),

  protocol(_, space) {
    // Drops the f least and the f greatest values.
    const reduce = (V: readonly Point[]): Point[] => space.withoutExtremes(V, 'f');
    // Keeps the least value, and every 2f-th after it.
    const select = (V: readonly Point[]): Point[] => space.everyNth(V, 'max(1, 2f)');

    return {
      phases: [repeat(round({ contract: asynchronousRound, update: (V) => space.mean(select(reduce(V))) }))],
      properties: [validity, agreement, termination, contraction('1/2')],
    };
  },
});
