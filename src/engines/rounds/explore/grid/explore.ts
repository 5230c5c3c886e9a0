// Exhaustive search of a round-level protocol in R^d, with inputs and lies from a small grid: the corners of a simplex,
// and one lie outside it. Real values are not all covered, so a pass is `bounded`.
import { combinations, product, range, subsetsUpTo } from '../../../../exact/combinatorics.js';
import { rational } from '../../../../exact/rational.js';
import { showVector } from '../../../../exact/vector.js';
import { toJson, type Json } from '../../../../kernel/data.js';
import type { Setup } from '../../../../kernel/model.js';
import type { Finding } from '../../../../kernel/verdict.js';
import { counted, listed } from '../../../../kernel/words.js';
import type { RoundsPart } from '../../../../protocol/rounds/euclidean/model.js';
import { faultLimit, obeys } from '../../../../protocol/rounds/protocol.js';
import { simplex } from '../../../../spaces/euclidean/values.js';
import { searchableBatches } from '../../../shared/graph.js';
import { search } from '../../../shared/search.js';
import type { Task } from '../../../shared/task.js';
import { counterexample, findingOf, partial } from '../../../shared/verdict.js';
import { caveatsOf } from '../../caveats.js';
import { withoutIdleTurns } from '../../concrete/shorten.js';
import { treatsProcessesAlike } from '../../symbolic/cases.js';
import { GridGraph, type GridStart } from './graph.js';

/** The faulty sets and inputs to start from. If the model `isSymmetric`, one of each symmetry class is enough. */
function* setups(
  { protocol }: RoundsPart,
  { params, faulty, inputs }: Task,
  grid: readonly Json[],
  isSymmetric: boolean,
): Generator<Setup> {
  const everyone = range(params.n);
  const limit = faultLimit(params);
  const placements = faulty
    ? [faulty]
    : isSymmetric && !inputs
      ? range(limit + 1).map((k) => everyone.slice(params.n - k))
      : [...subsetsUpTo(everyone, limit)];
  for (const placement of placements.toReversed()) {
    const hasInput = (p: number): boolean => !placement.includes(p) || obeys(protocol, protocol.phases[0].rounds[0]);
    const isSorted = (picks: readonly number[]): boolean =>
      [...combinations(everyone, 2)].every(
        ([p, q]) => placement.includes(p) !== placement.includes(q) || picks[p] <= picks[q],
      );
    for (const picks of product(everyone.map((p) => (hasInput(p) && !inputs ? range(grid.length) : [0])))) {
      if (!isSymmetric || isSorted(picks))
        yield { faulty: placement, inputs: picks.map((at, p) => (hasInput(p) ? (inputs?.[p] ?? grid[at]) : null)) };
    }
  }
}

export async function* exploreGrid(part: RoundsPart, task: Task): AsyncGenerator<Finding> {
  const { params, budget } = task;
  const caveats = caveatsOf(part.protocol, params);
  const repetitions = params.rounds ?? 1;
  const corners = simplex(params.d);
  const lies = [...corners, corners[0].map(() => rational(2))];
  const isSymmetric = task.reduction !== 'none' && (await treatsProcessesAlike(part, task));
  const starts: GridStart[] = [];
  for (const setup of setups(part, task, corners.map(toJson), isSymmetric)) {
    starts.push({ setup, system: part.system(setup) });
    await budget.pause();
  }

  const inputs = task.inputs ? 'the given inputs' : `inputs among ${listed(corners.map(showVector))}`;
  const runs = `any run of up to ${counted(repetitions, 'repetition')} of each phase`;
  const scope = `no violation in ${runs}, with ${inputs}, and lies among ${listed(lies.map(showVector))}`;
  const open = new Set(starts[0].system.properties.filter(({ name }) => task.properties.includes(name)));
  for (let depth = 1; depth <= repetitions; depth++) {
    // A cycle is found only once a search is complete, so shallow searches come first for those that need one.
    const isDeepest = depth === repetitions;
    const asked = [...open].filter(({ kind }) => isDeepest || kind === 'eventually');
    for (const properties of searchableBatches(asked)) {
      const graph = new GridGraph({ starts, properties, lies, repetitions: depth, budget });
      const kinds = properties.map(({ kind }) => kind);
      const { outcomes, stopped } = await search(graph, kinds, budget, (path) => graph.runAlong(path()));
      const vacuity = !graph.hasOutput && 'no run reaches an output';
      for (const [at, property] of properties.entries()) {
        const outcome = outcomes[at];
        if (outcome.status === 'found') {
          open.delete(property);
          const run = await withoutIdleTurns(part, property.name, outcome.witness, budget);
          yield findingOf(property.name, counterexample(run), caveats);
        } else if (outcome.status === 'absent' && isDeepest)
          yield findingOf(property.name, partial(scope), { ...caveats, vacuity });
      }
      if (stopped) throw stopped;
    }
  }
}
