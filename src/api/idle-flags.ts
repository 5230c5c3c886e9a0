// No flag is dropped in silence. Each kind of part declares here which flags its engines cannot use. Where the verdict
// would then answer another question, the flag is refused. Otherwise the flag is idle, and a note says so and why.
import { reportsRandomRuns } from '../engines/shared/sampling.js';
import type { EngineName } from '../engines/shared/task.js';
import { remarksIn } from '../guard/define.js';
import type { Budget } from '../kernel/budget.js';
import { UsageError } from '../kernel/errors.js';
import type { Model, Part } from '../kernel/model.js';
import type { Params } from '../kernel/params.js';
import type { LockstepPart } from '../protocol/lockstep/model.js';
import type { RoundsPart } from '../protocol/rounds/euclidean/model.js';
import type { FinitePart } from '../protocol/rounds/finite/part.js';
import type { NetworkPart } from '../protocol/rounds/networks/model.js';
import type { SystemPart } from '../protocol/system/model.js';
import { flagOf } from './admit-options.js';
import type { LocalCheckOptions } from './check-options.js';
import type { Piece } from './check-pieces.js';
import type { PropertyResult } from './check-result.js';

/**
 * For each flag, why it is refused or idle. A flag whose entry is missing or `false` is obeyed, so
 * `seed: isExplored && NOT_RANDOM` reads "if the model is explored, the seed is idle".
 */
export type Reasons = { readonly [Flag in keyof LocalCheckOptions | 'workers' | 'redis' | 'model']?: string | false };

interface Limitations {
  readonly refused?: Reasons;
  readonly idle?: Reasons;
}

interface Circumstances {
  readonly params: Params;
  readonly engine: EngineName;
  readonly options: LocalCheckOptions;
  /** Whether every property was proved. It is false before the check. */
  readonly isProved: boolean;
  /** Whether the scope of some result reports random runs. It is false before the check. */
  readonly showsRandomRuns: boolean;
}

const NOT_RANDOM = 'nothing was chosen at random';
const NO_REDUCTION = 'this engine has no reduction to choose for this kind of model';
const IN_REAL_SPACE = 'its values are in R^d';

/** A round-level engine takes the network to be complete, and counts the faults. */
const onCompleteNetwork = ({ params, options }: Circumstances): Reasons => ({
  faultDomain: 'any processes may fail, up to their number',
  faulty:
    (options.faulty?.length ?? 0) > params.f && `at most ${params.f} may be faulty, whatever \`localFaults\` says`,
});

/** For an engine that follows a repeated phase for ever. */
function withoutLastRound({ params }: Circumstances): Required<Limitations> {
  const why = 'the rounds of this model are followed for ever';
  return {
    refused: { rounds: params.epsilon !== undefined && `${why}, so "within ε after R rounds" cannot be checked` },
    idle: { rounds: why, epsilon: 'agreement is checked for every ε' },
  };
}

function ofRounds({ protocol: { phases } }: RoundsPart, given: Circumstances): Limitations {
  const { params, engine, isProved } = given;
  const isEndless = phases.some(({ times }) => times === Infinity);
  const isRepeated = phases.some(({ times }) => times > 1);
  const estimates = phases.some(({ rounds }) => rounds.some(({ estimate }) => estimate));
  const isFixedLength = params.rounds !== undefined && params.epsilon !== undefined;
  // The model may have worked out the length of a phase from these two flags.
  const mayCount = isRepeated || params.rounds === 1;
  const coversAllRounds = isEndless && isProved && !estimates;
  const isExplored = engine === 'explore';
  const whyRoundsIsIdle = (): string | false => {
    if (coversAllRounds) {
      return 'a proof covers any number of rounds; with --epsilon, agreement means "within ε after R rounds"';
    }
    return !mayCount && 'no phase is repeated';
  };
  const whyEpsilonIsIdle = (): string | false => {
    if (isFixedLength || estimates) return false;
    if (!isRepeated) return 'without --rounds, the outputs of a protocol that repeats nothing must be equal';
    return isEndless && isExplored && 'without --rounds, this engine does not measure agreement';
  };
  return {
    refused: { ...onCompleteNetwork(given), space: params.space && params.space.kind !== 'euclidean' && IN_REAL_SPACE },
    idle: {
      reduction: !isExplored && NO_REDUCTION,
      seed: isExplored && NOT_RANDOM,
      rounds: whyRoundsIsIdle(),
      epsilon: whyEpsilonIsIdle(),
    },
  };
}

