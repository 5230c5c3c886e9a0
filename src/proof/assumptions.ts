// What a round-level verdict rests on. The list is computed from the guarantees that the proof
// used: each is given by a plain round of messages, or by a primitive that the contract names among
// its assumptions, or else is listed itself.
import * as library from '../../properties/contracts.js';
import { constant, NEVER, numberIn, type Formula } from '../exact/formula.js';
import { formula, holds } from '../exact/parse-formula.js';
import { showFormula } from '../exact/show-formula.js';
import type { Count } from '../guard/counts.js';
import { unlessRefused } from '../guard/free-sizes.js';
import { sameData } from '../kernel/data.js';
import type { Assumption } from '../kernel/verdict.js';
import { writtenResilience, type Contract, type Guarantees } from '../protocol/contract.js';
import { timedContract } from '../protocol/rounds/coverage.js';
import { isByzantine } from '../protocol/rounds/protocol.js';
import { isEvident } from './arithmetic/constraints.js';
import type { Foundation } from './claim.js';
import type { Subject } from './reading/subject.js';
import { conditionIn } from './scope.js';

export interface Foundations {
  readonly assumes: Assumption[];
  readonly foundations: Foundation[];
}

const VERIFICATION: Assumption = {
  name: 'verification',
  statement: 'a verified round accepts only valid inputs, or what the round before it can have computed',
};

const LASTING_RELAYS: Assumption = {
  name: 'lasting relays',
  statement: 'a process that has stopped still echoes reliable broadcasts',
  source: 'the papers take reliable broadcast as a service',
};

const MORE_PROCESSES = 'try more processes';

const ZERO = constant(0);

/** Whether a count is at most one of some others, plainly. In doubt it is not, so that more is listed. */
const isAtMost = (count: Formula, ...others: (Formula | false | undefined)[]): boolean =>
  others.some((other) => other && isEvident(holds`${count} <= ${other}`));

const isWanted = (clause: Formula | boolean | undefined): boolean =>
  typeof clause === 'object' ? !numberIn(clause)?.isZero() : clause === true;

/**
 * The guarantees among `wanted` that a process cannot get from a primitive that `gives` others. It
 * can always wait for its own value, for a deadline, or keep only its first values, but not without
 * changing what views have in common.
 */
function beyond(wanted: Guarantees<Formula>, gives: Guarantees<Formula>, n: Formula): (keyof Guarantees)[] {
  const isNested = gives.nested || gives.identical;
  const cores = [ZERO, gives.core, isNested && gives.size];
  const sharesValues = [wanted.overlap, wanted.core, wanted.nested, wanted.identical].some(isWanted);
  // For each clause: if it is wanted, whether it follows from what is given.
  const follows: Record<keyof Guarantees, boolean | undefined> = {
    size: isAtMost(wanted.size, gives.size) || !(sharesValues || wanted.consistent),
    maxSize: !sharesValues || isAtMost(n, wanted.maxSize ?? n),
    own: !(wanted.nested || wanted.identical) || gives.own || gives.allHonest,
    allHonest: !sharesValues || gives.allHonest,
    consistent: gives.consistent,
    overlap: isAtMost(wanted.overlap ?? ZERO, gives.overlap, ...cores),
    core: isAtMost(wanted.core ?? ZERO, ...cores),
    nested: isNested,
    identical: gives.identical,
  };
  return (Object.keys(follows) as (keyof Guarantees)[]).filter(
    (clause) => isWanted(wanted[clause]) && !follows[clause],
  );
}

interface Backing {
  /** The contract of the library whose assumptions stand behind this one, if any. */
  readonly primitive?: Contract;
  readonly assumes: readonly Assumption[];
}

/**
 * A contract may be made from another by spreading it. It then has the other's assumptions, which
 * cover only the other's guarantees.
 */
function backingOf(contract: Contract<Count>, subject: Subject): Backing {
  const { params, n, limit } = subject;
  const [stated, wanted] = [unlessRefused(() => contract.assumes(params)), subject.guaranteesOf(contract)];
  const isStated = (assumption: Assumption): boolean => stated.some((each) => sameData(each, assumption));
  const named = Object.values<Contract>(library).filter((primitive) => {
    const premises = primitive.assumes(params);
    return premises.length > 0 && premises.every(isStated);
  });
  const plainRound = { size: formula`${n} - ${limit}` };
  // Of a plain round and the named primitives, the backing is the first that leaves the fewest
  // clauses open.
  const [{ primitive, unbacked }] = [undefined, ...named]
    .map((each) => ({ primitive: each, unbacked: beyond(wanted, each ? subject.guaranteesOf(each) : plainRound, n) }))
    .sort((a, b) => a.unbacked.length - b.unbacked.length);
  if (unbacked.length === 0) return { primitive, assumes: stated };
  const shown = (value: Formula | boolean | undefined): string =>
    typeof value === 'object' ? showFormula(value) : `${value}`;
  const clauses = unbacked.map((clause) => `${clause}: ${shown(wanted[clause])}`).join(', ');
  const name = stated.length > 0 ? `what ${contract.name} guarantees here` : contract.name;
  return {
    primitive,
    assumes: [...stated, { name, statement: `every honest process gets a view, with { ${clauses} }` }],
  };
}

/** The condition under which a contract is implemented. */
function resilienceOf(contract: Contract<Count>, { params }: Subject): Foundation[] {
  const when = writtenResilience(contract);
  const reason = when ? `it is implemented only for ${when}` : unlessRefused(() => contract.unmet?.(params));
  const goal = when ? conditionIn({ params, when }) : NEVER;
  return reason ? [{ goal, otherwise: `it rests on ${contract.name}, and ${reason}`, advice: MORE_PROCESSES }] : [];
}

/** What the rounds of a protocol take for granted, and the conditions without which that is unfounded. */
export function foundationsOf(subject: Subject): Foundations {
  const { protocol, params, rounds, limit } = subject;
  const stated = [...new Set(rounds.map(({ contract }) => contract))];
  const backings = stated.map((contract) => backingOf(contract, subject));
  const contracts = [...new Set([...stated, ...backings.flatMap(({ primitive }) => primitive ?? [])])];
  const mayLie = isByzantine(protocol) && isWanted(limit);
  const timed = unlessRefused(() => timedContract(protocol, params));
  const onTiming = (timed && params.network === 'async' ? [timed] : []).map(({ name }) => ({
    goal: NEVER,
    otherwise: `it rests on ${name}, and an asynchronous network cannot give every honest value`,
    advice: 'try --network sync',
  }));
  const onCrashes = contracts
    .filter(({ crashOnly }) => crashOnly && mayLie)
    .map(({ name }) => ({
      goal: holds`${limit} <= 0`,
      otherwise: `it rests on ${name}, and it is implemented only for crash faults`,
      advice: "give the protocol `faults: 'crash'`, or another contract",
    }));
  return {
    assumes: [
      ...backings.flatMap(({ assumes }) => assumes),
      ...(mayLie && rounds.some(({ verified }) => verified) ? [VERIFICATION] : []),
      ...(protocol.assumes ?? []),
    ],
    foundations: [...onTiming, ...onCrashes, ...contracts.flatMap((contract) => resilienceOf(contract, subject))],
  };
}

/** What an argument about a halting rule takes for granted of halt messages. */
export function haltMessages({ params }: Subject): Foundations {
  const goal = conditionIn({ params, when: 'n > 3f' });
  return {
    assumes: [...library.reliableBroadcast.assumes(params), LASTING_RELAYS],
    foundations: [{ goal, otherwise: 'reliable broadcast is implemented only for n > 3f', advice: MORE_PROCESSES }],
  };
}
