/** For matrices of any shape, whose `size` is the number of rows. */
import { type Int, pointersFor, smaller } from "./int.ts";
import { hasSoundPointers, PIECE_LENGTH, type Rows } from "./rows.ts";

/** Whether the rows are sorted, with finite entries and no zero or duplicate. The arrays must match in length. */
export function isTidy(matrix: Rows, columnCount: Int): boolean {
  const pointers = matrix.rowPointers;
  if (!hasSoundPointers(matrix)) return false;
  for (let row = 0; row < matrix.size; row++) {
    for (let p = pointers[row], last = -1; p < pointers[row + 1]; last = matrix.columnIndices[p++]) {
      if (matrix.columnIndices[p] <= last || matrix.columnIndices[p] >= columnCount) return false;
      const size = Math.abs(matrix.values[p]);
      if (!(size > 0 && size < Number.POSITIVE_INFINITY)) return false;
    }
  }
  return true;
}

/** y = A·x, for a real A. */
export function multiplyCsr(matrix: Rows, x: Float64Array, outY: Float64Array): void {
  const columns = matrix.columnIndices;
  const values = matrix.values;
  for (let row = 0; row < matrix.size; row++) {
    let total: number = 0;
    for (let p = matrix.rowPointers[row], end = matrix.rowPointers[row + 1]; p < end; ) {
      let part: number = 0;
      for (const stop = p + smaller(end - p, PIECE_LENGTH); p < stop; p++) part += values[p] * x[columns[p]];
      total += part;
    }
    outY[row] = total;
  }
}

/** Divides x by its norm, and returns that. No square overflows, and zeros stay. */
export function toUnitLength(outX: Float64Array): number {
  let largest: number = 0;
  for (let i = 0; i < outX.length; i++) largest = Math.max(largest, Math.abs(outX[i]));
  if (largest === 0) return 0;
  let squares: number = 0;
  for (let i = 0; i < outX.length; i++) squares += (outX[i] / largest) * (outX[i] / largest);
  const norm = largest * Math.sqrt(squares);
  for (let i = 0; i < outX.length; i++) outX[i] /= norm;
  return norm;
}

export function transposeOf(matrix: Rows, columnCount: Int): Rows {
  const next = new Int32Array(columnCount);
  for (let p = 0; p < matrix.values.length; p++) next[matrix.columnIndices[p]]++;
  const rowPointers = pointersFor(next);
  next.set(rowPointers.subarray(0, columnCount));
  const columnIndices = new Int32Array(matrix.values.length);
  const values = new Float64Array(matrix.values.length);
  for (let row = 0; row < matrix.size; row++) {
    for (let p = matrix.rowPointers[row]; p < matrix.rowPointers[row + 1]; p++) {
      const q = next[matrix.columnIndices[p]]++;
      columnIndices[q] = row;
      values[q] = matrix.values[p];
    }
  }
  return { size: columnCount, rowPointers, columnIndices, values };
}

/** [[aI, A], [Aᵀ, bI]] from A and Aᵀ. */
export function stacked(upper: Rows, lower: Rows, a: number, b: number): Rows {
  const size = upper.size + lower.size;
  const rowPointers = new Int32Array(size + 1);
  const columnIndices = new Int32Array(2 * upper.values.length + size);
  const values = new Float64Array(columnIndices.length);
  for (let row = 0, next = 0; row < size; row++) {
    const isUpper = row < upper.size;
    const part = isUpper ? upper : lower;
    const own = isUpper ? row : row - upper.size;
    const first = next;
    if (isUpper) next++;
    for (let p = part.rowPointers[own]; p < part.rowPointers[own + 1]; p++) {
      columnIndices[next] = part.columnIndices[p] + (isUpper ? upper.size : 0);
      values[next++] = part.values[p];
    }
    const diagonal = isUpper ? first : next++;
    columnIndices[diagonal] = row;
    values[diagonal] = isUpper ? a : b;
    rowPointers[row + 1] = next;
  }
  return { size, rowPointers, columnIndices, values };
}
