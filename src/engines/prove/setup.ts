import { range } from '../../exact/combinatorics.js';
import type { Params } from '../../kernel/params.js';
import type { Assumption } from '../../kernel/verdict.js';
import { counted } from '../../kernel/words.js';
import { assumedBy } from '../../protocol/contract.js';
import type { RoundsPart } from '../../protocol/rounds/model.js';
import { faultLimit, type RoundProtocol } from '../../protocol/rounds/protocol.js';
import type { Task } from '../engine.js';
import { Prover } from './prover.js';
import { Unprovable } from './template.js';

/** The prover for a task, or what in the model it cannot follow. */
export async function proverFor(
  { protocol }: RoundsPart,
  { params, faulty, budget }: Task,
): Promise<Prover | Unprovable> {
  const faults = faulty ? [faulty.length] : range(faultLimit(params) + 1).reverse();
  try {
    return await Prover.of({ params, protocol, faults, budget });
  } catch (error) {
    if (error instanceof Unprovable) return error;
    throw error;
  }
}

interface Foundations {
  readonly assumes: Assumption[];
  readonly unmet?: string;
  /** What to try instead, if they are unmet. */
  readonly advice?: string;
}

const VERIFICATION: Assumption = {
  name: 'verification',
  statement: 'a verified round accepts only valid inputs, or what the round before it can have computed',
};

/** What a protocol's verdicts rest on, and why that is unfounded at these parameters, if it is. */
export function foundations(protocol: RoundProtocol, params: Params): Foundations {
  const rounds = protocol.phases.flatMap((phase) => phase.rounds);
  const contracts = [...new Set(rounds.map(({ contract }) => contract))];
  const isByzantine = (protocol.faults ?? 'byzantine') === 'byzantine' && faultLimit(params) > 0;
  const assumes = [
    ...contracts.flatMap((contract) => assumedBy(contract, params)),
    ...(isByzantine && rounds.some(({ verified }) => verified) ? [VERIFICATION] : []),
    ...(protocol.assumes ?? []),
  ];
  // Without a clock, a process cannot tell a slow honest sender from a silent faulty one.
  const timed = contracts.find((contract) => contract.guarantees(params).allHonest);
  if (timed && params.network === 'async' && params.f > 0) {
    const unmet = `it rests on ${timed.name}, and an asynchronous network cannot give every honest value`;
    return { assumes, unmet, advice: 'try --network sync' };
  }
  const fragile = contracts.find((contract) => contract.crashOnly);
  if (fragile && isByzantine) {
    const unmet = `it rests on ${fragile.name}, and it is implemented only for crash faults`;
    return { assumes, unmet, advice: "give the protocol `faults: 'crash'`, or another contract" };
  }
  const unfounded = contracts.find((contract) => contract.unmet?.(params));
  const unmet = unfounded && `it rests on ${unfounded.name}, and ${unfounded.unmet!(params)}`;
  return { assumes, unmet, advice: 'try more processes' };
}

/** What a proof covers, in words. */
export function coverage(
  { faults = 'byzantine' }: RoundProtocol,
  { params, faulty }: Task,
  inputs = `all inputs in R^${params.d}`,
): string {
  const kind = { byzantine: 'Byzantine process', crash: 'crashing process', 'wrong-input': 'crashing process' }[faults];
  const who = faulty
    ? counted(faulty.length, kind, `${kind}es`)
    : `up to ${counted(faultLimit(params), kind, `${kind}es`)}`;
  const values = { byzantine: ' sending any values', crash: '', 'wrong-input': ' with any wrong input' }[faults];
  return `for ${inputs}, every ${params.network ? `${params.network}hronous ` : ''}schedule, and ${who}${values}`;
}
