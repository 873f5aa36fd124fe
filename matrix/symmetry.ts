import { InputError } from "../runtime/errors.ts";
import { inRowRanges, type Steps } from "../runtime/steps.ts";
import { compress, toTriplets } from "./compress.ts";
import type { CsrMatrix } from "./csr.ts";
import { isSinglePrecision, SINGLE_EPSILON } from "./precision.ts";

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

/** A matrix as its real and imaginary parts, each with a pattern of its own. */
export type Parts = readonly [real: CsrMatrix, imaginary?: CsrMatrix];

/** The matrix itself if Hermitian; (A + Aᴴ)/2 and a warning if it is so to rounding; else an error naming an entry. */
export function* requireHermitian(parts: Parts, reporting: Reporting): Steps<Parts> {
  const [real, imaginary] = parts;
  if (!imaginary && (yield* isSymmetric(real))) return parts;
  const scales = yield* rowScales(parts);
  const rounding = isSinglePrecision(real.values) ? 4 * SINGLE_EPSILON : ROUNDING;
  let largestGap = 0;

  function* averaged(part: CsrMatrix, sign: 1 | -1): Steps<CsrMatrix> {
    const { rowPointers, columnIndices, values } = part;
    const means = new Float64Array(values.length);
    yield* inRowRanges(rowPointers, (start, end) => {
      for (let row = start; row < end; row++) {
        for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
          const column = columnIndices[p];
          const gap = Math.abs(values[p] - sign * entryAt(part, column, row));
          if (gap > rounding * scales[row] * scales[column]) throw unsymmetric(parts, row, column, reporting);
          largestGap = Math.max(largestGap, gap);
          means[p] = column === row ? Math.max(0, sign) * values[p] : values[p] / 2;
        }
      }
    });
    return yield* compress({ ...toTriplets(part), values: means }, sign);
  }

  const result: Parts = [yield* averaged(real, 1), imaginary && (yield* averaged(imaginary, -1))];
  if (largestGap > 0) {
    const [kind, mirror] = imaginary ? ["Hermitian", "Aᴴ"] : ["symmetric", "Aᵀ"];
    reporting.warn(
      `The matrix is ${kind} only to ${rounding > ROUNDING ? "single-precision " : ""}rounding (mirror entries differ ` +
        `by up to ${largestGap.toExponential(1)}); using (A + ${mirror})/2.`,
    );
  }
  return result;
}

/** √rᵢ */
function* rowScales([real, imaginary]: Parts): Steps<Float64Array> {
  const largest = new Float64Array(real.size);
  for (const { rowPointers, columnIndices, values } of imaginary ? [real, imaginary] : [real]) {
    yield* inRowRanges(rowPointers, (start, end) => {
      for (let row = start; row < end; row++) {
        for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
          largest[row] = Math.max(largest[row], Math.abs(values[p]));
          largest[columnIndices[p]] = Math.max(largest[columnIndices[p]], Math.abs(values[p]));
        }
      }
    });
  }
  return largest.map(Math.sqrt);
}

function unsymmetric([real, imaginary]: Parts, row: number, column: number, reporting: Reporting): InputError {
  const [here, there] = [
    [row, column],
    [column, row],
  ].map(([i, j]) => {
    const part = imaginary ? entryAt(imaginary, i, j) : 0;
    const value = `${entryAt(real, i, j)}${imaginary ? ` ${part < 0 ? "-" : "+"} ${Math.abs(part)}i` : ""}`;
    return `entry ${nameEntry(i, j, reporting)} is ${value}`;
  });
  const isMirrored = imaginary && isNearlySymmetric(real) && isNearlySymmetric(imaginary);
  const kind = !imaginary
    ? "not symmetric"
    : isMirrored
      ? "complex symmetric, not Hermitian"
      : "complex, but not Hermitian";
  const entries = row === column ? here : `${here} ${isMirrored ? "and" : "but"} ${there}`;
  const advice = isMirrored
    ? "Its eigenvalues need not be real, so it is not supported."
    : row !== column && isTriangular(real) && isTriangular(imaginary ?? real)
      ? `Only one triangle is stored: give both, or mark a Matrix Market file as ${imaginary ? "hermitian" : "symmetric"}.`
      : `If the difference is noise, use (A + ${imaginary ? "Aᴴ" : "Aᵀ"})/2.`;
  return new InputError(
    `The matrix is ${kind}: ${entries}${reporting.firstIndex === 0 ? ", counting from 0" : ""}. ${advice}`,
  );
}

function isNearlySymmetric(matrix: CsrMatrix): boolean {
  const { rows, columns, values } = toTriplets(matrix);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return values.every((value, k) => Math.abs(value - entryAt(matrix, columns[k], rows[k])) <= 1e-6 * largest);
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
