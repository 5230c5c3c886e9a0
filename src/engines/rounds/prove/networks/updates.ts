// The templates of an update on a graph. Here an update may read which node it runs at and who sent
// each value, so in general there is one template for each node and set of senders.
import { range } from '../../../../exact/combinatorics.js';
import { cached } from '../../../../kernel/memo.js';
import type { Topology } from '../../../../protocol/rounds/networks/topology.js';
import {
  ignoresOrder,
  templateOf,
  unfold,
  type OpaqueUpdate,
  type Template,
} from '../../../../protocol/rounds/templates/template.js';
import type { Expression, Point } from '../../../../spaces/euclidean/expression.js';
import { EFFORT } from '../../../../spaces/euclidean/identity.js';
import { slots } from '../../../../spaces/euclidean/opaque.js';

/**
 * The model's update, run on opaque values. In a template, slot k is the k-th value received, and
 * the last is the own one.
 */
export class Updates {
  private readonly templates = new Map<string, Template>();
  private readonly anonymous: boolean[] = [];
  /** The sizes of view on which the update has had the full test for comparisons by identity. */
  private readonly testedSizes = new Set<number>();

  constructor(
    private readonly network: Topology,
    readonly d: number,
  ) {}

  /** What a node computes from these leaves: one for each sender, and then its own. */
  unfold(node: number, senders: readonly number[], leaves: readonly Expression[]): Template {
    return unfold(this.updateAt(node, senders), leaves);
  }

  /** `senders` are in increasing order, as in a run. */
  template(node: number, senders: readonly number[]): Template {
    const key = `${node} ${this.isAnonymous(node) ? senders.length : `from ${senders}`}`;
    return cached(this.templates, key, () => this.checkedTemplate(this.updateAt(node, senders), senders.length));
  }

  /**
   * Whether a node's update depends neither on who sent its values nor on their order. Then only
   * counts matter.
   */
  isAnonymous(node: number): boolean {
    this.anonymous[node] ??= this.viewOfEachSize(node).every((senders) => this.isSymmetric(node, senders));
    return this.anonymous[node];
  }

  /**
   * An update that does not read its senders can tell only how many there are, so one view of each
   * size is enough. The first quorum is the smallest, so its views have every size.
   */
  private viewOfEachSize(node: number): number[][] {
    const [quorum] = this.network.quorums(node);
    if (!quorum) return [];
    const { required, optional, more } = quorum;
    const counts = more === undefined ? range(optional.length + 1) : [more];
    return counts.map((count) => [...required, ...optional.slice(0, count)].sort((a, b) => a - b));
  }

  private isSymmetric(node: number, senders: readonly number[]): boolean {
    let readsSenders = false;
    const update = this.updateAt(node, senders, () => {
      readsSenders = true;
    });
    const template = this.checkedTemplate(update, senders.length);
    return !readsSenders && ignoresOrder(update, template, 0, senders.length);
  }

  private checkedTemplate(update: OpaqueUpdate, size: number): Template {
    const effort = this.testedSizes.has(size) ? EFFORT.least : EFFORT.full;
    this.testedSizes.add(size);
    return templateOf(update, slots('point', this.d, size + 1), effort);
  }

  private updateAt(self: number, senders: readonly number[], onSendersRead?: () => void): OpaqueUpdate {
    const { protocol } = this.network;
    return {
      code: protocol.update,
      dim: this.d,
      gives: 'point',
      insteadOfIdentity: 'positions, `senders` or `space.sorted`',
      boundsPicksAlone: true,
      call: (values) =>
        protocol.update(values.slice(0, -1) as Point[], {
          own: values.at(-1) as Point,
          self,
          get senders() {
            onSendersRead?.();
            return [...senders];
          },
        }),
    };
  }
}
