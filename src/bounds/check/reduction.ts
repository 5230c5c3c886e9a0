// Constantinescu et al., Theorem 23. A process that proposes i starts from anchor i, and decides the part that its
// output lies in. That solves 2-set agreement if it decides only proposed numbers, and never all three.
import { combinations } from '../../exact/combinatorics.js';
import type { GraphData } from '../../kernel/params.js';
import { listed } from '../../kernel/words.js';
import { bitsOf, members, type Bits } from '../../spaces/convexity/bits.js';
import { convexitySpace } from '../../spaces/convexity/build.js';
import { adjacencyOf, layers, union } from '../../spaces/convexity/graph.js';
import type { ReductionCertificate } from '../certificate.js';
import { specOf, type BoundParams } from '../settings.js';
import { demand } from './outputs.js';

/** The hypothesis of the cited theorem, that 2-set agreement cannot be solved. */
export const setAgreementIsUnsolvable = ({ n, f }: BoundParams): boolean => n >= 3 && f! >= 2;

/** For each vertex, those within the distance. */
export function balls(graph: GraphData, distance: number): Bits[] {
  const adjacent = adjacencyOf(graph);
  return adjacent.map((_, v) => union(layers(adjacent, v).slice(0, distance + 1)));
}

export function checkReduction({ params, anchors, parts }: ReductionCertificate): void {
  demand(setAgreementIsUnsolvable(params), '2-set agreement is solvable with fewer than 3 processes or 2 crashes');
  demand(params.epsilon !== undefined, 'the distance within which outputs agree is missing');
  const space = convexitySpace(specOf(params));
  const [finite, { graph }] = [space.finite!, space.spec as { graph: GraphData }];
  const [starts, ...sets] = [anchors, ...parts].map((names) => names.map((name) => finite.indexOf(name)));
  const all = sets.flat();
  demand(starts.length === 3 && !starts.includes(-1), 'the anchors are not three vertices');
  demand(
    sets.length === 3 && !all.includes(-1) && all.length === finite.size && new Set(all).size === all.length,
    'the parts are not a partition of the vertices into three',
  );
  for (const proposed of [1, 2].flatMap((size) => [...combinations([0, 1, 2], size)])) {
    const hull = finite.hull(bitsOf(proposed.map((i) => starts[i])));
    const [stray] = members(hull & ~bitsOf(proposed.flatMap((i) => sets[i])));
    const inputs = listed(proposed.map((i) => anchors[i]));
    demand(
      stray === undefined,
      `from ${inputs} a process may output ${graph.nodes[stray]}, and decide what nobody proposed`,
    );
  }
  const [near, second, third] = [balls(graph, Number(params.epsilon)), bitsOf(sets[1]), bitsOf(sets[2])];
  for (const a of sets[0]) {
    for (const b of members(near[a] & second)) {
      const [c] = members(near[a] & near[b] & third);
      const outputs = listed([a, b, c].map((v) => graph.nodes[v]));
      demand(
        c === undefined,
        `the outputs ${outputs} are within ${params.epsilon} of each other, yet give three decisions`,
      );
    }
  }
}
