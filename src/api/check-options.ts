// The options of a check on this thread, and the instance of the model that they ask for.
// `jobs/check.ts` adds those for workers.
import type { EngineName, Reduction } from '../engines/shared/task.js';
import type { BudgetOptions } from '../kernel/budget.js';
import type { Json } from '../kernel/data.js';
import { UsageError } from '../kernel/errors.js';
import type { Model } from '../kernel/model.js';
import type { SpaceSpec, GraphData, Params } from '../kernel/params.js';
import { requireBudget, requireChoice, requireInteger } from './option-ranges.js';
import { readParams, resolveParams, takenBy, type ParamOptions } from './resolve-params.js';

export interface LocalCheckOptions extends ParamOptions, BudgetOptions {
  /** By default, all of the model's properties. */
  readonly property?: string | readonly string[];
  readonly engine?: EngineName;
  readonly reduction?: Reduction;
  readonly seed?: number;
  /** How many random runs the engine `simulate` makes. */
  readonly runs?: number;
  /** Exactly these processes are faulty. By default, every allowed placement. */
  readonly faulty?: readonly number[];
  /** Exactly these inputs: a file, or one entry per process. */
  readonly inputs?: string | readonly Json[];
  /** Cover every value of the sizes that are not given, within the model's resilience. */
  readonly allSizes?: boolean;
  /** With `allSizes`, a condition such as `n > 3f` in place of the resilience. */
  readonly when?: string;
  /** Save the derivations of the properties that are proved. */
  readonly saveProof?: boolean;
  /** The folder for counterexamples and proofs. */
  readonly out?: string;
}

export function validateOptions(options: LocalCheckOptions, { n, f }: Params, localFaults = false): void {
  const { engine, reduction, seed, runs, faulty } = options;
  requireChoice('engine', engine, ['auto', 'explore', 'prove', 'simulate']);
  requireChoice('reduction', reduction, ['auto', 'symmetry', 'none']);
  requireInteger('seed', seed, 0);
  requireInteger('runs', runs, 1);
  if (runs !== undefined && engine !== 'simulate') throw new UsageError('--runs needs --engine simulate.');
  if (!faulty) return;
  for (const p of faulty) requireInteger('faulty', p, 0, n - 1);
  if (new Set(faulty).size < faulty.length) throw new UsageError('--faulty names a process twice.');
  if (faulty.length === n) throw new UsageError('--faulty names every process, so none would be honest.');
  if (faulty.length > f && !localFaults)
    throw new UsageError(`--faulty names ${faulty.length} processes, but at most ${f} may be faulty.`);
}

/** One instance for each network that the check covers. Two fault limits that differ always make two networks. */
export function instances(model: Model, params: Params, faulty: readonly number[] = []): Params[] {
  const tellsNetworksApart = model.takes?.includes('network') || params.ts !== params.ta;
  if (!tellsNetworksApart) return [params];
  const networks = params.network ? [params.network] : (['sync', 'async'] as const);
  const possible = networks.filter((network) => faulty.length <= (network === 'sync' ? params.ts : params.ta));
  if (possible.length === 0) throw new UsageError(`--faulty names more than the ${params.ta} faults that --ta allows.`);
  return possible.map((network) => ({ ...params, network }));
}

/** The names of a space's points, if they have any. */
function namesIn(space: SpaceSpec): readonly string[] | undefined {
  if ('graph' in space) return space.graph.nodes;
  return 'elements' in space ? space.elements : undefined;
}

/** Reads a file of inputs: points for a model in R^d or a box, and otherwise single values. */
async function readInputs(model: Model, path: string, { n, d, space }: Partial<Params>): Promise<readonly Json[]> {
  const { readPoints, readValues } = await import('../files/points.js');
  if (space?.kind === 'box') return readPoints(path, { n, d: space.d });
  if (!space && takenBy(model).includes('d')) return readPoints(path, { n, d });

  return readValues(path, { n, elements: space && namesIn(space) });
}

function hasOneWayEdge({ edges }: GraphData): boolean {
  const present = new Set(edges.map(String));
  return edges.some(([from, to]) => !present.has(String([to, from])));
}

/** The instance that the options ask for. Given inputs, n and d follow from them. */
export async function instanceOf(
  model: Model,
  options: LocalCheckOptions,
): Promise<{ params: Params; inputs?: readonly Json[] }> {
  requireBudget(options);
  const given = await readParams(options);
  const inputs = typeof options.inputs === 'string' ? await readInputs(model, options.inputs, given) : options.inputs;
  const point = inputs?.find(Array.isArray);
  const implied = {
    ...(inputs && takenBy(model).includes('n') && { n: inputs.length }),
    ...(point && !given.space && takenBy(model).includes('d') && { d: point.length }),
  };
  const params = resolveParams(model, { ...implied, ...given });
  validateOptions(options, params, model.localFaults);
  const defaultGraph = given.graph ? undefined : params.graph;
  if (options.undirected && defaultGraph && hasOneWayEdge(defaultGraph))
    throw new UsageError(`--undirected is for --graph, and would leave the default graph of ${model.name} directed.`);
  if (inputs && inputs.length !== params.n)
    throw new UsageError(`There are ${inputs.length} inputs for ${params.n} processes.`);
  return { params, inputs };
}
