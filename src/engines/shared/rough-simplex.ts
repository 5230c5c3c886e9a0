// Phase one of the simplex method in floating point, for the large programs of `relaxations.ts`. It only
// suggests which columns to solve for exactly, or where to split next, so it decides nothing.
import { range } from '../../exact/combinatorics.js';

export type Suggestion =
  /** A weight for each column, with which they seem to add up to minus the first unit vector. */
  | { readonly weights: readonly number[]; readonly dual?: undefined }
  /** A vector that seems to have a product of at least 0 with each column, and whose first entry is 1. */
  | { readonly dual: readonly number[]; readonly weights?: undefined };

const TOLERANCE = 1e-9;
/** Nearly all of the target is 0, so without a small shift most pivots would make no progress. */
const SHIFT = 1e-7;
const PIVOTS_PER_ROW = 30;
const GOLDEN_RATIO = 0.6180339887;

function pivot(tableau: readonly Float64Array[], row: number, column: number): void {
  const leading = tableau[row];
  const scale = leading[column];
  for (let at = 0; at < leading.length; at++) leading[at] /= scale;
  for (const other of tableau) {
    const multiple = other[column];
    if (other === leading || multiple === 0) continue;
    for (let at = 0; at < other.length; at++) other[at] -= multiple * leading[at];
  }
}

/** The row that limits the column first, or -1. */
function leavingRow(rows: readonly Float64Array[], column: number): number {
  let [best, least] = [-1, Infinity];
  rows.forEach((row, at) => {
    const ratio = row[row.length - 1] / row[column];
    if (row[column] > SHIFT && ratio < least) [best, least] = [at, ratio];
  });
  return best;
}

/** Each column has an entry for each row. There is no suggestion if the method loses its way. */
export function suggest(columns: readonly (readonly number[])[]): Suggestion | undefined {
  const [height, width] = [columns[0].length, columns.length];
  // Adding a little of each column to the target keeps a solvable program solvable.
  const shifts = columns.map((_, at) => (SHIFT * (1 + ((at * GOLDEN_RATIO) % 1))) / width);
  const targets = range(height).map((row) =>
    columns.reduce((sum, column, at) => sum + shifts[at] * column[row], row === 0 ? -1 : 0),
  );
  const signs = targets.map((target) => (target < 0 ? -1 : 1));
  // Each row is its columns, then one artificial variable for each row, and then its target.
  const rows = range(height).map((row) => {
    const entries = new Float64Array(width + height + 1);
    columns.forEach((column, at) => (entries[at] = signs[row] * column[row]));
    [entries[width + row], entries[width + height]] = [1, Math.abs(targets[row])];
    return entries;
  });
  const gains = new Float64Array(width + height + 1);
  for (const row of rows) row.forEach((entry, at) => (gains[at] += entry));
  gains.fill(0, width, width + height);
  const basis = range(height).map((row) => width + row);

  for (let pivots = 0; pivots < PIVOTS_PER_ROW * height; pivots++) {
    let entering = 0;
    for (let at = 1; at < width; at++) if (gains[at] > gains[entering]) entering = at;
    if (gains[width + height] < TOLERANCE) {
      const weights = columns.map(() => 0);
      basis.forEach((column, row) => column < width && (weights[column] = rows[row][width + height]));
      return { weights };
    }
    if (gains[entering] < TOLERANCE) {
      const prices = range(height).map((row) => signs[row] * (gains[width + row] + 1));
      return prices[0] < -TOLERANCE ? { dual: prices.map((price) => price / prices[0]) } : undefined;
    }
    const leaving = leavingRow(rows, entering);
    if (leaving < 0) return undefined;
    pivot([...rows, gains], leaving, entering);
    basis[leaving] = entering;
  }
  return undefined;
}
