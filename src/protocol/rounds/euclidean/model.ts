// `roundsModel`: the front of the round-level semantics for R^d. Its values are exact points and polytopes
// (`domain.ts`). Distances give it properties that no other space has: see `measures.ts`, `estimates.ts` and
// `optimality.ts`.
import { match } from 'ts-pattern';
import { Factor } from '../../../exact/factor.js';
import type { Count } from '../../../guard/counts.js';
import { defineModel } from '../../../guard/define.js';
import { namesOf, requireDistinct } from '../../../guard/fields.js';
import { hasFreeSizes } from '../../../guard/free-sizes.js';
import { ModelError } from '../../../guard/model-error.js';
import { having, LIST, requireValid, TEXT, worded, z } from '../../../guard/schema.js';
import { IllegalRun } from '../../../kernel/errors.js';
import type { Model, ModelInfo, Part, Setup } from '../../../kernel/model.js';
import type { Params } from '../../../kernel/params.js';
import type { Property } from '../../../kernel/system.js';
import type { Value } from '../../../spaces/euclidean/expression.js';
import { spaceAt, type Space } from '../../../spaces/euclidean/space.js';
import { asPolytope } from '../../../spaces/euclidean/values.js';
import { writtenGuarantees } from '../../contract.js';
import { requireEstimatesFirst, requireFit } from '../../halting/fit.js';
import type { HaltingPart } from '../../halting/part.js';
import type { HaltingRule } from '../../halting/rule.js';
import { isFixedLength } from '../estimate.js';
import { withFormulasWorkedOut } from '../formulas.js';
import type { Goal } from '../goal.js';
import { agreementOf, invariant, terminationOf, validityOf } from '../judge.js';
import { faultLimit, isByzantine, isRepeated, obeys, roundsOf, type RoundProtocol } from '../protocol.js';
import { stackSystem, type StackSystem } from '../stack/system.js';
import type { RoundState, RoundWorld } from '../state.js';
import { initialState, roundSystem, worldOf, type RoundSystem } from '../system.js';
import { requireWellFormed } from '../well-formed.js';
import type { WrittenRound } from '../written.js';
import { euclideanDomain } from './domain.js';
import { estimateOf, promisedBy } from './estimates.js';
import { boxValidityOf, claimOf, contractionOf, nearValidityOf } from './measures.js';
import { optimalityOf, weakOptimalityOf } from './optimality.js';

export interface RoundsSpec extends ModelInfo {
  protocol(params: Params, space: Space): RoundProtocol<Count>;
  /** Other levels of the same model, such as its halting rule message by message. */
  also?(params: Params): readonly Part[];
}

/** A round-level protocol in R^d at one instance. */
export interface RoundsPart extends Part {
  readonly kind: 'rounds';
  readonly protocol: RoundProtocol;
  /** The same as the model wrote it. The guard against state finds the model's own functions here. */
  readonly written: RoundProtocol<Count>;
  /** The model's halting rule, which every proof must allow for. */
  readonly rule?: HaltingRule;
  /** The same, where the whole stack ends its repeated phases by it. */
  readonly halting?: HaltingRule;
  system(setup: Setup & { readonly level: 'messages' }, property?: string): StackSystem;
  system(setup: Setup, property?: string): RoundSystem<Value>;
}

/** What a goal means on the runs of one setup. */
export const propertyOf = (world: RoundWorld<Value>, goal: Goal): Property<RoundState<Value>> =>
  match(goal)
    .with({ kind: 'validity' }, () => validityOf(world, goal.name))
    .with({ kind: 'agreement' }, () => agreementOf(world, goal.name))
    .with({ kind: 'termination' }, () => terminationOf(world, goal.name))
    .with({ kind: 'box-validity' }, () => invariant(goal.name, boxValidityOf(world)))
    .with({ kind: 'near-validity' }, () => invariant(goal.name, nearValidityOf(world)))
    .with({ kind: 'estimate' }, () => invariant(goal.name, estimateOf(world)))
    .with({ kind: 'contraction' }, (it) => invariant(goal.name, contractionOf(world, it)))
    .with({ kind: 'optimality' }, (it) => invariant(goal.name, optimalityOf(world, it)))
    .with({ kind: 'weak-optimality' }, (it) => invariant(goal.name, weakOptimalityOf(world, it)))
    .exhaustive();

