// A round on a complete graph, as finitely many cases. A case is the turn of one process, or the
// turns of two, with the update's template filled in with the leaves of a layout. Every real turn,
// or pair of turns, is some case with numbers for its leaves. So what holds of each case holds of
// the round.
import { product, range } from '../../../exact/combinatorics.js';
import { Unprovable } from '../../../guard/free-sizes.js';
import type { Budget } from '../../../kernel/budget.js';
import { cached, cachedAsync } from '../../../kernel/memo.js';
import type { Params } from '../../../kernel/params.js';
import type { RoundsPart } from '../../../protocol/rounds/euclidean/model.js';
import {
  faultLimit,
  faultyCompute,
  isRepeated,
  obeys,
  updateOf,
  waysOf,
  type Follows,
  type Round,
  type RoundProtocol,
} from '../../../protocol/rounds/protocol.js';
import { present } from '../../../protocol/rounds/state.js';
import { anonymousTemplate } from '../../../protocol/rounds/templates/anonymous.js';
import type { Template } from '../../../protocol/rounds/templates/template.js';
import { Terms } from '../../../protocol/rounds/templates/terms.js';
import { subexpressions, type Expression, type ValueSort } from '../../../spaces/euclidean/expression.js';
import type { Task } from '../../shared/task.js';
import { layouts, type ViewLayout, type Viewpoint } from './layouts.js';

/** A process with its view, and the code that it runs. */
interface Viewer extends Viewpoint {
  readonly isFaulty: boolean;
  readonly follows: Follows;
}

/** One process's turn, on opaque values. The number of a leaf is its token in the layout. */
export interface SymbolicTurn extends Viewer {
  /** The leaves of its view. */
  readonly view: readonly Expression[];
  /** The leaf of its own value, if the result may depend on which value that is. */
  readonly own?: Expression;
  /** What it computes, or else why it is stuck. */
  readonly result?: Expression;
  readonly stuck?: string;
}

/** One or two turns that can happen in the same round. */
export interface Case {
  readonly faulty: readonly number[];
  readonly turns: readonly SymbolicTurn[];
  /** Whether a leaf is one of the values whose hull and spread the round is measured against. */
  trusts(leaf: Expression): boolean;
}

export interface ProofTask {
  readonly params: Params;
  readonly protocol: RoundProtocol;
  /** The numbers of faulty processes to cover. */
  readonly faults: readonly number[];
  readonly budget: Budget;
}

export function proofTaskOf({ protocol }: RoundsPart, { params, faulty, budget }: Task): ProofTask {
  const faults = faulty ? [faulty.length] : range(faultLimit(params) + 1).reverse();
  return { params, protocol, faults, budget };
}

/** `usesOwn` says that the template has a slot of `turn.own` or of `turn.others`. */
type TurnTemplate = Template & { readonly usesOwn: boolean };

/**
 * A letter for what a view holds from a sender: nothing, its value, or the other value of an
 * equivocation.
 */
function entryOf({ heard }: Viewpoint, sender: number): string {
  if (heard[sender] === null) return '-';
  return heard[sender] === sender ? 'v' : 'o';
}

/** One round of the protocol, unfolded into the cases that the prover must settle. */
export class SymbolicRound {
  /** The round as the model wrote it. */
  readonly definition: Round;
  private readonly terms = new Terms();
  private readonly templates = new Map<string, TurnTemplate>();
  private readonly casesByViewers = new Map<number, Case[]>();

  constructor(
    private readonly task: ProofTask,
    readonly phase: number,
    /** Its position among the rounds of its phase. */
    readonly index: number,
    /** Whether points or polytopes are sent. */
    readonly sort: ValueSort,
    /** Whether the values of faulty processes are as good as honest ones. */
    private readonly trustsFaulty: boolean,
  ) {
    this.definition = task.protocol.phases[phase].rounds[index];
    const { contract } = this.definition;
    if (contract.forbids) throw new Unprovable(`${contract.name} is not given by guarantees`);
  }

  /** Every case with this many turns, once for each shape. */
  cases(viewers: 1 | 2): Promise<Case[]> {
    return cachedAsync(this.casesByViewers, viewers, () => this.listCases(viewers));
  }

  /** The sort of the values that it computes, unless it never computes one. */
  async resultSort(): Promise<ValueSort | undefined> {
    const sorts = new Set((await this.cases(1)).flatMap(({ turns: [{ result }] }) => result?.sort ?? []));
    if (sorts.size > 1) throw new Unprovable('a round gives sometimes a point and sometimes a polytope');
    return [...sorts][0];
  }

  private async listCases(viewerCount: 1 | 2): Promise<Case[]> {
    const { params, protocol, budget } = this.task;
    const constraints = {
      n: params.n,
      rules: this.definition.contract.guarantees(params),
      obedient: obeys(protocol, this.definition),
      faultyCompute: faultyCompute(protocol, this.phase, this.index),
    };
    const cases = new Map<string, Case>();
    for (const faults of this.task.faults) {
      for (const layout of layouts({ ...constraints, faults }, viewerCount)) {
        budget.transitions++;
        for (const viewers of product(layout.views.map((view) => this.viewersAt(layout, view)))) {
          const shape = this.shapeOf(layout, viewers);
          if (cases.has(shape)) continue;
          budget.states++;
          cases.set(shape, {
            faulty: layout.faulty,
            turns: viewers.map((viewer, at) => this.turnOf(viewer, `turn ${at}`)),
            trusts: ({ k }) => this.trusts(layout, k),
          });
        }
        await budget.pause();
      }
    }
    return [...cases.values()];
  }

