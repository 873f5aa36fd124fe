import { IS_LITTLE_ENDIAN } from "../runtime/host.ts";
import { inRanges, inRowRanges, type Steps } from "../runtime/steps.ts";
import type { CsrMatrix } from "./csr.ts";
import { checkCapacity, checkEmptyRows } from "./limits.ts";

/** Entries in any order, with 0-based indices that are known to be in range. */
export interface Triplets {
  readonly size: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly imaginary?: Float64Array;
}

const INSERTION_SORT_LIMIT = 48;
const [LOW_WORD, HIGH_WORD] = IS_LITTLE_ENDIAN ? [0, 1] : [1, 0];

/** The real parts as `size` sorted rows. Each (i, j) off the diagonal also gives (j, i), times `mirror`. */
export function* compress({ size, rows, columns, values }: Triplets, mirror: 0 | 1 | -1): Steps<CsrMatrix> {
  checkEmptyRows(size, values.length);
  const rowPointers = new Int32Array(size + 1);
  let entries = 0;
  yield* inRanges(values.length, (start, end) => {
    let mirrored = 0;
    for (let k = start; k < end; k++) {
      rowPointers[rows[k] + 1]++;
      if (mirror && rows[k] !== columns[k]) {
        rowPointers[columns[k] + 1]++;
        mirrored++;
      }
    }
    entries += end - start + mirrored;
  });
  checkCapacity(size, entries, 16 * values.length);
  for (let row = 0; row < size; row++) rowPointers[row + 1] += rowPointers[row];

  const next = rowPointers.slice(0, size);
  const columnIndices = new Int32Array(entries);
  const rowValues = new Float64Array(entries);
  yield* inRanges(values.length, (start, end) => {
    for (let k = start; k < end; k++) {
      const p = next[rows[k]]++;
      columnIndices[p] = columns[k];
      rowValues[p] = values[k];
      if (mirror && rows[k] !== columns[k]) {
        const q = next[columns[k]]++;
        columnIndices[q] = rows[k];
        rowValues[q] = mirror * values[k];
      }
    }
  });
  return yield* tidyRows({ size, rowPointers, columnIndices, values: rowValues });
}

/** Sorts each row, sums its duplicates and drops its zeros, reusing the arrays. */
export function* tidyRows(matrix: CsrMatrix): Steps<CsrMatrix> {
  const { size, rowPointers, columnIndices, values } = matrix;
  const tidyPointers = new Int32Array(size + 1);
  yield* inRowRanges(rowPointers, (firstRow, endRow) => {
    let kept = tidyPointers[firstRow];
    for (let row = firstRow; row < endRow; row++) {
      const end = rowPointers[row + 1];
      sortRow(matrix, rowPointers[row], end);
      for (let p = rowPointers[row]; p < end; ) {
        const column = columnIndices[p];
        let sum = values[p++];
        while (p < end && columnIndices[p] === column) sum += values[p++];
        if (sum === 0) continue;
        columnIndices[kept] = column;
        values[kept++] = sum;
      }
      tidyPointers[row + 1] = kept;
    }
  });
  const entries = tidyPointers[size];
  if (entries === values.length) return matrix;
  // A copy gives the spare room back, and is worth its cost only when there is much of it.
  const cut = entries < 0.75 * values.length ? "slice" : "subarray";
  return {
    size,
    rowPointers: tidyPointers,
    columnIndices: columnIndices[cut](0, entries),
    values: values[cut](0, entries),
  };
}

/** Stable, so that the duplicates of (i, j) and of its mirror image are summed in the same order. */
function sortRow(matrix: CsrMatrix, start: number, end: number): void {
  const { columnIndices, values } = matrix;
  for (let p = start + 1; p < end; p++) {
    const column = columnIndices[p];
    if (columnIndices[p - 1] <= column) continue;
    if (end - start > INSERTION_SORT_LIMIT) {
      sortLongRow(columnIndices.subarray(start, end), values.subarray(start, end));
      return;
    }
    const value = values[p];
    let q = p;
    for (; q > start && columnIndices[q - 1] > column; q--) {
      columnIndices[q] = columnIndices[q - 1];
      values[q] = values[q - 1];
    }
    columnIndices[q] = column;
    values[q] = value;
  }
}

/** Sorts the 64-bit keys column·2³² + position, which needs no comparator. */
function sortLongRow(columns: Int32Array, values: Float64Array): void {
  const words = new Int32Array(2 * columns.length);
  for (let k = 0; k < columns.length; k++) {
    words[2 * k + HIGH_WORD] = columns[k];
    words[2 * k + LOW_WORD] = k;
  }
  new BigUint64Array(words.buffer).sort();
  const unsorted = values.slice();
  for (let k = 0; k < columns.length; k++) {
    columns[k] = words[2 * k + HIGH_WORD];
    values[k] = unsorted[words[2 * k + LOW_WORD]];
  }
}

export function toTriplets(matrix: Triplets | CsrMatrix): Triplets {
  if ("rows" in matrix) return matrix;
  const { size, rowPointers, columnIndices: columns, values, imaginary } = matrix;
  return { size, rows: expandPointers(rowPointers), columns, values, imaginary };
}

/** The row of each entry of a compressed matrix. */
export function expandPointers(rowPointers: Int32Array): Int32Array {
  const size = rowPointers.length - 1;
  const rows = new Int32Array(rowPointers[size]);
  for (let row = 0; row < size; row++) rows.fill(row, rowPointers[row], rowPointers[row + 1]);
  return rows;
}
