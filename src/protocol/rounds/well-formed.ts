// What a round-level protocol may hold. A misspelt field or a count that is NaN must not become a proof about something
// else. The schemas come first, and then the conditions that depend on the parameters.
import { Factor } from '../../exact/factor.js';
import { isFormula, type Count } from '../../guard/counts.js';
import { assumptionList } from '../../guard/fields.js';
import { freeSizesOf, hasFreeSizes } from '../../guard/free-sizes.js';
import { ModelError } from '../../guard/model-error.js';
import {
  ANY,
  byKind,
  FUNCTION,
  having,
  insist,
  INTEGER,
  LIST,
  onlyFields,
  record,
  requireValid,
  TEXT,
  worded,
  z,
  type Fields,
  type Schema,
} from '../../guard/schema.js';
import type { Params } from '../../kernel/params.js';
import { writtenGuarantees, type Contract, type Guarantees } from '../contract.js';
import type { Estimate } from './estimate.js';
import type { Goal } from './goal.js';
import type { Phase, Round, RoundProtocol } from './protocol.js';

const MEASURE = z.enum(['diameter', 'coordinates']);
const FLAG = worded(z.boolean().optional(), ({ field }) => `\`${field}\` must be true or false.`);

/** A formula is judged when its value is known, which for a free size is in the proof. */
const orFormula = (count: Schema): Schema => count.or(TEXT);

function isFactor(value: unknown): boolean {
  if (isFormula(value)) return true;
  try {
    Factor.of(value as Factor);
    return true;
  } catch {
    return false;
  }
}

function isBetweenZeroAndOne(value: unknown): boolean {
  if (isFormula(value)) return true;
  const factor = Factor.of(value as Factor);
  return !factor.isZero() && factor.lt(Factor.ONE);
}

function exactFactor(name: string, at = name): Schema {
  const shown = (value: unknown): string =>
    typeof value === 'number' && !Number.isInteger(value) ? `the floating-point value ${value}` : `${value}`;
  return worded(
    z.custom(isFactor),
    ({ value }) => `The ${name} must be exact and at least 0, such as '1/2', not ${shown(value)}.`,
    at,
  );
}

const WHOLE_ROUNDS = worded(orFormula(INTEGER).optional(), 'An estimate counts rounds in whole numbers.', 'estimate');

const ESTIMATE = record<Estimate>('An estimate', {
  spread: worded(MEASURE, "The spread of an estimate is 'diameter' or 'coordinates'."),
  rate: exactFactor('rate').pipe(
    worded(
      z.custom(isBetweenZeroAndOne),
      ({ value }) => `The rate of an estimate must lie between 0 and 1, such as '1/2', not ${value}.`,
    ),
  ),
  times: exactFactor('times').optional(),
  plus: WHOLE_ROUNDS,
  atLeast: WHOLE_ROUNDS,
  idle: WHOLE_ROUNDS.pipe(
    worded(orFormula(INTEGER.nonnegative()).optional(), 'The `idle` rounds of an estimate cannot be fewer than 0.'),
  ),
});

const CONTRACT = worded(
  having({ name: TEXT, guarantees: FUNCTION, assumes: FUNCTION }),
  'A round needs a contract: one such as asynchronousRound, or { name, guarantees, assumes }.',
).pipe(
  record<Contract>('A contract', {
    name: ANY,
    guarantees: ANY,
    assumes: ANY,
    unmet: ANY,
    crashOnly: FLAG,
    forbids: ANY,
  }),
);

const UPDATE = worded(FUNCTION, 'A round needs an update function.', 'update');

export const ROUND = record<Round>('A round', {
  contract: CONTRACT,
  update: UPDATE,
  name: ANY,
  verified: FLAG,
  tolerated: UPDATE.optional(),
  estimate: ESTIMATE.optional(),
});

/** How often a phase runs. `Infinity` stands for "as often as ε needs". */
export const TIMES = orFormula(INTEGER.positive().or(z.literal(Infinity)));

const NOT_RUN = 'A phase must run at least one round, a whole number of times.';

const PHASE = worded(having({ rounds: LIST }), 'Each phase must come from `round`, `repeat` or `locally`.').pipe(
  record<Phase>('A phase', {
    rounds: worded(z.array(ROUND).nonempty(), NOT_RUN, 'phases'),
    times: worded(TIMES, NOT_RUN, 'phases'),
    along: ANY,
    fixed: ANY,
  }),
);

const NOT_A_GOAL = "A round-level property is one of Helly's, such as validity or contraction('1/2').";

/** A kind of property, with its fields besides `name` and `kind`. */
const goalWith = (fields: Record<string, Schema>): Schema =>
  worded(having({ name: TEXT }), NOT_A_GOAL)
    .pipe(onlyFields(({ value }) => `The property ${(value as Goal).name}`, ['name', 'kind', ...Object.keys(fields)]))
    .pipe(having(fields));

