import { defineModel, requireFields } from '../../kernel/define.js';
import type { Model, ModelInfo, Part, Setup } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import { Instance } from './instance.js';
import type { MessageType, NamedRule, ProcessTypes, Protocol, RuleMaker, Service } from './spec.js';
import { ProcessSystem } from './system.js';
import { propertyNames } from './system-model.js';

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

const FIELDS = Object.keys({
  ...{ messages: 0, properties: 0, network: 0, loopback: 0, faults: 0, placements: 0, allows: 0, inputs: 0 },
  ...{ wrongInputs: 0, readInput: 0, initial: 0, start: 0, on: 0, rules: 0, round: 0, rounds: 0, observe: 0 },
  ...{ horizon: 0, symmetry: 0, covers: 0, bound: 0, assumes: 0, unmet: 0 },
} satisfies Record<keyof Protocol, 0>);

const MESSAGE_FIELDS = Object.keys({
  ...{ lies: 0, tags: 0, senders: 0, reliable: 0, repeats: 0, service: 0, read: 0 },
} satisfies Record<keyof MessageType, 0>);

const SERVICE_FIELDS = Object.keys({ reads: 0, answers: 0, owes: 0, private: 0 } satisfies Record<keyof Service, 0>);

const RULE_FIELDS = Object.keys({
  ...{ upon: 0, run: 0, after: 0, each: 0, perProcess: 0, optional: 0, name: 0 },
} satisfies Record<keyof NamedRule, 0>);

function partOf<T extends ProcessTypes>(spec: ProcessModelSpec<T>, params: Params): ProcessPart {
  const rule: RuleMaker<T> = (name, body) => ({ ...body, name }) as NamedRule<T>;
  const protocol = spec.protocol({ ...params, network: undefined } as Params, rule) as unknown as Protocol;
  requireFields('A protocol', protocol, FIELDS);
  for (const type of Object.values(protocol.messages ?? {})) {
    requireFields('A type of message', type, MESSAGE_FIELDS);
    if (type.service) requireFields('A service', type.service, SERVICE_FIELDS);
  }
  for (const each of protocol.rules ?? []) requireFields('A rule', each, RULE_FIELDS);
  const instance = new Instance(spec.name, protocol, params);
  return {
    kind: 'processes',
    properties: propertyNames(spec.name, instance.properties),
    instance,
    system: (setup) => new ProcessSystem(instance, instance.cast(setup)),
  };
}

/** A model from what each process does with its messages. The network, the faults and the adversary are supplied. */
export function processModel<T extends ProcessTypes>(spec: ProcessModelSpec<T>): ProcessModel<T> {
  return defineModel<ProcessModel<T>>({ ...spec, parts: (params) => [partOf(spec, params)] }, spec.protocol);
}
