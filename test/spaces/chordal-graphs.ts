import { combinations, range } from '../../src/exact/combinatorics.js';

export const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((x, at) => permutations(items.toSpliced(at, 1)).map((rest) => [x, ...rest]));

const canonical = (size, edges) =>
  permutations(range(size))
    .map((to) =>
      edges
        .map((edge) =>
          edge
            .map((v) => to[v])
            .sort()
            .join('-'),
        )
        .sort()
        .join(),
    )
    .sort()[0];

/** The connected chordal graphs with this many vertices, up to isomorphism: each grows by joining a vertex to a clique. */
function grown(size) {
  if (size === 1) return [[]];
  const larger = grown(size - 1).flatMap((edges) => {
    const linked = ([a, b]) => edges.some((edge) => edge.includes(a) && edge.includes(b));
    return range(size - 1)
      .flatMap((less) => [...combinations(range(size - 1), less + 1)])
      .filter((clique) => [...combinations(clique, 2)].every(linked))
      .map((clique) => [...edges, ...clique.map((v) => [v, size - 1])]);
  });
  return [...new Map(larger.map((edges) => [canonical(size, edges), edges])).values()];
}

/** As `--space` names them. */
export const chordalSpaces = (size) =>
  grown(size).map(
    (edges) => `monophonic:${size === 1 ? 'complete:1' : `edges:${edges.map((edge) => edge.join('-'))}`}`,
  );
