/**
 * Scalings of a pencil's rows. Each follows a change of units, K → DKD and M → DMD for a diagonal D, so that nothing
 * decided from them depends on the units. `mass` is always the diagonal of M.
 */
import type { Int } from "./int.ts";
import { diagonalOf, type Rows } from "./rows.ts";

const MOST_BALANCING_PASSES = 16;

/**
 * A d with |Kᵢⱼ| ≲ dᵢdⱼ, and an entry of about that size in each row; 0 for an empty row. It is √|Kᵢᵢ| where that will
 * do, as for any definite matrix. Otherwise it comes from Ruiz's iteration, which starts from √Mᵢᵢ. In both cases a row
 * without mass, such as a constraint, takes its scale from its neighbours.
 */
export function balance(matrix: Rows, mass: Float64Array): Float64Array {
  const d = diagonalOf(matrix);
  for (let row = 0; row < d.length; row++) d[row] = Math.sqrt(Math.abs(d[row]));
  fitMasslessRows(matrix, mass, d);
  const largest = new Float64Array(matrix.size);
  if (measureRows(matrix, d, largest) <= 2) return d;
  for (let row = 0; row < d.length; row++) d[row] = Math.sqrt(mass[row]);
  let most: number = 0;
  for (let row = 0; row < d.length; row++) {
    if (mass[row] > 0) most = Math.max(most, largestRatio(matrix, d, row) / d[row]);
  }
  if (most > 0) for (let row = 0; row < d.length; row++) d[row] *= Math.sqrt(most);
  fitMasslessRows(matrix, mass, d);
  for (let row = 0; row < d.length; row++) if (d[row] === 0) d[row] = 1;
  for (let pass = 0; pass < MOST_BALANCING_PASSES; pass++) {
    const worst = measureRows(matrix, d, largest);
    for (let row = 0; row < d.length; row++) d[row] *= Math.sqrt(largest[row]);
    if (worst <= 2) break;
  }
  return d;
}

/** The largest |Kᵢⱼ|/dⱼ of a row, over the columns that have a scale. */
function largestRatio(matrix: Rows, d: Float64Array, row: Int): number {
  let most: number = 0;
  for (let p = matrix.rowPointers[row], end = matrix.rowPointers[row + 1]; p < end; p++) {
    const other = d[matrix.columnIndices[p]];
    if (other > 0) most = Math.max(most, Math.abs(matrix.values[p]) / other);
  }
  return most;
}

/** Gives each row without mass the scale that makes its largest entry 1. */
function fitMasslessRows(matrix: Rows, mass: Float64Array, d: Float64Array): void {
  for (let row = 0; row < d.length; row++) {
    if (mass[row] > 0) continue;
    d[row] = 0;
    for (let p = matrix.rowPointers[row], end = matrix.rowPointers[row + 1]; p < end; p++) {
      if (matrix.columnIndices[p] === row) d[row] = Math.sqrt(Math.abs(matrix.values[p]));
    }
    d[row] = largestRatio(matrix, d, row);
  }
}

/** Finds the largest |aᵢⱼ|/(dᵢdⱼ) of each row, and returns the largest factor by which one differs from 1. */
function measureRows(matrix: Rows, d: Float64Array, largest: Float64Array): number {
  const columns = matrix.columnIndices;
  const values = matrix.values;
  let worst: number = 1;
  for (let row = 0; row < matrix.size; row++) {
    let most: number = 0;
    for (let p = matrix.rowPointers[row], end = matrix.rowPointers[row + 1]; p < end; p++) {
      const ratio = Math.abs(values[p]) / d[columns[p]];
      if (ratio > most) most = ratio;
    }
    largest[row] = most > 0 ? most / d[row] : 0;
    if (most > 0) worst = Math.max(worst, Math.max(largest[row], 1 / largest[row]));
  }
  return worst;
}

