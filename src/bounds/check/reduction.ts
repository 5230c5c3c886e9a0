// Constantinescu et al., Theorem 23. A process that proposes i starts from anchor i, and decides the part that its
// output lies in. That solves 2-set agreement if it decides only proposed numbers, and never all three.
import { combinations } from '../../exact/combinatorics.js';
import type { Condition } from '../../exact/formula.js';
import { holds } from '../../exact/parse-formula.js';
import type { GraphData } from '../../kernel/params.js';
import { listed } from '../../kernel/words.js';
import { bitsOf, has, members, type Bits } from '../../spaces/convexity/bits.js';
import { convexitySpace } from '../../spaces/convexity/build.js';
import type { Closure } from '../../spaces/convexity/closure.js';
import { adjacencyOf, layers, union } from '../../spaces/convexity/graph.js';
import type { Reduction } from '../certificate.js';
import { sizeIn, type Problem } from '../scope.js';
import { specOf } from '../settings.js';
import { demand } from './outputs.js';
import type { Judge } from './sizes.js';

/** The hypotheses of the cited theorem, that 2-set agreement cannot be solved. */
export const setAgreementIsUnsolvable = (problem: Problem): Condition[] => [
  holds`${sizeIn(problem, 'n')} >= 3`,
  holds`${sizeIn(problem, 'f')} >= 2`,
];

/** For each vertex, those within the distance. */
export function balls(graph: GraphData, distance: number): Bits[] {
  const adjacent = adjacencyOf(graph);
  return adjacent.map((_, v) => union(layers(adjacent, v).slice(0, distance + 1)));
}

type Parts = readonly (readonly number[])[];

/** A valid output from one or two of the anchors that lies outside their parts. */
export function strayOutput(
  closure: Closure,
  anchors: readonly number[],
  parts: Parts,
): { inputs: number[]; output: number } | undefined {
  for (const proposed of [1, 2].flatMap((size) => [...combinations([0, 1, 2], size)])) {
    const inputs = proposed.map((i) => anchors[i]);
    const [output] = members(closure.hull(bitsOf(inputs)) & ~bitsOf(proposed.flatMap((i) => parts[i])));
    if (output !== undefined) return { inputs, output };
  }
  return undefined;
}

/** Three outputs that are near each other, one from each part. */
export function threeDecisions(near: readonly Bits[], [first, second, third]: Parts): number[] | undefined {
  const last = bitsOf(third);
  for (const a of first.filter((v) => (near[v] & last) !== 0n)) {
    const b = second.find((v) => has(near[a], v) && (near[a] & near[v] & last) !== 0n);
    if (b !== undefined) return [a, b, members(near[a] & near[b] & last)[0]];
  }
  return undefined;
}

export function checkReduction(problem: Problem, { anchors, parts }: Reduction, judge: Judge): void {
  const { params } = problem;
  demand(
    setAgreementIsUnsolvable(problem).every(judge),
    '2-set agreement is solvable with fewer than 3 processes or 2 crashes',
  );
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
  const named = (vertices: readonly number[] = []): string => listed(vertices.map((v) => graph.nodes[v]));
  const stray = strayOutput(finite, starts, sets);
  demand(
    !stray,
    `from ${named(stray?.inputs)} a process may output ${named(stray && [stray.output])}, and decide what nobody proposed`,
  );
  const three = threeDecisions(balls(graph, Number(params.epsilon)), sets);
  demand(!three, `the outputs ${named(three)} are within ${params.epsilon} of each other, yet give three decisions`);
}
