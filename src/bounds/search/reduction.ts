// The search for a reduction from 2-set agreement, which `check/reduction.ts` explains. It tries
// every three vertices as anchors, and rounds each output to the nearest of them.
import { combinations, range } from '../../exact/combinatorics.js';
import { holdsAt } from '../../exact/formula.js';
import type { Budget } from '../../kernel/budget.js';
import type { GraphData } from '../../kernel/params.js';
import { members } from '../../spaces/convexity/bits.js';
import { convexitySpace } from '../../spaces/convexity/build.js';
import { adjacencyOf, layers } from '../../spaces/convexity/graph.js';
import { CERTIFICATE_VERSION, type ReductionCertificate } from '../certificate.js';
import { balls, setAgreementIsUnsolvable, strayOutput, threeDecisions } from '../check/reduction.js';
import { specOf, type BoundParams } from '../settings.js';
import type { BoundSearch } from './scenarios.js';

function distances(graph: GraphData): number[][] {
  const adjacent = adjacencyOf(graph);
  return adjacent.map((_, from) => {
    const row: number[] = [];
    for (const [distance, layer] of layers(adjacent, from).entries()) {
      for (const v of members(layer)) row[v] = distance;
    }
    return row;
  });
}

/** Every three vertices. All vertices of a cycle are alike, so there the first anchor can stay put. */
function* anchorings(apart: readonly (readonly number[])[]): Generator<number[]> {
  const isCycle = apart.every((row) => row.filter((distance) => distance === 1).length === 2);
  if (!isCycle) yield* combinations(range(apart.length), 3);
  else for (const pair of combinations(range(apart.length).slice(1), 2)) yield [0, ...pair];
}

/** Without `epsilon`, it takes the largest distance that has a reduction. */
export async function searchReduction(given: BoundParams, budget: Budget): Promise<BoundSearch<ReductionCertificate>> {
  if (!setAgreementIsUnsolvable({ setting: 'cycle', params: given }).every((each) => holdsAt(each, {}))) {
    return { params: given, scope: '2-set agreement is solvable with fewer than 3 processes or 2 crashes' };
  }
  const space = convexitySpace(specOf(given));
  const { graph } = space.spec as { graph: GraphData };
  const apart = distances(graph);
  let distance = Number(given.epsilon ?? 0);
  let near = balls(graph, distance);
  let certificate: ReductionCertificate | undefined;
  for (const anchors of anchorings(apart)) {
    await budget.pause();
    const parts: number[][] = [[], [], []];
    for (const [v, row] of apart.entries()) {
      const gaps = anchors.map((anchor) => row[anchor]);
      parts[gaps.indexOf(Math.min(...gaps))].push(v);
    }
    if (threeDecisions(near, parts) || strayOutput(space.finite!, anchors, parts)) continue;
    const named = (vertices: readonly number[]): string[] => vertices.map((v) => graph.nodes[v]);
    // These anchors work. Without a given distance, raise it for as long as they still do.
    do {
      certificate = {
        format: 'helly-certificate',
        version: CERTIFICATE_VERSION,
        setting: 'cycle',
        params: { ...given, epsilon: given.epsilon ?? `${distance}` },
        anchors: named(anchors),
        parts: parts.map(named),
      };
      distance++;
      near = balls(graph, distance);
    } while (given.epsilon === undefined && !threeDecisions(near, parts));
    if (given.epsilon !== undefined) break;
  }
  const scope = 'the search covered every three anchors, with each output rounded to the nearest';
  return { params: certificate?.params ?? given, scope, certificate };
}
