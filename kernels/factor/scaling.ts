import type { CsrMatrix } from "../../matrix/csr.ts";

const MOST_PASSES = 16;

/**
 * A d with |aᵢⱼ| ≲ dᵢdⱼ, and an entry of about that size in each row; 0 for an empty row. It is √|aᵢᵢ| where that will
 * do, as for any definite matrix, and otherwise comes from Ruiz's iteration.
 */
export function balance(matrix: CsrMatrix): Float64Array {
  const d = diagonalOf(matrix).map((entry) => Math.sqrt(Math.abs(entry)));
  const largest = new Float64Array(matrix.size);
  if (measureRows(matrix, d, largest) <= 2) return d;
  d.fill(1);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const worst = measureRows(matrix, d, largest);
    for (let row = 0; row < d.length; row++) d[row] *= Math.sqrt(largest[row]);
    if (worst <= 2) break;
  }
  return d;
}

export function diagonalOf({ size, rowPointers, columnIndices, values }: CsrMatrix): Float64Array {
  const diagonal = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    let p = rowPointers[row];
    const end = rowPointers[row + 1];
    while (p < end && columnIndices[p] < row) p++;
    if (p < end && columnIndices[p] === row) diagonal[row] = values[p];
  }
  return diagonal;
}

/** Finds the largest |aᵢⱼ|/(dᵢdⱼ) of each row, and returns the largest factor by which one differs from 1. */
function measureRows(
  { size, rowPointers, columnIndices, values }: CsrMatrix,
  d: Float64Array,
  largest: Float64Array,
): number {
  let worst = 1;
  for (let row = 0; row < size; row++) {
    let most = 0;
    for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end; p++) {
      const ratio = Math.abs(values[p]) / d[columnIndices[p]];
      if (ratio > most) most = ratio;
    }
    largest[row] = most > 0 ? most / d[row] : 0;
    if (most > 0) worst = Math.max(worst, largest[row], 1 / largest[row]);
  }
  return worst;
}
