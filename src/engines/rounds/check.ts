// Checks a round-level protocol. Its four fronts share one semantics, and differ in the methods that suit them:
//
//   R^d               prove/complete, or else simulate/; explore/grid on request
//   R^d, all sizes    prove/complete alone
//   a graph           prove/networks, or else simulate/rounds
//   a finite space    explore/finite
//   a box, a product  each factor by itself, as one of the above
//
// Each file of `fronts/` picks among those for one kind of part, and words its evidence. `symbolic/` runs a model on
// opaque values for the provers, and `concrete/` builds real runs for every method. `caveats.ts` lists what a verdict
// rests on, and `rate.ts` is `helly rate`.
import type { Checker } from '../shared/task.js';

/** By the kind of part. Each is loaded on first use, so a check pays only for its own method. */
const FRONTS: Readonly<Record<string, () => Promise<{ default: Checker<never> }>>> = {
  rounds: () => import('./fronts/euclidean.js'),
  general: () => import('./fronts/general.js'),
  network: () => import('./fronts/networks.js'),
  finite: () => import('./fronts/finite.js'),
  factors: async () => ({ default: (await import('./fronts/factors.js')).factorwise(checkRounds) }),
};

const checkRounds: Checker = async function* (part, task) {
  const { default: checkFront } = await FRONTS[part.kind]();
  yield* checkFront(part as never, task);
};

export default checkRounds;
