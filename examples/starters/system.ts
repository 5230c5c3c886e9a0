// A lock, as a plain transition system. Helly's docs/processes.md describes what such a model can say.
import { always, range, sometimes, systemModel } from 'helly-check';

type State = { locked: boolean; inside: readonly boolean[] };
type Action = { process: number; does: 'enter' | 'leave' };

export default systemModel<State, Action>({
  name: 'starter',

  system: ({ n }) => ({
    initial: () => [{ locked: false, inside: range(n).map(() => false) }],
    *actions({ locked, inside }) {
      for (const process of range(n)) {
        if (inside[process]) yield { process, does: 'leave' };
        // Try it without the test of the lock.
        else if (!locked) yield { process, does: 'enter' };
      }
    },
    next: ({ inside }, { process, does }) => ({
      locked: does === 'enter',
      inside: inside.map((was, p) => (p === process ? does === 'enter' : was)),
    }),
    properties: [
      always('exclusion', ({ inside }) => inside.filter(Boolean).length <= 1),
      sometimes('entry', ({ inside }) => inside.includes(true)),
    ],
  }),
});
