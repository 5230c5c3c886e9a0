import { Table } from '../intern.js';
import type { Renaming } from './renaming.js';

/** Trying every renaming costs too much beyond this many, so a subgroup is used. */
export const MAX_RENAMINGS = 720;

/** The images of interned things under each of some renamings. */
export class Images {
  readonly tables: readonly Table[];

  constructor(
    readonly renamings: readonly Renaming[],
    private readonly compute: (g: number, id: number) => number,
  ) {
    this.tables = renamings.map(() => new Table());
  }

  of(g: number, id: number): number {
    const image = this.tables[g].get(id);
    return image >= 0 ? image : this.tables[g].set(id, this.compute(g, id));
  }
}

/**
 * Replaces a vector by the least of its images. Under renaming g, cell i comes from cell `sources[g][i]`. Any cells
 * after those are left alone. Renaming 0 is the identity.
 */
export function leastImage(images: Images, sources: readonly Int32Array[]): (cells: Int32Array, at: number) => void {
  const width = sources[0].length;
  const original = new Int32Array(width);
  return (cells, at) => {
    for (let i = 0; i < width; i++) original[i] = cells[at + i];
    for (let g = 1; g < sources.length; g++) {
      const source = sources[g];
      let i = 0;
      let image = 0;
      while (i < width && (image = images.of(g, original[source[i]])) === cells[at + i]) i++;
      if (i === width || image > cells[at + i]) continue;
      for (; i < width; i++) cells[at + i] = images.of(g, original[source[i]]);
    }
  };
}