function inFiniteSpace(part: FinitePart, given: Circumstances): Limitations {
  const [first] = part.choice?.options(part.space.spec) ?? [null];
  const isEndless = part.instance(first).protocol.phases.some(({ times }) => times === Infinity);
  const { refused = {}, idle = {} } = isEndless ? withoutLastRound(given) : {};
  return {
    refused: { ...onCompleteNetwork(given), ...refused },
    idle: { ...idle, seed: NOT_RANDOM, epsilon: 'agreement in a finite space is not measured by ε' },
  };
}

/** Each side of a box is checked as a model in R^1. */
function ofFactors(part: FinitePart, given: Circumstances): Limitations {
  if (part.space.finite) return inFiniteSpace(part, given);
  const isBox = part.space.spec.kind === 'box';
  const isExplored = given.engine === 'explore';
  return {
    refused: onCompleteNetwork(given),
    idle: { reduction: isBox && !isExplored && NO_REDUCTION, seed: isExplored && NOT_RANDOM },
  };
}

const ofHalting = (_: Part, { engine }: Circumstances): Limitations => ({
  idle: {
    engine: engine === 'explore' && 'a halting rule is proved or simulated, and never explored',
    reduction: NO_REDUCTION,
    seed: engine !== 'simulate' && NOT_RANDOM,
    inputs: 'a halting rule has no inputs, so they set only n and d',
    rounds: 'a halting rule is checked for all numbers of rounds',
    epsilon: 'a halting rule is checked for all estimates',
  },
});

/** Both kinds of model on a graph. `isPlaced` if the model says which sets of nodes may fail. */
const onGraph = (isPlaced: boolean, { options, showsRandomRuns }: Circumstances): Required<Limitations> => ({
  refused: { faultDomain: !isPlaced && 'its `faults` do not say which sets of nodes may fail' },
  idle: {
    reduction: NO_REDUCTION,
    seed: !showsRandomRuns && NOT_RANDOM,
    f: options.faultDomain !== undefined && 'the fault domain says which nodes may fail',
  },
});

function ofNetwork({ network }: NetworkPart, given: Circumstances): Limitations {
  const [graph, endless] = [onGraph(network.domain !== undefined, given), withoutLastRound(given)];
  const faulty = network.protocol.faults.kind === 'links' && 'only links fail in this model, and they still may';
  return {
    refused: { ...graph.refused, ...endless.refused, space: given.params.space && IN_REAL_SPACE },
    idle: { ...graph.idle, ...endless.idle, faulty },
  };
}

const ofLockstep = ({ machine }: LockstepPart, given: Circumstances): Limitations =>
  onGraph(machine.protocol.faults.placement !== undefined, given);

function ofProcesses(_: Part, { engine, options: { reduction = 'auto' } }: Circumstances): Limitations {
  const isSimulated = engine === 'simulate';
  return { idle: { reduction: isSimulated && NO_REDUCTION, seed: !isSimulated && reduction !== 'auto' && NOT_RANDOM } };
}

const ofSystem = ({ symmetry }: SystemPart, { engine, options: { reduction } }: Circumstances): Limitations => ({
  idle: {
    // The explorer itself says why it drops a symmetry that was asked for.
    reduction:
      engine === 'simulate' ? NO_REDUCTION : !symmetry && reduction !== 'symmetry' && 'the model claims no symmetry',
    seed: engine !== 'simulate' && NOT_RANDOM,
    faulty: 'the faults of a plain transition system, if it has any, are part of its states',
  },
});

