// `processModel`: a protocol that is written as what each process does with its messages.
//
// A model writes a `Protocol` (`spec.ts`), which `well-formed.ts` checks and `instance.ts` fixes at given parameters,
// with the numbers that `formulas.ts` gives its counts.
// The rest is its interpreter, from the inside out:
//
// - `act.ts` runs one handler, and `trigger.ts` one rule's `upon`, which reads `inbox.ts`.
// - `react.ts` gives a process's whole response to one event.
// - `channels.ts` holds the messages in transit, and `semantics.ts` joins processes, channels, faults and clocks.
// - `system.ts` presents that as a plain `System`. Properties see it through `world.ts`, and `narrate.ts` tells its steps.
import type { Bindings } from '../../exact/formula.js';
import { sizesOf } from '../../guard/counts.js';
import { defineModel } from '../../guard/define.js';
import { propertyNames, refuseMisplaced } from '../../guard/fields.js';
import {
  freeSizesOf,
  hasFreeSizes,
  unlessRefused,
  unprovable,
  Unprovable,
  withFreeSizes,
} from '../../guard/free-sizes.js';
import { ModelError } from '../../guard/model-error.js';
import { placeOfCode } from '../../guard/place.js';
import { IllegalRun } from '../../kernel/errors.js';
import type { Model, ModelInfo, Part, Setup } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import { Counts, hasWaitByFormula, keepingCounts } from './formulas.js';
import { leavesSizesIdle } from './idle-sizes.js';
import { Instance } from './instance.js';
import type { NamedRule, ProcessTypes, Protocol, RuleMaker } from './spec.js';
import { ProcessSystem } from './system.js';
import { PROTOCOL_FIELDS } from './well-formed.js';

export interface ProcessModelSpec<T extends ProcessTypes> extends ModelInfo {
  /** It is not told the kind of network, since a process cannot tell. */
  protocol(params: Omit<Params, 'network'>, rule: RuleMaker<T>): Protocol<T>;
}

/** A model that keeps its `protocol`, so that another can be made from it by changing a line. */
export type ProcessModel<T extends ProcessTypes> = Model & ProcessModelSpec<T>;

export interface ProcessPart extends Part {
  readonly kind: 'processes';
  readonly instance: Instance;
  system(setup: Setup): ProcessSystem;
}

/** The part of a model whose sizes are free. `proof/thresholds/` reads it. */
export interface GeneralPart extends Part {
  readonly kind: 'thresholds';
  /** The protocol at some sizes. It never read them, so it is the same at all. */
  readonly instance: Instance;
  /** What the names in its formulas stand for. */
  readonly sizes: Bindings;
  /** The function that gave the protocol. */
  readonly code: unknown;
}

/**
 * Two fault limits make a check for each kind of network, even of a model that does not take `network`. If its protocol
 * sets its own, it has a part only in the check of that kind, and with that kind's limit.
 */
function paramsFor({ takes = [] }: ModelInfo, protocol: Protocol, params: Params): Params | undefined {
  if (!params.network || !protocol?.network || takes.includes('network')) return params;
  const isTimed = protocol.network === 'sync' || protocol.network === 'lockstep';
  if (isTimed !== (params.network === 'sync')) return undefined;
  return { ...params, network: undefined, f: isTimed ? params.ts : params.ta };
}

function protocolOf<T extends ProcessTypes>(spec: ProcessModelSpec<T>, params: Params): Protocol {
  const rule: RuleMaker<T> = (name, body) => ({ ...body, name }) as NamedRule<T>;
  return spec.protocol(params, rule) as unknown as Protocol;
}

const WITHOUT_SIZES = "with inbox.atLeast(type, 'f + 1') to test a count, and world.count('f') in a property";

const SOME_SIZES = { n: 2, f: 1, ts: 1, ta: 1, d: 1 };

function generalPartsOf<T extends ProcessTypes>(spec: ProcessModelSpec<T>, asked: Params): GeneralPart[] {
  const free = freeSizesOf(asked);
  const fixedNames = Object.keys(asked).filter((name) => !Object.hasOwn(free, name)) as (keyof Params)[];
  const fixed: Partial<Params> = Object.fromEntries(fixedNames.map((name) => [name, asked[name]]));
  let protocol: Protocol;
  try {
    const told = { ...fixed, network: undefined };
    const params = leavesSizesIdle(spec.protocol, free) ? { ...SOME_SIZES, ...told } : withFreeSizes(told, free);
    protocol = unlessRefused(() => protocolOf(spec, params));
  } catch (error) {
    throw error instanceof Unprovable ? new Unprovable(`${error.message}, ${WITHOUT_SIZES}`) : error;
  }
  // At the sizes below, such a wait could be 0 and go unnoticed.
  if (hasWaitByFormula(protocol)) throw unprovable('it has a rule with `after`', placeOfCode(spec.protocol, 'after'));
  // Any sizes will do that have a fault, if one is possible, and each listed sender.
  const senders = Object.values(protocol?.messages ?? {}).flatMap((type) => type?.senders || []);
  const n = Math.max(1, ...senders.filter(Number.isSafeInteger)) + 1;
  const params = paramsFor(spec, protocol, { ...SOME_SIZES, n, ...fixed });
  if (!params) return [];
  const instance = new Instance(spec.name, protocol, params);
  const system = (): never => {
    throw new IllegalRun('a run has fixed sizes');
  };
  const properties = propertyNames(spec.name, instance.properties);
  return [{ kind: 'thresholds', properties, instance, sizes: sizesOf(asked), code: spec.protocol, system }];
}

function partsOf<T extends ProcessTypes>(spec: ProcessModelSpec<T>, asked: Params): ProcessPart[] {
  const protocol = protocolOf(spec, { ...asked, network: undefined });
  const params = paramsFor(spec, protocol, asked);
  if (!params) return [];
  const instance = new Instance(spec.name, protocol, params, new Counts(asked));
  return [
    {
      kind: 'processes',
      properties: propertyNames(spec.name, instance.properties),
      instance,
      system: (setup) => new ProcessSystem(instance, instance.readSetup(setup)),
    },
  ];
}

/** A model from what each process does with its messages. The network, the faults and the adversary are supplied. */
export function processModel<T extends ProcessTypes>(spec: ProcessModelSpec<T>): ProcessModel<T> {
  refuseMisplaced(spec, 'protocol', PROTOCOL_FIELDS);
  const parts = (params: Params): Part[] => (hasFreeSizes(params) ? generalPartsOf : partsOf)(spec, params);
  const model = defineModel<ProcessModel<T>>({ ...spec, parts }, spec.protocol, { takesFreeSizes: true });
  const lent: typeof spec.protocol = (params, rule) => {
    const counts = new Counts(params);
    return spec.protocol(params, (name, body) => keepingCounts(rule(name, body), counts));
  };
  return {
    ...model,
    protocol: lent,
    parts(this: Partial<ProcessModel<T>> | undefined, params) {
      const { protocol = lent } = this ?? {};
      if (protocol === lent || protocol === spec.protocol) return model.parts(params);
      // A copy of the model with another protocol would still be checked as this one.
      throw new ModelError(`A copy of ${spec.name} with a new protocol must go through processModel.`).within(protocol);
    },
  };
}
