import { range } from '../../exact/combinatorics.js';
import { ModelError } from '../../kernel/errors.js';
import type { System } from '../../kernel/system.js';
import { blamed, compareData, seal, sealedKey } from '../../protocol/processes/seal.js';
import type { Symmetry } from '../../protocol/processes/system-model.js';
import type { Pacer } from './memory.js';

/** Testing a claim on every renaming of a state costs as much as no reduction, so it stops after this many states. */
const FULL_TESTS = 10_000;

interface Behaviour<S> {
  readonly verdicts: string;
  readonly steps: readonly { readonly fair: boolean; readonly next: S }[];
}

/** Picks representatives under a claimed symmetry, and tests the claim. */
export class SystemSymmetry<S, A> {
  private tests = 0;
  private readonly tested = new Set<string>();
  private readonly identity: number[];
  /** Exchanging each interchangeable process with the next generates every renaming. */
  private readonly neighbours: (readonly [number, number])[];

  constructor(
    private readonly system: System<S, A>,
    private readonly symmetry: Symmetry<S>,
    private readonly pacer: Pacer,
  ) {
    const { processes } = symmetry;
    this.identity = range(Math.max(symmetry.n ?? 0, ...processes.map((p) => p + 1)));
    this.neighbours = processes.slice(1).map((p, i) => [processes[i], p]);
  }

  /** The claim was tested on every state that the search stood for, so nothing rests on it. */
  get verified(): boolean {
    return this.tests <= FULL_TESTS;
  }

  /** It sorts by exchanges of neighbours, since those are the only renamings that are tested. */
  representative(state: S): S {
    const { processes, share } = this.symmetry;
    const shares = processes.map((p) => (share ? blamed('share', () => sealedKey(share(state, p))) : ''));
    let sorted = seal(state);
    for (let next = 1; next < shares.length; next++) {
      for (let i = next; i > 0 && shares[i - 1] > shares[i]; i--) {
        [shares[i - 1], shares[i]] = [shares[i], shares[i - 1]];
        sorted = this.swapped(sorted, this.neighbours[i - 1]);
      }
    }
    const ties = this.neighbours.filter((_, i) => shares[i] === shares[i + 1]);
    return this.orbit(sorted, ties).reduce((a, b) => (compareData(a, b) <= 0 ? a : b));
  }

  /** Throws `ModelError` unless renaming commutes with the steps from this state, and keeps its properties. */
  test(state: S): void {
    if (this.tested.has(sealedKey(state))) return;
    const states = this.verified ? this.orbit(state, this.neighbours) : [state];
    if (this.verified) this.tested.add(sealedKey(state));
    this.tests += states.length;
    const known = new Map<string, Behaviour<S>>();
    const behaviour = (of: S): Behaviour<S> =>
      known.get(sealedKey(of)) ?? known.set(sealedKey(of), this.behaviour(of)).get(sealedKey(of))!;
    const spelled = (steps: Behaviour<S>['steps']): string =>
      [...new Set(steps.map(({ fair, next }) => `${fair} ${sealedKey(next)}`))].sort().join();
    for (const each of states) {
      this.pacer.enforce();
      for (const pair of this.neighbours) {
        const image = this.swapped(each, pair);
        const [here, there] = [behaviour(each), behaviour(image)];
        const fault =
          sealedKey(this.swapped(image, pair)) !== sealedKey(each)
            ? 'twice does not give the state back'
            : here.verdicts !== there.verdicts
              ? 'changes which properties hold'
              : spelled(here.steps.map(({ fair, next }) => ({ fair, next: this.swapped(next, pair) }))) !==
                  spelled(there.steps)
                ? 'changes which steps are possible, or which are fair'
                : undefined;
        if (fault) throw falseClaim(pair, fault).within(this.symmetry.rename);
      }
    }
  }

  testInitial(states: readonly S[]): void {
    const keys = new Set(states.map(sealedKey));
    const pair = this.neighbours.find((two) => states.some((state) => !keys.has(sealedKey(this.swapped(state, two)))));
    if (pair) throw falseClaim(pair, 'changes the initial states').within(this.symmetry.rename);
  }

  private behaviour(state: S): Behaviour<S> {
    const { system } = this;
    return blamed('The model', () => {
      const steps = Array.from(system.actions(state), (action) => ({
        fair: Boolean(system.fair?.(state, action) ?? true),
        next: seal(system.next(state, action)),
      }));
      return { verdicts: system.properties.map((property) => Boolean(property.holds(state))).join(), steps };
    });
  }

  private swapped(state: S, [p, q]: readonly [number, number]): S {
    return seal(blamed('rename', () => this.symmetry.rename(state, this.identity.with(p, q).with(q, p))));
  }

  private orbit(state: S, pairs: readonly (readonly [number, number])[]): S[] {
    const found = new Map([[sealedKey(state), state]]);
    for (const each of found.values()) {
      for (const image of pairs.map((pair) => this.swapped(each, pair))) found.set(sealedKey(image), image);
      this.pacer.enforce();
    }
    return [...found.values()];
  }
}

const falseClaim = ([p, q]: readonly [number, number], fault: string): ModelError =>
  new ModelError(`The model is not as symmetric as it claims: exchanging processes ${p} and ${q} ${fault}.`);
