import { floor, type Int, smaller } from "./int.ts";

/** The structure of a symmetric matrix, with sorted rows. */
export class Pattern {
  size!: Int;
  rowPointers!: Int32Array;
  columnIndices!: Int32Array;
}

export class Rows extends Pattern {
  values!: Float64Array;
}

/** Longer rows are summed in pieces, here and in the native kernels, so that their rounding error does not grow with n. */
export const PIECE_LENGTH = 512;

/** Whether the pointers rise from 0 to the number of entries, so that every row can be read. */
export function hasSoundPointers(matrix: Rows): boolean {
  const pointers = matrix.rowPointers;
  for (let row = 0; row < matrix.size; row++) if (pointers[row] > pointers[row + 1]) return false;
  return pointers[0] === 0 && pointers[matrix.size] === matrix.values.length;
}

/**
 * In one of `parts` runs of rows: the entries above the diagonal, less those below. It is ∞ unless the rows are sorted
 * and finite, and each entry above has its image in Aᵀ = mirror·A. So the sum over all parts is 0 only for such an A.
 */
export function upperSurplus(matrix: Rows, mirror: number, part: Int, parts: Int): number {
  const pointers = matrix.rowPointers;
  const columns = matrix.columnIndices;
  const values = matrix.values;
  const refused = Number.POSITIVE_INFINITY;
  if (!hasSoundPointers(matrix)) return refused;
  const from = floor((part / parts) * matrix.size);
  const to = floor(((part + 1) / parts) * matrix.size);
  // Going down the rows meets the entries of column j in the order in which row j stores their mirror images.
  const cursors = pointers.slice();
  let surplus = 0;
  for (let row = from; row < to; row++) {
    for (let p = pointers[row], last = -1, end = pointers[row + 1]; p < end; last = columns[p++]) {
      const column = columns[p];
      if (column <= last || column >= matrix.size) return refused;
      if (column !== row) surplus += column < row ? -1 : 1;
      if (column < row) continue;
      let q = cursors[column];
      const stop = pointers[column + 1];
      while (q < stop && columns[q] < row) q++;
      if (q === stop || columns[q] !== row || values[q] - mirror * values[p] !== 0) return refused;
      cursors[column] = q + 1;
    }
  }
  return surplus;
}

export function diagonalOf(matrix: Rows): Float64Array {
  const columns = matrix.columnIndices;
  const diagonal = new Float64Array(matrix.size);
  for (let row = 0; row < matrix.size; row++) {
    let p = matrix.rowPointers[row];
    const end = matrix.rowPointers[row + 1];
    while (p < end && columns[p] < row) p++;
    if (p < end && columns[p] === row) diagonal[row] = matrix.values[p];
  }
  return diagonal;
}

export function longestRow(pattern: Pattern): Int {
  let longest = 0;
  for (let row = 0; row < pattern.size; row++) {
    const length = pattern.rowPointers[row + 1] - pattern.rowPointers[row];
    if (length > longest) longest = length;
  }
  return longest;
}

/** Entries of A − σI, whose diagonal is full. */
export function shiftedEntryCount(pattern: Pattern): number {
  let offDiagonal = 0;
  for (let row = 0; row < pattern.size; row++) {
    for (let p = pattern.rowPointers[row]; p < pattern.rowPointers[row + 1]; p++) {
      if (pattern.columnIndices[p] !== row) offDiagonal++;
    }
  }
  return (offDiagonal as number) + pattern.size;
}

/** The values of D⁻¹AD⁻¹. */
export function dividedOnBothSides(matrix: Rows, divisors: Float64Array): Float64Array {
  const values = new Float64Array(matrix.values.length);
  for (let row = 0; row < matrix.size; row++) {
    for (let p = matrix.rowPointers[row]; p < matrix.rowPointers[row + 1]; p++) {
      values[p] = matrix.values[p] / (divisors[row] * divisors[matrix.columnIndices[p]]);
    }
  }
  return values;
}

/** The entries that either matrix has. */
export function unionPattern(first: Pattern, second: Pattern): Pattern {
  const left = first.columnIndices;
  const right = second.columnIndices;
  const rowPointers = new Int32Array(first.size + 1);
  const columns = new Int32Array(left.length + right.length);
  for (let row = 0, p = 0, q = 0, next = 0; row < first.size; row++) {
    const leftEnd = first.rowPointers[row + 1];
    const rightEnd = second.rowPointers[row + 1];
    while (p < leftEnd || q < rightEnd) {
      const own = p < leftEnd ? left[p] : first.size;
      const other = q < rightEnd ? right[q] : first.size;
      columns[next++] = smaller(own, other);
      if (own <= other) p++;
      if (other <= own) q++;
    }
    rowPointers[row + 1] = next;
  }
  return { size: first.size, rowPointers, columnIndices: columns.subarray(0, rowPointers[first.size]) };
}
