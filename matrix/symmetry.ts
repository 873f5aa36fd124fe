import { compress, expandPointers } from "./compress.ts";
import type { CsrMatrix } from "./csr.ts";
import { InputError } from "./errors.ts";
import { inRowRanges, type Steps } from "./steps.ts";

/** How to speak to the owner of a matrix. */
export interface Reporting {
  /** The number of the first row in messages. */
  readonly firstIndex: 0 | 1;
  /** The arrays hold Aᵀ, as compressed columns do. */
  readonly transposed?: boolean;
  readonly warn: (message: string) => void;
}

/** |aᵢⱼ − aⱼᵢ| up to this share of √(rᵢrⱼ) is rounding, where rᵢ is the largest magnitude in row and column i. */
const ROUNDING = 1e-12;

export function nameEntry(row: number, column: number, { firstIndex, transposed }: Reporting): string {
  const [i, j] = transposed ? [column, row] : [row, column];
  return `(${i + firstIndex}, ${j + firstIndex})`;
}

/** aᵢⱼ, by bisection in the sorted row. */
export function entryAt({ rowPointers, columnIndices, values }: CsrMatrix, row: number, column: number): number {
  let low = rowPointers[row];
  let high = rowPointers[row + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columnIndices[middle] === column) return values[middle];
    if (columnIndices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** Whether sorted rows equal their transpose, in structure and in value. O(nnz), with one cursor a row. */
export function* isSymmetric({ size, rowPointers, columnIndices, values }: CsrMatrix): Steps<boolean> {
  // Going down the rows meets the entries of column j in the order in which row j stores their mirror images.
  const cursors = rowPointers.slice(0, size);
  let symmetric = true;
  yield* inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end && symmetric; row++) {
      for (let p = cursors[row]; p < rowPointers[row + 1]; p++) {
        const column = columnIndices[p];
        const q = cursors[column]++;
        if (q >= rowPointers[column + 1] || columnIndices[q] !== row || values[q] !== values[p]) symmetric = false;
      }
    }
  });
  return symmetric;
}

/** The matrix itself if symmetric; (A + Aᵀ)/2 and a warning if symmetric to rounding; else an error naming an entry. */
export function* requireSymmetric(matrix: CsrMatrix, reporting: Reporting): Steps<CsrMatrix> {
  if (yield* isSymmetric(matrix)) return matrix;
  const { size, rowPointers, columnIndices, values } = matrix;
  const scales = yield* rowScales(matrix);
  const means = new Float64Array(values.length);
  let largestGap = 0;
  yield* inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end; row++) {
      for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
        const column = columnIndices[p];
        const gap = Math.abs(values[p] - entryAt(matrix, column, row));
        if (gap > ROUNDING * scales[row] * scales[column]) throw unsymmetric(matrix, row, column, reporting);
        largestGap = Math.max(largestGap, gap);
        means[p] = column === row ? values[p] : values[p] / 2;
      }
    }
  });
  if (largestGap > 0) {
    reporting.warn(
      `The matrix is symmetric only to rounding (mirror entries differ by up to ${largestGap.toExponential(1)}); ` +
        "using (A + Aᵀ)/2.",
    );
  }
  return yield* compress({ size, rows: expandPointers(rowPointers), columns: columnIndices, values: means }, true);
}

/** √rᵢ */
function* rowScales({ size, rowPointers, columnIndices, values }: CsrMatrix): Steps<Float64Array> {
  const largest = new Float64Array(size);
  yield* inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end; row++) {
      for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
        largest[row] = Math.max(largest[row], Math.abs(values[p]));
        largest[columnIndices[p]] = Math.max(largest[columnIndices[p]], Math.abs(values[p]));
      }
    }
  });
  return largest.map(Math.sqrt);
}

function unsymmetric(matrix: CsrMatrix, row: number, column: number, reporting: Reporting): InputError {
  const advice = isTriangular(matrix)
    ? "Only one triangle is stored: give both, or mark a Matrix Market file as symmetric."
    : "If the difference is noise, use (A + Aᵀ)/2.";
  return new InputError(
    `The matrix is not symmetric: entry ${nameEntry(row, column, reporting)} is ${entryAt(matrix, row, column)} ` +
      `but entry ${nameEntry(column, row, reporting)} is ${entryAt(matrix, column, row)}` +
      `${reporting.firstIndex === 0 ? ", counting from 0" : ""}. ${advice}`,
  );
}

function isTriangular({ size, rowPointers, columnIndices }: CsrMatrix): boolean {
  let below = false;
  let above = false;
  for (let row = 0; row < size; row++) {
    if (rowPointers[row] === rowPointers[row + 1]) continue;
    below ||= columnIndices[rowPointers[row]] < row;
    above ||= columnIndices[rowPointers[row + 1] - 1] > row;
  }
  return !(below && above);
}
