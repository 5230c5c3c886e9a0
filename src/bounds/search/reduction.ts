// The search for a reduction from 2-set agreement: three anchors, and a partition of the vertices into three parts.
import { range } from '../../exact/combinatorics.js';
import type { Budget } from '../../kernel/budget.js';
import type { GraphData } from '../../kernel/params.js';
import { and, atMost, bool, implies, not, or, type Term, type Variable } from '../../smt/term.js';
import type { Assignment } from '../../smt/solver.js';
import { bitsOf, members } from '../../spaces/convexity/bits.js';
import { convexitySpace } from '../../spaces/convexity/build.js';
import type { Closure } from '../../spaces/convexity/closure.js';
import { CERTIFICATE_VERSION, type ReductionCertificate } from '../certificate.js';
import { balls, setAgreementIsUnsolvable } from '../check/reduction.js';
import { specOf, type BoundParams } from '../settings.js';
import { ask, largest } from './ask.js';
import type { Search } from './scenarios.js';

const PARTS = [0, 1, 2];
const anchor = (part: number, v: number): Variable => bool(`anchor ${part} is ${v}`);
const inPart = (part: number, v: number): Variable => bool(`part ${part} has ${v}`);
const avoids = (part: number, vertices: readonly number[]): Term => not(or(vertices.map((v) => inPart(part, v))));

/** A process decides only what somebody proposed. */
async function validity(closure: Closure, budget: Budget): Promise<Term[]> {
  const vertices = range(closure.size);
  const assertions = [
    ...vertices.map((v) => PARTS.map((part) => inPart(part, v))).flatMap((parts) => [or(parts), atMost(1, parts)]),
    ...PARTS.map((part) => or(vertices.map((v) => anchor(part, v)))),
  ];
  for (const a of vertices) {
    await budget.pause();
    for (const b of vertices) {
      const hull = members(closure.hull(bitsOf([a, b])));
      for (const part of PARTS) {
        const ends = and([anchor(part, a), anchor((part + 1) % 3, b)]);
        assertions.push(implies(ends, avoids((part + 2) % 3, hull)));
      }
    }
  }
  return assertions;
}

/** No three outputs that agree within the distance lie in three parts. */
function agreement(graph: GraphData, distance: number): Term[] {
  const near = balls(graph, distance);
  return near.flatMap((ball, a) =>
    members(ball).map((b) => implies(and([inPart(0, a), inPart(1, b)]), avoids(2, members(ball & near[b])))),
  );
}

/** Without `epsilon`, it takes the largest distance that has a reduction. */
export async function searchReduction(given: BoundParams, budget: Budget): Promise<Search<ReductionCertificate>> {
  const space = convexitySpace(specOf(given));
  const { graph } = space.spec as { graph: GraphData };
  if (!setAgreementIsUnsolvable(given)) {
    return { params: given, scope: '2-set agreement is solvable with fewer than 3 processes or 2 crashes' };
  }
  const valid = await validity(space.finite!, budget);
  const found = new Map<number, Assignment | undefined>();
  const reducible = async (distance: number): Promise<boolean> => {
    const label = `reduction from 2-set agreement at distance ${distance}`;
    if (!found.has(distance)) found.set(distance, await ask(label, [...valid, ...agreement(graph, distance)], budget));
    return found.get(distance) !== undefined;
  };
  const epsilon = given.epsilon ?? `${(await largest(0, graph.nodes.length, reducible)) ?? 0}`;
  const params = { ...given, epsilon };
  const scope =
    'the search covered every choice of three anchors, and every partition of the vertices into three parts';
  if (!(await reducible(Number(epsilon)))) return { params, scope };
  const picked = (variable: typeof anchor): string[][] =>
    PARTS.map((part) => graph.nodes.filter((_, v) => found.get(Number(epsilon))!.truth(variable(part, v))));
  const body = { anchors: picked(anchor).map(([first]) => first), parts: picked(inPart) };
  return {
    params,
    scope,
    certificate: { format: 'helly-certificate', version: CERTIFICATE_VERSION, setting: 'cycle', params, ...body },
  };
}
