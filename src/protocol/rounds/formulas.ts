// A model may write any count or factor as a formula. This file puts their values in, so that the
// interpreter and the engines see only numbers. A formula stays only if it names a free size.
//
// The protocol has not been validated yet, so whatever is not a formula is passed on as it is.
import { range } from '../../exact/combinatorics.js';
import { namesIn } from '../../exact/formula.js';
import { countOf, factorOf, formulaOf, isFormula, sizesOf, type Count } from '../../guard/counts.js';
import { freeSizesOf, hasFreeSizes } from '../../guard/free-sizes.js';
import { isRecord } from '../../kernel/data.js';
import { cached } from '../../kernel/memo.js';
import type { Params } from '../../kernel/params.js';
import { alongAxis } from '../../spaces/euclidean/space.js';
import { guaranteesOf, type Contract } from '../contract.js';
import type { Phase, Round, RoundProtocol, Update } from './protocol.js';

/** As the `along` of a phase: one such phase for each coordinate in turn. */
export const EACH = 'each';

/** The record with other values in some fields. It keeps what it inherits, and is the same object if nothing changes. */
function amended<T extends object>(record: T, fields: Partial<T>): T {
  const isSame = (old: unknown, value: unknown): boolean =>
    Array.isArray(old) && Array.isArray(value)
      ? old.length === value.length && old.every((item, at) => item === value[at])
      : old === value;
  if (Object.entries(fields).every(([field, value]) => isSame(record[field as keyof T], value))) return record;
  const descriptors = { ...Object.getOwnPropertyDescriptors(record), ...Object.getOwnPropertyDescriptors(fields) };
  return Object.create(Object.getPrototypeOf(record), descriptors) as T;
}

/** The record with values for the formulas in these fields. */
export function withValues<T>(record: T, params: Params, counts: string[], factors: string[] = []): T {
  if (!isRecord(record)) return record;
  const sizes = sizesOf(params);
  const values = [...counts, ...factors].flatMap((field) => {
    const [text, isCount] = [record[field], counts.includes(field)];
    if (typeof text !== 'string' || !(isCount || isFormula(text))) return [];
    if (namesIn(formulaOf(text, sizes, field)).length > 0) return [];
    return [[field, isCount ? countOf(text, sizes, `\`${field}\``, field) : factorOf(text, sizes, field)]];
  });
  return amended(record, Object.fromEntries(values));
}

function withNumbers(contract: Contract<Count>, params: Params): Contract<Count> {
  const isReadable = typeof contract?.guarantees === 'function' && !hasFreeSizes(params);
  const hasFormula =
    isReadable && Object.values(contract.guarantees(params) ?? {}).some((each) => typeof each === 'string');
  return hasFormula ? amended(contract, { guarantees: (given) => guaranteesOf(contract, given) }) : contract;
}

/** The copy of a phase for one coordinate, in whose formulas `axis` is that coordinate. */
function along(phase: Phase<Count>, axis: number): Phase<Count> {
  const bound =
    (code: Update<unknown, unknown>): Update<unknown, unknown> =>
    (view, turn) =>
      alongAxis(axis, () => code(view, turn));
  const rounds = phase.rounds.map((round) => ({
    ...round,
    ...(round.name && { name: `${round.name} ${axis}` }),
    update: bound(round.update),
    ...(round.tolerated && { tolerated: bound(round.tolerated) }),
  }));
  return { ...phase, rounds, along: axis };
}

/** The protocol at these parameters. Unless a size is free, it has only numbers. */
export function withFormulasWorkedOut<P extends RoundProtocol<Count>>(protocol: P, params: Params): P {
  if (!Array.isArray(protocol?.phases) || !Array.isArray(protocol.properties)) return protocol;
  const contracts = new Map<Contract<Count>, Contract<Count>>();
  function roundAt(round: Round<unknown, unknown, Count>): Round<unknown, unknown, Count> {
    if (!isRecord(round)) return round;
    const contract = cached(contracts, round.contract, () => withNumbers(round.contract, params));
    const estimate = withValues(round.estimate, params, ['plus', 'atLeast', 'idle'], ['rate', 'times']);
    return amended<typeof round>(round, { contract, estimate });
  }
  function phasesAt(written: Phase<Count>): Phase<Count>[] {
    if (!Array.isArray(written?.rounds)) return [written];
    const isForEach = written.along === EACH;
    const counted = withValues(written, params, isForEach ? ['times'] : ['times', 'along']);
    const phase = amended(counted, { rounds: written.rounds.map(roundAt) });
    return isForEach && !freeSizesOf(params).d ? range(params.d).map((axis) => along(phase, axis)) : [phase];
  }
  return amended<RoundProtocol<Count>>(protocol, {
    phases: protocol.phases.flatMap(phasesAt),
    properties: protocol.properties.map((goal) => withValues(goal, params, ['trim', 'quorum'], ['factor'])),
  }) as P;
}

/** The same where no size is free. */
export const atFixedSize = <P extends RoundProtocol<Count>>(protocol: P, params: Params): P & RoundProtocol =>
  withFormulasWorkedOut(protocol, params) as P & RoundProtocol;