const RATE_BELOW = 'rate below ';

/** The claim that a round always does better than `factor`. A run that breaks it is a witness of that rate. */
export const rateBelow = (protocol: RoundProtocol, factor: Factor): Goal => ({
  name: `${RATE_BELOW}${factor}`,
  kind: 'contraction',
  factor,
  measure: claimOf(protocol)?.measure ?? 'diameter',
  strict: true,
});

function allowsEquivocation({ contract }: WrittenRound, params: Params): boolean {
  const { consistent, nested, identical } = writtenGuarantees(contract, params);
  return !(consistent || nested || identical);
}

/** A proof takes a contract at its word, so the contract must leave room for all that a faulty process can do. */
function requireRoomForSilence(protocol: RoundProtocol, params: Params): void {
  const waitsForAll = roundsOf(protocol).find(
    (round) => obeys(protocol, round) && round.contract.guarantees(params).size > params.n - faultLimit(params),
  );
  if (waitsForAll)
    throw new ModelError(
      `A process that crashes or fails verification goes unheard, which ${waitsForAll.contract.name} does not allow for.`,
    );
}

function requireOneVerifiedValue(protocol: RoundProtocol<Count>, params: Params): void {
  const equivocating = roundsOf(protocol).find(
    (round) => isByzantine(protocol) && round.verified && allowsEquivocation(round, params),
  );
  if (equivocating)
    throw new ModelError(
      `A verified round needs a consistent contract, such as reliableBroadcast: ` +
        `in ${equivocating.contract.name}, a Byzantine process could send two values that both pass.`,
    );
}

const hasEstimate = (protocol: RoundProtocol<Count>): boolean => roundsOf(protocol).some(({ estimate }) => estimate);

/** Each property needs something in the protocol to be about. */
function requireMeaningfulGoals(protocol: RoundProtocol<Count>): void {
  const { phases, properties } = protocol;
  const has = (kind: Goal['kind']): boolean => properties.some((goal) => goal.kind === kind);
  if (has('estimate') && !(has('contraction') && hasEstimate(protocol))) {
    throw new ModelError('The property `estimate` needs a round with an estimate, and a claimed contraction.');
  }
  if (has('contraction') && !phases.some(isRepeated))
    throw new ModelError('The property `contraction` needs a repeated phase.');
}

/** The protocol with `times` repetitions wherever it asks for as many as ε needs. */
const withFixedLength = (protocol: RoundProtocol<Count>, times: number): RoundProtocol<Count> => ({
  ...protocol,
  phases: protocol.phases.map((phase) => (phase.times === Infinity ? { ...phase, times, fixed: true } : phase)),
});

/** The claim about a rate that a saved run names, as a list of one, or else an empty list. */
function rateGoalsNamed(protocol: RoundProtocol, property = ''): Goal[] {
  const factor = property.startsWith(RATE_BELOW) ? Factor.parse(property.slice(RATE_BELOW.length)) : undefined;
  return factor ? [{ ...rateBelow(protocol, factor), name: property }] : [];
}

/**
 * State 2k begins at phase k with the inputs as its values, and state 2k+1 with the inputs as one-point polytopes.
 * Saved runs name their start by these numbers.
 */
function initialStates(world: RoundWorld<Value>): RoundState<Value>[] {
  const polytopes = world.inputs.map((input) => input && asPolytope(input));
  return world.protocol.phases.flatMap((_, phase) =>
    [world.inputs, phase === 0 ? world.inputs : polytopes].map((values) => initialState(world, phase, values)),
  );
}