  /** The owner of a view, once for each update that it may follow. */
  private viewersAt({ faulty }: ViewLayout, viewpoint: Viewpoint): Viewer[] {
    const isFaulty = faulty.includes(viewpoint.process);
    const ways = waysOf(this.task.protocol, this.definition, isFaulty);
    return ways.map((follows) => ({ ...viewpoint, isFaulty, follows }));
  }

  private trusts({ faulty }: ViewLayout, token: number): boolean {
    const isEquivocation = token >= this.task.params.n;
    return !isEquivocation && (this.trustsFaulty || !faulty.includes(token));
  }

  /**
   * A text that two layouts share only if they give the same expressions, up to a renaming of
   * leaves of equal trust. A sender's role is its trust and its entry in each view. The text has
   * the multiset of all roles, and for each viewer its code, whether it hears itself, and its own
   * role if its template can tell.
   */
  private shapeOf(layout: ViewLayout, viewers: readonly Viewer[]): string {
    const roleOf = (q: number): string => `${this.trusts(layout, q)}${layout.views.map((view) => entryOf(view, q))}`;
    const owners = viewers.map((viewer) => {
      const { isFaulty, follows, process, heard } = viewer;
      const ownRole = this.template(viewer).usesOwn ? roleOf(process) : '';
      return `${isFaulty} ${follows} ${ownRole} ${heard[process] === null}`;
    });
    return `${owners} ${range(this.task.params.n).map(roleOf).sort()}`;
  }

  private template({ process, heard, isFaulty, follows }: Viewer): TurnTemplate {
    const { protocol, params } = this.task;
    const size = present(heard).length;
    const others = heard[process] === null ? size : size - 1;
    const update = updateOf(protocol, this.definition, isFaulty, follows);
    return cached(this.templates, `${size} ${others} ${update === this.definition.update}`, () => {
      const template = anonymousTemplate(update, { sort: this.sort, dim: params.d, size, others });
      const nodes = subexpressions(template.result ? [template.result] : []);
      return { ...template, usesOwn: nodes.some(({ op, k }) => op === 'leaf' && k >= size) };
    });
  }

  /** `name` keeps this turn's arbitrary picks apart from those of the other turn of its case. */
  private turnOf(viewer: Viewer, name: string): SymbolicTurn {
    const { process, heard } = viewer;
    const leafOf = (token: number): Expression => this.terms.leaf(this.sort, this.task.params.d, token);
    const { result, stuck, usesOwn } = this.template(viewer);
    const view = present(heard).map(leafOf);
    const own = leafOf(heard[process] ?? process);
    const others = present(heard.with(process, null)).map(leafOf);
    const slots = [...view, ...others, own];
    return {
      ...viewer,
      view,
      own: usesOwn ? own : undefined,
      stuck,
      result: result && this.terms.instantiate(result, ({ k }) => slots[k], name),
    };
  }
}

export interface SymbolicRounds {
  /**
   * Each round, measured against all the values that processes computed or that count as valid
   * inputs.
   */
  readonly steady: readonly SymbolicRound[];
  /** The same, except that the first round is measured against the valid inputs alone. */
  readonly fromInputs: readonly SymbolicRound[];
}

/** The rounds of a protocol, in order. Throws `Unprovable` if one cannot be unfolded. */
export async function symbolicRoundsOf(task: ProofTask): Promise<SymbolicRounds> {
  const { protocol } = task;
  const steady: SymbolicRound[] = [];
  let sort: ValueSort = 'point';
  for (const [phase, { rounds }] of protocol.phases.entries()) {
    const sortAtEntry: ValueSort = sort;
    for (const [index, definition] of rounds.entries()) {
      const round: SymbolicRound = new SymbolicRound(task, phase, index, sort, obeys(protocol, definition));
      steady.push(round);
      sort = (await round.resultSort()) ?? sort;
    }
    if (isRepeated(protocol.phases[phase]) && sort !== sortAtEntry)
      throw new Unprovable(`a repeated phase turns a ${sortAtEntry} into a ${sort}`);
  }
  if (protocol.faults !== 'wrong-input') return { steady, fromInputs: steady };
  const distrustingInputs = new SymbolicRound(task, 0, 0, 'point', false);
  return { steady, fromInputs: steady.with(0, distrustingInputs) };
}

/**
 * Whether a model is seen to treat all processes alike. Its rounds can be unfolded only if it does.
 */
export async function treatsProcessesAlike(part: RoundsPart, task: Task): Promise<boolean> {
  try {
    await symbolicRoundsOf(proofTaskOf(part, task));
    return true;
  } catch (error) {
    if (error instanceof Unprovable) return false;
    throw error;
  }
}