const PLAIN_GOAL = goalWith({});
const NOT_OPTIMALITY = "Optimality takes a whole number, and 'all' or 'honest'.";

const GOALS: Record<Goal['kind'], Schema> = {
  validity: PLAIN_GOAL,
  agreement: PLAIN_GOAL,
  termination: PLAIN_GOAL,
  estimate: PLAIN_GOAL,
  'box-validity': PLAIN_GOAL,
  'near-validity': PLAIN_GOAL,
  contraction: goalWith({
    factor: exactFactor('contraction', 'properties'),
    measure: worded(MEASURE, "A contraction is of the 'diameter' or of the 'coordinates'.", 'properties'),
    strict: FLAG,
  }),
  optimality: goalWith({
    trim: worded(orFormula(INTEGER.nonnegative()), NOT_OPTIMALITY, 'properties'),
    among: worded(z.enum(['all', 'honest']), NOT_OPTIMALITY, 'properties'),
  }),
  'weak-optimality': goalWith({
    quorum: worded(orFormula(INTEGER.positive()), 'A quorum is a whole number above 0.', 'properties'),
  }),
};

const ASSUMPTIONS = assumptionList(
  '`assumes` must give a list of { name, statement }.',
  'An assumption needs a name and a statement.',
);

export const PROTOCOL_FIELDS: Fields<RoundProtocol> = {
  phases: worded(z.array(PHASE).nonempty(), 'A protocol needs a list of at least one phase.'),
  properties: worded(z.array(byKind(GOALS, NOT_A_GOAL)), 'A protocol needs a list of properties.'),
  faults: worded(
    z.enum(['byzantine', 'crash', 'wrong-input']).optional(),
    ({ value }) => `Faults are 'byzantine', 'crash' or 'wrong-input', not '${value}'.`,
  ),
  assumes: ASSUMPTIONS.nullish(),
};

const PROTOCOL = record('A protocol', PROTOCOL_FIELDS);

const GUARANTEED_COUNT = worded(
  orFormula(INTEGER),
  ({ owner, field, value }) => `The ${field} that ${owner} guarantees must be a whole number, not ${value}.`,
);
const GUARANTEED_FLAG = worded(z.boolean().optional(), ({ field }) => `${field} must be true or false.`);

const GUARANTEE_FIELDS: Fields<Guarantees> = {
  size: GUARANTEED_COUNT,
  maxSize: GUARANTEED_COUNT.optional(),
  overlap: GUARANTEED_COUNT.optional(),
  core: GUARANTEED_COUNT.optional(),
  own: GUARANTEED_FLAG,
  allHonest: GUARANTEED_FLAG,
  consistent: GUARANTEED_FLAG,
  nested: GUARANTEED_FLAG,
  identical: GUARANTEED_FLAG,
};

const GUARANTEES = onlyFields(({ owner }) => `What ${owner} guarantees`, Object.keys(GUARANTEE_FIELDS)).pipe(
  having(GUARANTEE_FIELDS),
);

/** Under a contract that no view meets, every property would hold. */
function requireSomeView(name: string, guarantees: Guarantees, n: number): void {
  const { size, maxSize = n, overlap = 0, core = 0, own, allHonest } = guarantees;
  const least = Math.max(size, overlap, core, own ? 1 : 0, allHonest ? n : 0);
  const most = Math.min(maxSize, n);
  insist(least <= most, 'size', `No view meets ${name}: it may need ${least} values, and can hold only ${most}.`);
}

function requireContractAt(params: Params, contract: Contract<Count>): void {
  try {
    const isFree = hasFreeSizes(params);
    const guarantees = isFree ? writtenGuarantees(contract, params) : contract.guarantees(params);
    requireValid(GUARANTEES, guarantees, contract.name);
    if (!isFree) requireSomeView(contract.name, guarantees as Guarantees, params.n);
    requireValid(ASSUMPTIONS, contract.assumes(params));
  } catch (error) {
    throw error instanceof ModelError ? error.within(contract.guarantees) : error;
  }
}

/**
 * A front whose protocols have further fields gives its own `schema`. What depends on a free size is left to the
 * proof.
 */
export function requireWellFormed(protocol: RoundProtocol<Count>, params: Params, schema = PROTOCOL): void {
  requireValid(schema, protocol);
  for (const { rounds, along = 0 } of protocol.phases) {
    const axes = freeSizesOf(params).d ? Infinity : params.d;
    const isAxis = typeof along === 'string' || (Number.isInteger(along) && along >= 0 && along < axes);
    insist(isAxis, 'along', `There is no coordinate ${along}.`);
    for (const { contract } of rounds) requireContractAt(params, contract);
  }
}
