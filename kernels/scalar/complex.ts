import type { Rows } from "./rows.ts";

/**
 * Each entry a + bi becomes the block [[a, −b], [b, a]], which acts on a real part followed by its imaginary part. Zeros
 * are left out. For a real matrix, `imaginary` is empty.
 */
export function realFormOf(matrix: Rows, imaginary: Float64Array): Rows {
  const size = 2 * matrix.size;
  const room = 2 * (matrix.values.length + imaginary.length);
  const rowPointers = new Int32Array(size + 1);
  const columns = new Int32Array(room);
  const values = new Float64Array(room);
  for (let row = 0, next = 0; row < size; row++) {
    for (let p = matrix.rowPointers[row >> 1]; p < matrix.rowPointers[(row >> 1) + 1]; p++) {
      const part: number = imaginary.length > 0 ? imaginary[p] : 0;
      for (let side = 0; side < 2; side++) {
        const value = side === (row & 1) ? matrix.values[p] : side === 0 ? part : -part;
        if (value === 0) continue;
        columns[next] = 2 * matrix.columnIndices[p] + side;
        values[next++] = value;
      }
    }
    rowPointers[row + 1] = next;
  }
  const entries = rowPointers[size];
  return { size, rowPointers, columnIndices: columns.subarray(0, entries), values: values.subarray(0, entries) };
}