/** The diagonal of an S that brings the entries of S(K − σM)S to about 1, from K's balance d. */
export function shiftedScale(matrix: Rows, d: Float64Array, mass: Float64Array, shift: number): Float64Array {
  const sizes = new Float64Array(d.length);
  for (let i = 0; i < d.length; i++) sizes[i] = Math.sqrt(d[i] * d[i] + Math.min(Math.abs(shift) * mass[i], 1e308));
  fitMasslessRows(matrix, mass, sizes);
  for (let i = 0; i < d.length; i++) sizes[i] = sizes[i] > 0 ? 1 / sizes[i] : 1;
  return sizes;
}

/**
 * Two sums Σⱼ|Aᵢⱼ|·wᵢ/wⱼ for each row. The plain one has w = √Mᵢᵢ, or the balance where either row has no mass. The
 * balanced one has the balance throughout, and stays small for a small row beside a large one.
 */
export class RowSums {
  plain!: Float64Array;
  balanced!: Float64Array;
  diagonal!: Float64Array;
}

export function sumRows(matrix: Rows, d: Float64Array, mass: Float64Array): RowSums {
  const columns = matrix.columnIndices;
  const values = matrix.values;
  const plain = new Float64Array(matrix.size);
  const balanced = new Float64Array(matrix.size);
  const inverse = new Float64Array(matrix.size);
  const inverseRoot = new Float64Array(matrix.size);
  for (let row = 0; row < matrix.size; row++) {
    inverse[row] = d[row] > 0 ? 1 / d[row] : 0;
    inverseRoot[row] = mass[row] > 0 ? 1 / Math.sqrt(mass[row]) : 0;
  }
  for (let row = 0; row < matrix.size; row++) {
    let byMass: number = 0;
    let byBalance: number = 0;
    let massless: number = 0;
    for (let p = matrix.rowPointers[row], end = matrix.rowPointers[row + 1]; p < end; p++) {
      const size = Math.abs(values[p]);
      const column = columns[p];
      byMass += size * inverseRoot[column];
      byBalance += size * inverse[column];
      if (inverseRoot[column] === 0) massless += size * inverse[column];
    }
    balanced[row] = byBalance * d[row];
    plain[row] = mass[row] > 0 ? byMass / inverseRoot[row] + massless * d[row] : balanced[row];
  }
  return { plain, balanced, diagonal: diagonalOf(matrix) };
}

/** A row's size is about Σⱼ|Kᵢⱼ|/Mᵢᵢ. Rows without entries or without mass have none. */
export class RowSizes {
  sizes!: Float64Array;
  /** No less than the largest. */
  largest!: number;
  smallest!: number;
  /** Gershgorin's bounds. */
  lower!: number;
  upper!: number;
  mayBeSemidefinite!: boolean;
}

export function sizeRows(sums: RowSums, mass: Float64Array): RowSizes {
  const sizes = new Float64Array(mass.length);
  const far = Number.POSITIVE_INFINITY;
  const found: RowSizes = { sizes, largest: 0, smallest: far, lower: far, upper: -far, mayBeSemidefinite: true };
  let count = 0;
  let mostBalanced: number = 0;
  for (let row = 0; row < mass.length; row++) {
    const plain = sums.plain[row];
    const diagonal = sums.diagonal[row];
    if (mass[row] === 0) continue;
    if (diagonal <= 0 && plain > 0) found.mayBeSemidefinite = false;
    const radius = plain - Math.abs(diagonal) + Number.EPSILON * 64 * plain;
    found.lower = Math.min(found.lower, (diagonal - radius) / mass[row]);
    found.upper = Math.max(found.upper, (diagonal + radius) / mass[row]);
    if (plain === 0) continue;
    found.largest = Math.max(found.largest, plain / mass[row]);
    mostBalanced = Math.max(mostBalanced, sums.balanced[row] / mass[row]);
    sizes[count] = Math.min(plain, sums.balanced[row]) / mass[row];
    found.smallest = Math.min(found.smallest, sizes[count++]);
  }
  found.sizes = sizes.subarray(0, count);
  found.largest = Math.min(found.largest, mostBalanced);
  if (count === 0) found.smallest = 0;
  return found;
}
