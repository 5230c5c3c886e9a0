import { defineModel, insist } from '../../kernel/define.js';
import { IllegalRun, ModelError } from '../../kernel/errors.js';
import type { Model, ModelInfo, Part } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import type { Property, System } from '../../kernel/system.js';

/** A claim that some processes of a plain system are interchangeable. The explorer tests it. */
export interface Symmetry<S> {
  readonly processes: readonly number[];
  /** How many processes there are, if some after the last interchangeable one are not. */
  readonly n?: number;
  /** The state in which process `to[p]` plays the part of process `p`. */
  rename(state: S, to: readonly number[]): S;
  /** The part of the state that belongs to one process, without process numbers. Sorting by it avoids trying all renamings. */
  readonly share?: (state: S, p: number) => unknown;
}

export interface SystemModelSpec<S, A> extends ModelInfo {
  system(params: Params): System<S, A>;
  symmetry?(params: Params): Symmetry<S>;
  /** What the system leaves out, such as `values 0 to 3`. With it, a pass is `bounded` and not `proved`. */
  bound?(params: Params): string | undefined;
}

export interface SystemPart extends Part {
  readonly kind: 'system';
  readonly plain: System;
  readonly symmetry?: Symmetry<unknown>;
  readonly bound?: string;
}

/** The names of a model's properties, which must differ. A search would pass one of any other kind unseen. */
export function propertyNames(model: string, properties: readonly Property<never>[]): string[] {
  if (!Array.isArray(properties)) throw new ModelError(`${model} has no list of properties.`);
  insist(
    properties.every((each) => ['always', 'eventually', 'sometimes'].includes(each?.kind)),
    'properties',
    `Each property of ${model} must be made by always, eventually or sometimes.`,
  );
  const names = properties.map(({ name }) => name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined) throw new ModelError(`${model} has two properties named ${twice}.`);
  return names;
}

/** A model from a plain transition system. Faults and inputs, if it has any, are part of its states. */
export function systemModel<S, A>({ system, symmetry, bound, ...info }: SystemModelSpec<S, A>): Model {
  const part = (params: Params): SystemPart => {
    const plain = system(params) as System;
    return {
      kind: 'system',
      properties: propertyNames(info.name, plain.properties),
      plain,
      symmetry: symmetry?.(params) as Symmetry<unknown> | undefined,
      bound: bound?.(params),
      system({ faulty, inputs }) {
        if (faulty.length === 0 && inputs.every((input) => input === null)) return plain;
        throw new IllegalRun(`${info.name} has no faulty processes and no inputs`);
      },
    };
  };
  return defineModel<Model>({ takes: ['n'], ...info, parts: (params) => [part(params)] }, system);
}
