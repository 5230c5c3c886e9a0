// What a property sees of a state. An explorer may reuse a property's answer for other states, and which ones depends
// on what the property read, so each read is noted.
import { range } from '../../exact/combinatorics.js';
import { raise } from '../../guard/blame.js';
import { compareData, seal } from '../../guard/seal.js';
import type { ProcessSetup, Instance } from './instance.js';
import type { Clock } from './semantics.js';
import type { World } from './spec.js';

/** The part of a state that properties depend on. */
export interface ObservedState extends ProcessSetup, Clock {
  readonly outputs: readonly unknown[];
  readonly observed: readonly unknown[];
  readonly quiet: boolean;
}

/** A state as properties see it. */
export class ObservedWorld implements World {
  /** They asked which process is which. */
  personal = false;
  /** They asked something that tells the time. */
  temporal = false;
  /** They asked the time in a network that has none. */
  clockless = false;

  constructor(
    private readonly instance: Instance,
    private readonly state: ObservedState,
  ) {}

  get honest(): readonly number[] {
    return this.byProcess(this.honestOnes());
  }

  get faulty(): readonly number[] {
    return this.byProcess(this.state.faulty);
  }

  get inputs(): readonly unknown[] {
    return this.byProcess(this.state.inputs);
  }

  get outputs(): readonly unknown[] {
    return this.byProcess(this.state.outputs);
  }

  get observed(): readonly unknown[] {
    if (!this.instance.protocol.observe) raise('A property reads `observed`, but the protocol has no `observe`.');
    return this.byProcess(this.state.observed.map((seen, p) => (this.state.faulty.includes(p) ? null : seen)));
  }

  get honestInputs(): readonly unknown[] {
    return this.anonymous(this.state.inputs);
  }

  get honestOutputs(): readonly unknown[] {
    return this.anonymous(this.state.outputs);
  }

  get done(): boolean {
    return this.honestOnes().every((p) => this.state.outputs[p] !== null);
  }

  /** Under synchrony nothing is quiet while the clocks still count, so this too tells the time. */
  get quiet(): boolean {
    this.temporal = true;
    return this.state.quiet;
  }

  get time(): number {
    return this.clock().time;
  }

  get sinceOutput(): number | null {
    return this.clock().sinceOutput;
  }

  get count(): World['count'] {
    return (formula) => this.instance.counts.of(formula);
  }

  /** Without a clock every deadline is met. That is allowed only to a model that is checked under `sync` too. */
  private clock(): Clock {
    const { timed, network, params } = this.instance;
    if (!timed && !params.network) {
      raise(`A property reads the time, but under ${network} there is none; set network: 'sync'.`);
    }
    this.temporal = true;
    this.clockless = !timed;
    return this.state;
  }

  private honestOnes(): number[] {
    return range(this.state.inputs.length).filter((p) => !this.state.faulty.includes(p));
  }

  private byProcess<T>(list: T): T {
    this.personal = true;
    return seal(list);
  }

  private anonymous(list: readonly unknown[]): readonly unknown[] {
    return list.filter((item, p) => item !== null && !this.state.faulty.includes(p)).sort(compareData);
  }
}

// A misspelt field would be `undefined`, of which many a property holds. Only names that the class lacks get this far.
Object.setPrototypeOf(
  ObservedWorld.prototype,
  new Proxy(
    {},
    {
      get(inherited, name): unknown {
        if (typeof name === 'symbol' || name in inherited || name === 'toJSON') return Reflect.get(inherited, name);
        raise(`The world that a property sees has no field ${name}.`);
      },
    },
  ),
);