/** The protocol at these parameters. What depends on a free size is a step of each proof, and is not tested here. */
function protocolAt(written: RoundProtocol<Count>, params: Params, rule?: HaltingRule): RoundProtocol<Count> {
  const protocol = withFormulasWorkedOut(written, params);
  requireWellFormed(protocol, params);
  requireDistinct(namesOf(protocol.properties), () => 'Two properties have the same name.');
  if (!hasFreeSizes(params)) requireRoomForSilence(protocol as RoundProtocol, params);
  requireOneVerifiedValue(protocol, params);
  if (rule) requireEstimatesFirst(protocol);
  if (rule && !hasFreeSizes(params)) requireFit(rule, protocol as RoundProtocol, params);
  requireMeaningfulGoals(protocol);
  return isFixedLength(params) ? withFixedLength(protocol, params.rounds!) : protocol;
}

/** A round-level protocol in R^d with free sizes, and its halting rule. It has proofs, and no runs. */
export interface GeneralPart extends Part {
  readonly kind: 'general';
  readonly protocol: RoundProtocol<Count>;
  readonly written: RoundProtocol<Count>;
  readonly rule?: HaltingRule<Count>;
}

export function generalPart(written: RoundProtocol<Count>, params: Params, halting?: HaltingPart): GeneralPart {
  const protocol = protocolAt(written, params, halting?.rule);
  return {
    kind: 'general',
    protocol,
    written,
    rule: halting?.rule,
    properties: [...namesOf(protocol.properties), ...(halting?.properties ?? [])],
    system() {
      throw new IllegalRun('a run needs fixed sizes');
    },
  };
}

export function roundsPart(written: RoundProtocol<Count>, params: Params, rule?: HaltingRule): RoundsPart {
  const protocol = protocolAt(written, params, rule) as RoundProtocol;
  const domain = euclideanDomain(params.d, isFixedLength(params) ? Factor.of(params.epsilon!) : undefined);
  // A halting rule needs an estimate, and `--rounds` overrides it.
  const halting = hasEstimate(protocol) && params.rounds === undefined ? rule : undefined;
  const hasEstimateGoal = protocol.properties.some(({ kind }) => kind === 'estimate');
  const system = (setup: Setup, property?: string): RoundSystem<Value> | StackSystem => {
    const plain = worldOf(params, protocol, domain, setup);
    const world: RoundWorld<Value> = hasEstimateGoal
      ? { ...plain, promised: (state) => promisedBy(plain, state) }
      : plain;
    if (setup.level === 'messages') return stackSystem({ world, halting });
    const goals = [...protocol.properties, ...rateGoalsNamed(protocol, property)];
    const properties = goals.map((goal) => propertyOf(world, goal));
    const starts = initialStates(world);
    return { ...roundSystem(world, properties), initial: () => starts };
  };
  return {
    kind: 'rounds',
    protocol,
    written,
    rule,
    halting,
    properties: namesOf(protocol.properties),
    answers: (property) => rateGoalsNamed(protocol, property).length > 0,
    system: system as RoundsPart['system'],
  };
}

const OTHER_PARTS = worded(
  z.array(having({ kind: TEXT, properties: LIST })),
  '`also` must give a list of parts, such as `[haltingRule(params, rule)]`.',
  'also',
);

/** A model in R^d, in which each process gets a view of the others' values and computes its next value. */
export function roundsModel({ protocol, also, ...info }: RoundsSpec): Model {
  const model: Model = {
    takes: ['n', 'f', 'd', 'epsilon', 'rounds'],
    ...info,
    parts(params) {
      const others = also?.(params) ?? [];
      requireValid(OTHER_PARTS, others);
      const halting = others.find((part): part is HaltingPart => part.kind === 'halting');
      const written = protocol(params, spaceAt(params));
      if (hasFreeSizes(params))
        return [generalPart(written, params, halting), ...others.filter((part) => part !== halting)];
      const rounds = roundsPart(written, params, halting?.rule);
      const names = [rounds, ...others].flatMap(({ properties }) => properties);
      requireDistinct(names, (name) => `Two parts of the model have a property ${name}.`, 'also');
      return [rounds, ...others.map((part) => (part.kind === 'halting' ? { ...part, ends: rounds.protocol } : part))];
    },
  };
  return defineModel(model, protocol, { takesFreeSizes: true });
}
