import { range } from '../../exact/combinatorics.js';
import { ModelError } from '../../kernel/errors.js';
import type { System } from '../../kernel/system.js';
import { blamed, compareData, seal, sealedKey } from '../../protocol/processes/seal.js';
import type { Symmetry } from '../../protocol/processes/system-model.js';
import type { Pacer } from './memory.js';

/** Testing a claim on every renaming of a state costs as much as no reduction, so it stops after this many states. */
const FULL_TESTS = 10_000;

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

  representative(state: S): S {
    const { processes, share } = this.symmetry;
    const shares = processes.map((p) => ({ p, key: share ? blamed('share', () => sealedKey(share(state, p))) : '' }));
    shares.sort((a, b) => compareData(a.key, b.key));
    const to = [...this.identity];
    shares.forEach(({ p }, i) => (to[p] = processes[i]));
    const ties = this.neighbours.filter((_, i) => shares[i].key === shares[i + 1].key);
    return this.orbit(this.renamed(state, to), ties).reduce((a, b) => (compareData(a, b) <= 0 ? a : b));
  }

  /** Throws `ModelError` unless renaming commutes with the steps from this state, and keeps its properties. */
  test(state: S): void {
    if (this.tested.has(sealedKey(state))) return;
    const states = this.verified ? this.orbit(state, this.neighbours) : [state];
    if (this.verified) this.tested.add(sealedKey(state));
    this.tests += states.length;
    const known = new Map<string, { verdicts: string; next: S[] }>();
    const behaviour = (of: S): { verdicts: string; next: S[] } =>
      known.get(sealedKey(of)) ?? known.set(sealedKey(of), this.behaviour(of)).get(sealedKey(of))!;
    const spelled = (list: S[]): string => [...new Set(list.map(sealedKey))].sort().join();
    for (const each of states) {
      this.pacer.enforce();
      for (const pair of this.neighbours) {
        const image = this.swapped(each, pair);
        const [here, there] = [behaviour(each), behaviour(image)];
        const fault =
          sealedKey(this.swapped(image, pair)) !== sealedKey(each)
            ? 'twice does not give the state back'
            : here.verdicts !== there.verdicts
              ? 'changes which properties hold, or whether a run may stop'
              : spelled(here.next.map((next) => this.swapped(next, pair))) !== spelled(there.next)
                ? 'changes which steps are possible'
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

  private behaviour(state: S): { verdicts: string; next: S[] } {
    const { system } = this;
    return blamed('The model', () => {
      const actions = [...system.actions(state)];
      const moving = actions.some((action) => system.fair?.(state, action) ?? true);
      const verdicts = [moving, ...system.properties.map((property) => Boolean(property.holds(state)))].join();
      return { verdicts, next: actions.map((action) => seal(system.next(state, action))) };
    });
  }

  private renamed(state: S, to: readonly number[]): S {
    return seal(blamed('rename', () => this.symmetry.rename(state, to)));
  }

  private swapped(state: S, [p, q]: readonly [number, number]): S {
    return this.renamed(state, this.identity.with(p, q).with(q, p));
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