const BY_KIND: Readonly<Record<string, (part: never, given: Circumstances) => Limitations>> = {
  factors: ofFactors,
  finite: inFiniteSpace,
  halting: ofHalting,
  lockstep: ofLockstep,
  network: ofNetwork,
  processes: ofProcesses,
  rounds: ofRounds,
  system: ofSystem,
};

function limitationsOf(pieces: readonly Piece[], options: LocalCheckOptions, results: Results = []): Limitations[] {
  const { engine = 'auto' } = options;
  const isProved = areProved(results);
  const showsRandomRuns = results.some(({ scope }) => reportsRandomRuns(scope));
  return pieces
    .filter(({ properties }) => properties.length > 0)
    .map(
      ({ part, params }) =>
        BY_KIND[part.kind]?.(part as never, { params, engine, options, isProved, showsRandomRuns }) ?? {},
    );
}

type Results = readonly Pick<PropertyResult, 'verdict' | 'scope'>[];

const areProved = (results: Results): boolean =>
  results.length > 0 && results.every(({ verdict }) => verdict === 'proved');

/** The flags that were given and have a reason, each with it. */
const among = (options: object, reasons: Reasons = {}): [flag: string, why: string][] =>
  Object.entries(reasons).flatMap(([flag, why]) =>
    why && (Reflect.get(options, flag) ?? false) !== false ? [[flag, why] as [string, string]] : [],
  );

/** Refuses a flag without which the verdict would answer another question. */
export function requireObeyed(model: string, pieces: readonly Piece[], options: LocalCheckOptions): void {
  const [first] = limitationsOf(pieces, options).flatMap(({ refused }) => among(options, refused));
  if (first) throw new UsageError(`${model} cannot obey ${flagOf(first[0])}: ${first[1]}.`);
}

/** What is idle in every one of several checks, with the reason of the first. */
export function idleInAll([first = {}, ...others]: readonly Reasons[]): Reasons {
  return Object.fromEntries(Object.entries(first).filter(([flag]) => others.every((each) => Reflect.get(each, flag))));
}

/** The flags that pick an instance and that others make idle. */
export const idleInInstance = ({ ts, ta, graph }: Partial<Record<'ts' | 'ta' | 'graph', unknown>>): Reasons => ({
  f: ts !== undefined && ta !== undefined && '--ts and --ta set both limits',
  undirected: graph === undefined && 'it is for the edges of --graph',
});

/** The flags that had no effect on a finished check, budgets aside. */
export function idleInCheck(pieces: readonly Piece[], options: LocalCheckOptions, results: Results): Reasons {
  const ofProofs = areProved(results) && {
    seed: 'a proof does not depend on chance',
    inputs: 'the proofs cover all inputs, so these set only the sizes',
  };
  const ofParts = idleInAll(limitationsOf(pieces, options, results).map(({ idle = {} }) => idle));
  return Object.fromEntries([ofProofs || {}, ofParts, idleInInstance(options)].flatMap((each) => among(options, each)));
}

/** The same for a check of all sizes. The other flags of the search are for the small instances. */
export function idleInAllSizes(options: LocalCheckOptions, results: Results): Reasons {
  const why = areProved(results) && 'a proof for all sizes uses no search';
  return { ...idleInInstance(options), seed: why, reduction: why };
}

export const idleInSaving = (
  results: readonly PropertyResult[],
  why = 'only a proof of a round-level protocol in R^d, or of a threshold protocol for all sizes, has a derivation to save',
): Reasons => ({
  saveProof: !results.some(({ proof }) => proof) && why,
});

/** The budgets that the work of a command never touched. */
export const idleInWork = ({ states, dumpedQueries }: Budget): Reasons => ({
  maxStates: states === 0 && 'no state was counted',
  dumpSmt: dumpedQueries === 0 && 'the solver was not asked anything',
});

export const notesOnFields = (model: Model): string[] =>
  remarksIn(model).map((field) => `The field ${field} of ${model.name} had no effect: a model has no such field.`);

/** A note for each idle flag that was given. */
export const notesOn = (options: object, ...idle: Reasons[]): string[] =>
  idle.flatMap((reasons) => among(options, reasons)).map(([flag, why]) => `${flagOf(flag)} had no effect: ${why}.`);
