import type { Graph } from '../graph.js';
import { Images, leastImage, MAX_RENAMINGS } from '../processes/canon.js';
import { Group } from '../processes/group.js';
import { PairMemo } from '../store.js';
import type { Sent } from './cells.js';
import type { Shared } from './moves.js';
import type { Thread } from './threads.js';

const MAX_VALUE_RENAMINGS = 24;

/** The cells of each column and class of processes. */
export function runsOf(threads: readonly Thread[], { classes }: Group): number[][] {
  const columns = [...new Set(threads.map(({ column }) => column))];
  const cellsOf = (column: string, members: readonly number[]): number[] =>
    [...threads.keys()].filter((at) => threads[at].column === column && members.includes(threads[at].process));
  return columns
    .flatMap((column) => classes.map((members) => cellsOf(column, members)))
    .filter(({ length }) => length > 1);
}

/**
 * Where processes are only counted, a state is a multiset of cells for each column. Which echo and which ready belong to
 * one process shows nowhere, so each column is sorted by itself.
 */
function bySorting(images: Images, runs: readonly (readonly number[])[], width: number): Graph['canonise'] {
  const original = new Int32Array(width);
  const image = new Int32Array(width);
  return (cells, at) => {
    for (let i = 0; i < width; i++) original[i] = cells[at + i];
    for (let g = 0; g < images.renamings.length; g++) {
      for (let i = 0; i < width; i++) image[i] = g === 0 ? original[i] : images.of(g, original[i]);
      for (const run of runs) {
        for (let i = 1; i < run.length; i++) {
          const cell = image[run[i]];
          let j = i;
          for (; j > 0 && image[run[j - 1]] > cell; j--) image[run[j]] = image[run[j - 1]];
          image[run[j]] = cell;
        }
      }
      let i = 0;
      while (i < width && image[i] === cells[at + i]) i++;
      if (g === 0 || image[i] < cells[at + i]) for (; i < width; i++) cells[at + i] = image[i];
    }
  };
}

function bySymmetry({ context, trees, cells }: Shared, threads: readonly Thread[], group: Group): Graph['canonise'] {
  if (group.trivial) return undefined;
  const { anonymous } = trees.facts;
  const renamings = (
    anonymous ? new Group(context.instance, [], group.values).within(MAX_VALUE_RENAMINGS) : group.within(MAX_RENAMINGS)
  ).elements();
  const images = new Images(renamings, (g, id) => cells.renamed(id, renamings[g]));
  if (anonymous) return bySorting(images, runsOf(threads, group), threads.length);
  const sources = renamings.map(({ from }) =>
    Int32Array.from(threads, ({ column, process }) =>
      threads.findIndex((other) => other.column === column && other.process === (from[process] ?? process)),
    ),
  );
  return leastImage(images, sources);
}

/** Drops the requests that a service has answered. Nothing can read them again, so states that differ in them are alike. */
function forgetting(
  { context, cells }: Shared,
  threads: readonly Thread[],
  service: number,
): NonNullable<Graph['canonise']> {
  const { instance, budget } = context;
  const readers = (type: string): string[] =>
    instance.services.filter((each) => instance.type(each).service!.reads.includes(type));
  const memo = new PairMemo(budget, (cell, answers) => {
    const isAnswered = ({ to, type, tag }: Sent): boolean =>
      to === 'services' &&
      instance.type(type).tags === 'processes' &&
      readers(type).every((reader) => reader === threads[service].type) &&
      cells.get(answers).sent.some(({ about }) => about === tag);
    return cells.without(cell, isAnswered);
  });
  const requesters = [...threads.keys()].filter((at) => threads[at].kind === 'rules');
  return (vector, at) => {
    for (const cell of requesters) vector[at + cell] = memo.get(vector[at + cell], vector[at + service]);
  };
}

export function canonOf(shared: Shared, threads: readonly Thread[], group: Group): Graph['canonise'] {
  const symmetry = bySymmetry(shared, threads, group);
  const steps = threads.flatMap(({ kind }, at) => (kind === 'service' ? forgetting(shared, threads, at) : []));
  if (steps.length === 0) return symmetry;
  return (cells, at) => {
    for (const step of steps) step(cells, at);
    symmetry?.(cells, at);
  };
}
