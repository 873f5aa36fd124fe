import { type Int, smaller } from "./int.ts";

/** The structure of a symmetric matrix, with sorted rows. */
export class Pattern {
  size!: Int;
  rowPointers!: Int32Array;
  columnIndices!: Int32Array;
}

export class Rows extends Pattern {
  values!: Float64Array;
}

/** Whether arrays of matching lengths hold sorted rows of a finite matrix with Aᵀ = mirror·A. They may hold anything. */
export function isSortedSymmetric(matrix: Rows, mirror: number): boolean {
  const pointers = matrix.rowPointers;
  const columns = matrix.columnIndices;
  const values = matrix.values;
  for (let row = 0; row < matrix.size; row++) if (pointers[row] > pointers[row + 1]) return false;
  if (pointers[0] !== 0 || pointers[matrix.size] !== values.length) return false;
  // Going down the rows meets the entries of column j in the order in which row j stores their mirror images.
  const cursors = pointers.slice();
  for (let row = 0; row < matrix.size; row++) {
    for (let p = cursors[row], last = row - 1; p < pointers[row + 1]; last = columns[p++]) {
      const column = columns[p];
      if (column <= last || column >= matrix.size || values[p] - values[p] !== 0) return false;
      const q = cursors[column];
      if (q >= pointers[column + 1] || columns[q] !== row || values[q] !== mirror * values[p]) return false;
      cursors[column] = q + 1;
    }
  }
  return true;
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
