// Symmetry reduction for message-level models (Ip and Dill, Better Verification through Symmetry, 1996).
//
// Idea: if renaming commutes with every step and keeps every property, then the renaming of a run is
// a run, and one state can stand for all its renamings. The model claims this, and the claim is tested
// on all that a search uses.
//
//   group.ts         the renamings that a model claims, and subgroups of them
//   renaming.ts      what one renaming does to each kind of data
//   canon.ts         picks the state that stands for its renamings
//   equivariant.ts   tests the claim on the model's functions
//   surroundings.ts  tests it on the channels, the inputs and the lies
import { permutations, product, range } from '../../../exact/combinatorics.js';
import { valuesFrom } from '../../../guard/results.js';
import { ModelError } from '../../../guard/model-error.js';
import { sealedKey } from '../../../guard/seal.js';
import type { ProcessSetup, Instance } from '../../../protocol/processes/instance.js';
import { falseSymmetrySentence } from '../../shared/symmetry.js';
import { Renaming } from './renaming.js';

/** A renaming that the model claims changes something. That is a mistake in the model. */
export class FalseSymmetry extends ModelError {
  constructor(renaming: Renaming, what: string) {
    super(falseSymmetrySentence(`${renaming} changes ${what}`), { field: 'symmetry' });
  }
}

/** A claim of symmetry may be true but cannot be tested, so the check goes on without it. The message says why. */
export class UntestableSymmetry extends Error {}

/** An exchange and a rotation generate every order. */
const generatingOrders = <T>(items: readonly T[]): T[][] => [
  ...(items.length > 1 ? [[items[1], items[0], ...items.slice(2)]] : []),
  ...(items.length > 2 ? [[...items.slice(1), items[0]]] : []),
];

const factorial = (k: number): number => (k <= 1 ? 1 : k * factorial(k - 1));

const groupSize = (classes: readonly (readonly unknown[])[]): number =>
  classes.reduce((size, { length }) => size * factorial(length), 1);

const areDistinct = (items: readonly unknown[]): boolean => new Set(items).size === items.length;

/** The renamings that permute each class of processes, and one class of values. */
export class SymmetryGroup {
  /** The classes of interchangeable processes, each with at least two. */
  readonly classes: readonly (readonly number[])[];
  readonly generators: readonly Renaming[];

  constructor(
    private readonly instance: Instance,
    classes: readonly (readonly number[])[],
    readonly values: readonly string[],
  ) {
    this.classes = classes.filter(({ length }) => length > 1);
    this.generators = [
      ...this.classes.flatMap((members) => generatingOrders(members).map((order) => this.renaming(members, order))),
      ...generatingOrders(values).map((order) => this.renaming([], [], order)),
    ];
  }

  /** Throws `ModelError` if the claim is malformed. */
  static claimedBy(instance: Instance): SymmetryGroup {
    const { processes: among = [], except, values = [], owned } = instance.protocol.symmetry ?? {};
    const processes = (among === 'all' ? range(instance.n) : among).filter((p) => !except || !except.includes(p));
    const strings = [
      ...values,
      ...(owned ? range(instance.n).flatMap((p) => valuesFrom('owned', owned(p), owned)) : []),
    ];
    const ownEqualNumbers = new Set(processes.map((p) => owned?.(p).length)).size <= 1;
    if (!processes.every((p) => range(instance.n).includes(p)) || !areDistinct(processes)) {
      throw new ModelError(`The symmetry of ${instance.name} must list distinct processes below ${instance.n}.`);
    }
    if (!strings.every((each) => typeof each === 'string') || !areDistinct(strings) || !ownEqualNumbers) {
      throw new ModelError(`The symmetry of ${instance.name} must list distinct strings, as many for each process.`);
    }
    return new SymmetryGroup(instance, [processes.toSorted((a, b) => a - b)], values);
  }

  get trivial(): boolean {
    return this.generators.length === 0;
  }

  /** A subgroup that leaves a setup as it is. It keeps apart processes with different faults or inputs. */
  fixing(setup: ProcessSetup): SymmetryGroup {
    const fixes = (renaming: Renaming): boolean => sealedKey(renaming.setup(setup)) === sealedKey(setup);
    const classes = this.classes.flatMap((members) => {
      const parts: number[][] = [];
      for (const p of members) {
        const part = parts.find(([q]) => fixes(this.renaming([p, q], [q, p])));
        if (part) part.push(p);
        else parts.push([p]);
      }
      return parts;
    });
    // A value that occurs in an input cannot be renamed.
    const inputs = sealedKey(setup.inputs);
    return new SymmetryGroup(
      this.instance,
      classes,
      this.values.filter((value) => !inputs.includes(sealedKey(value))),
    );
  }

  /** The subgroup that renames nothing. */
  identityOnly(): SymmetryGroup {
    return this.within(1);
  }

  /** A subgroup with at most `limit` elements. The largest class loses a member until there are so few. */
  within(limit: number): SymmetryGroup {
    const classes: (readonly unknown[])[] = [this.values, ...this.classes];
    while (groupSize(classes) > limit) {
      const largest = classes.reduce((best, each, at) => (each.length > classes[best].length ? at : best), 0);
      classes[largest] = classes[largest].slice(0, -1);
    }
    const [values, ...processes] = classes;
    return new SymmetryGroup(this.instance, processes as number[][], values as string[]);
  }

  /** Every element, the identity first. */
  elements(): Renaming[] {
    const members = this.classes.flat();
    return [...product(this.classes.map(permutations))].flatMap((orders) =>
      permutations(this.values).map((values) => this.renaming(members, orders.flat(), values)),
    );
  }

  /** The renaming that takes each of `members` to the process at its place in `order`, and the values likewise. */
  private renaming(members: readonly number[], order: readonly number[], values = this.values): Renaming {
    const to = range(this.instance.n);
    for (const [at, p] of members.entries()) to[p] = order[at];
    return new Renaming(this.instance, to, new Map(this.values.map((value, at) => [value, values[at]])));
  }
}
