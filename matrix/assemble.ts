import { compress, type Triplets, tidyRows } from "./compress.ts";
import type { CsrMatrix } from "./csr.ts";
import { InputError } from "./errors.ts";
import { inRowRanges, type Steps } from "./steps.ts";
import { entryAt, isSymmetric, nameEntry, type Reporting, requireSymmetric } from "./symmetry.ts";

/** "general": every entry is given. "symmetric": an entry off the diagonal stands for its mirror image too. */
export type Storage = "general" | "symmetric";

/** Triplets as a symmetric CSR matrix, duplicates summed and zeros dropped. The triplets are left as they are. */
export function* assemble(triplets: Triplets, storage: Storage, reporting: Reporting): Steps<CsrMatrix> {
  if (storage === "general") return yield* acceptSorted(yield* compress(triplets, false), reporting);
  if (usesBothTriangles(triplets)) {
    const asStored = yield* compress(triplets, false);
    if (yield* storesMirrorImages(asStored, reporting)) return yield* requireFinite(asStored, reporting);
  }
  return yield* requireFinite(yield* compress(triplets, true), reporting);
}

/** Compressed rows in any order as a symmetric CSR matrix. The arrays are reused. */
export function* assembleRows(rows: CsrMatrix, reporting: Reporting): Steps<CsrMatrix> {
  return yield* acceptSorted(yield* tidyRows(rows), reporting);
}

/** Checks the values of sorted rows without duplicates. The arrays are left as they are. */
export function* acceptSorted(matrix: CsrMatrix, reporting: Reporting): Steps<CsrMatrix> {
  return yield* requireSymmetric(yield* requireFinite(matrix, reporting), reporting);
}

/** Runs on the sums, as finite duplicates can overflow. */
function* requireFinite(matrix: CsrMatrix, reporting: Reporting): Steps<CsrMatrix> {
  const { rowPointers, columnIndices, values } = matrix;
  yield* inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end; row++) {
      for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
        if (Number.isFinite(values[p])) continue;
        const entry = nameEntry(row, columnIndices[p], reporting);
        throw new InputError(`Entry ${entry} is ${values[p]}; every entry must be finite.`);
      }
    }
  });
  return matrix;
}

function usesBothTriangles({ rows, columns }: Triplets): boolean {
  let below = false;
  let above = false;
  for (let k = 0; k < rows.length; k++) {
    below ||= rows[k] > columns[k];
    above ||= rows[k] < columns[k];
  }
  return below && above;
}

/** Mirroring a matrix that is marked symmetric but stored whole would silently double it off the diagonal. */
function* storesMirrorImages(asStored: CsrMatrix, reporting: Reporting): Steps<boolean> {
  const { rowPointers, columnIndices } = asStored;
  if (yield* isSymmetric(asStored)) {
    reporting.warn("The matrix is marked symmetric but stores both triangles; each pair of entries is counted once.");
    return true;
  }
  yield* inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end; row++) {
      for (let p = rowPointers[row]; p < rowPointers[row + 1] && columnIndices[p] < row; p++) {
        if (entryAt(asStored, columnIndices[p], row) === 0) continue;
        throw new InputError(
          `The matrix is marked symmetric but stores both entry ${nameEntry(row, columnIndices[p], reporting)} and ` +
            `entry ${nameEntry(columnIndices[p], row, reporting)}. Keep one triangle, or mark it general.`,
        );
      }
    }
  });
  return false;
}
