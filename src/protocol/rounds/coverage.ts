// The schedules and faults that a round-level protocol's contracts allow, in words.
import { showFormula } from '../../exact/show-formula.js';
import { sizesOf, type Count } from '../../guard/counts.js';
import { freeSizesOf } from '../../guard/free-sizes.js';
import type { Params } from '../../kernel/params.js';
import { counted } from '../../kernel/words.js';
import { writtenGuarantees, type Contract } from '../contract.js';
import { isByzantine, roundsOf, type RoundProtocol } from './protocol.js';

/** Without a clock, a process cannot tell a slow honest sender from a silent faulty one. */
export function timedContract<C extends Count>(protocol: RoundProtocol<C>, params: Params): Contract<C> | undefined {
  const mayHaveFaults = sizesOf(params).f !== 0;
  return roundsOf(protocol).find(({ contract }) => mayHaveFaults && writtenGuarantees(contract, params).allHonest)
    ?.contract;
}

const NETWORK_WORDS = { sync: 'synchronous', async: 'asynchronous' };

/** The schedules that a proof covers. A contract that gives every honest value leaves only the synchronous ones. */
export function schedulesOf(protocol: RoundProtocol<Count>, params: Params): string {
  const network = params.network ?? (timedContract(protocol, params) && 'sync');
  return network ? `every ${NETWORK_WORDS[network]} schedule` : 'every schedule';
}

/** What a faulty process can do, as the end of a sentence. */
function powersOf(protocol: RoundProtocol<Count>): string {
  if (protocol.faults === 'crash') return '';
  if (protocol.faults === 'wrong-input') return ' with any wrong input';
  const isVerified = roundsOf(protocol).some(({ verified }) => verified);
  return isVerified ? ' sending any values that pass verification' : ' sending any values';
}

/** What a proof covers, in words. */
export function coverage(
  protocol: RoundProtocol<Count>,
  { params, faulty }: { readonly params: Params; readonly faulty?: readonly number[] },
  inputs = `all inputs in R^${freeSizesOf(params).d ?? params.d}`,
): string {
  const kind = isByzantine(protocol) ? 'Byzantine process' : 'crashing process';
  const limit = sizesOf(params)[params.network === 'async' ? 'ta' : 'ts']!;
  const most = typeof limit === 'number' ? counted(limit, kind, `${kind}es`) : `${showFormula(limit)} ${kind}es`;
  const who = faulty ? counted(faulty.length, kind, `${kind}es`) : `up to ${most}`;
  return `for ${inputs}, ${schedulesOf(protocol, params)}, and ${who}${powersOf(protocol)}`;
}
