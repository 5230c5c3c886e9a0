// Every run for one set of faulty nodes, a step at a time. Node states are interned, so a global state is a list of
// integers. Once the turn is fixed, what the adversary does to one receiver is independent of the others, so the
// successors of a state are the product of each node's distinct outcomes, however many lies lead to each.
import { product } from '../../exact/combinatorics.js';
import type { Budget } from '../../kernel/budget.js';
import { keyOf, type Json } from '../../kernel/data.js';
import type { Run } from '../../kernel/verdict.js';
import { distinctInputs, type Machine, type NodeState, type Turn } from '../../protocol/lockstep/machine.js';
import type { LockstepProperty } from '../../protocol/lockstep/protocol.js';
import { exposedPaths, moveOf, type Move } from '../../protocol/lockstep/system.js';

interface Entry {
  readonly ids: readonly number[];
  /** Of the first run that came here. Properties see only the distinct inputs, so runs that share those can merge. */
  readonly inputs: readonly Json[];
  readonly inputsKey: string;
  readonly parent?: Entry;
}

/** A node's distinct next states, each with what arrives along its paths to bring it about. */
interface Outcomes {
  readonly ids: readonly number[];
  readonly causes: readonly (readonly (Json | undefined)[])[];
}

const GONE = 0;
const PAUSE_EVERY = 1024;

export class Exhaustion {
  private readonly states: NodeState[] = [null];
  private readonly idOf = new Map([[keyOf(null), GONE]]);
  private memo = { step: -1, outcomes: new Map<string, Outcomes>() };

  /** `spend` is told of work before it is done, and may throw to stop it. */
  constructor(
    private readonly machine: Machine,
    private readonly faulty: readonly number[],
    private readonly budget: Budget,
    private readonly spend: (work: number) => void,
  ) {}

  private intern(state: NodeState): number {
    const key = keyOf(state);
    if (!this.idOf.has(key)) this.idOf.set(key, this.states.push(Object.freeze(state)) - 1);
    return this.idOf.get(key)!;
  }

  private nodesOf({ ids }: Entry): NodeState[] {
    return ids.map((id) => this.states[id]);
  }

  private outcomes(step: number, { ids }: Entry, nodes: readonly NodeState[], turn: Turn): Outcomes[] {
    const { machine } = this;
    const wired = machine.steps[step];
    if (this.memo.step !== step) this.memo = { step, outcomes: new Map() };
    const turnKey = `${turn.crash}|${turn.said ? keyOf(turn.said) : ''}`;
    return ids.map((id, v) => {
      if (turn.crash.includes(v)) return { ids: [GONE], causes: [] };
      if (!machine.listens(wired, nodes[v], v)) return { ids: [id], causes: [] };
      const paths = wired.incoming[v]!;
      let key = `${turnKey}|${v}|${id}`;
      for (const path of paths)
        for (let at = 0; at < path.length - 1; at++) key += `,${at === 0 ? ids[path[0]] : Math.sign(ids[path[at]])}`;
      const known = this.memo.outcomes.get(key);
      if (known) return known;
      const deliveries = paths.map((path) => machine.deliveries(wired, path, nodes, turn));
      this.spend(deliveries.reduce((count, each) => count * each.length, 1) / 4);
      const found = new Map<number, (Json | undefined)[]>();
      for (const arrived of product(deliveries)) {
        const next = this.intern(machine.react(wired, nodes[v], v, arrived));
        if (!found.has(next)) found.set(next, arrived);
      }
      const outcomes = { ids: [...found.keys()], causes: [...found.values()] };
      this.memo.outcomes.set(key, outcomes);
      return outcomes;
    });
  }

  private moveBetween(step: number, from: Entry, to: Entry): Move {
    const { machine } = this;
    const [wired, nodes] = [machine.steps[step], this.nodesOf(from)];
    for (const turn of machine.turns(wired, nodes, this.faulty)) {
      const outcomes = this.outcomes(step, from, nodes, turn);
      const picks = outcomes.map(({ ids }, v) => ids.indexOf(to.ids[v]));
      if (picks.includes(-1)) continue;
      const chosen = exposedPaths(machine, wired, nodes, turn).map((path) => {
        const v = path.at(-1)!;
        return [path, outcomes[v].causes[picks[v]][wired.incoming[v]!.indexOf(path)]] as const;
      });
      return moveOf(step, turn, chosen);
    }
    throw new Error('a state does not follow from its parent');
  }

  private runTo(last: Entry): Run {
    const steps: Move[] = [];
    for (let entry = last, step = this.machine.steps.length - 1; entry.parent; entry = entry.parent, step--) {
      steps.push(this.moveBetween(step, entry.parent, entry));
    }
    return { faulty: this.faulty, inputs: last.inputs, steps: steps.reverse() };
  }

  /** A run for each of the properties that some run breaks. */
  async violations(
    inputChoices: readonly (readonly (number | null)[])[],
    properties: readonly LockstepProperty[],
  ): Promise<Map<string, Run>> {
    const { machine, faulty, budget } = this;
    let layer = new Map<string, Entry>();
    const add = (entry: Entry): void => {
      const key = `${entry.inputsKey}|${entry.ids}`;
      if (layer.has(key)) return;
      this.spend(1);
      budget.states++;
      layer.set(key, entry);
    };
    for (const inputs of product(inputChoices)) {
      const ids = inputs.map((input, v) => this.intern(machine.start(v, input, faulty)));
      add({ ids, inputs, inputsKey: `${distinctInputs(inputs)}` });
      if (budget.states % PAUSE_EVERY === 0) await budget.pause();
    }
    for (const [step, wired] of machine.steps.entries()) {
      const parents = layer;
      layer = new Map();
      for (const parent of parents.values()) {
        const { inputs, inputsKey } = parent;
        const nodes = this.nodesOf(parent);
        for (const turn of machine.turns(wired, nodes, faulty)) {
          for (const ids of product(this.outcomes(step, parent, nodes, turn).map((each) => each.ids))) {
            this.spend(1 / 8);
            add({ ids, inputs, inputsKey, parent });
            if (++budget.transitions % PAUSE_EVERY === 0) await budget.pause();
          }
        }
      }
    }
    budget.enforce();
    const ends = [...layer.values()];
    return new Map(
      properties.flatMap((property) => {
        const bad = ends.find((end) => !machine.holds(property, this.nodesOf(end), faulty, end.inputs));
        return bad ? [[property.name, this.runTo(bad)]] : [];
      }),
    );
  }
}
