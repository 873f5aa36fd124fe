/** From entries as a file or a caller holds them to the matrices that the solvers take. */

import { InputError } from "../runtime/errors.ts";
import { inRowRanges, type Steps } from "../runtime/steps.ts";
import { joinParts } from "./complex.ts";
import { compress, type Triplets, tidyRows, toTriplets } from "./compress.ts";
import type { CsrMatrix, GeneralMatrix, Shape } from "./csr.ts";
import { checkEmptyRows } from "./limits.ts";
import { entryAt, isSymmetric, nameEntry, type Parts, type Reporting, requireHermitian } from "./symmetry.ts";

/** "general": every entry is given. Otherwise an entry off the diagonal stands for its mirror image too. */
export type Storage = "general" | "symmetric" | "hermitian" | "skew-symmetric";

/** Entries in any order, with duplicates to be summed. Compressed rows may be reused; triplets are left as they are. */
export interface Entries extends Omit<Reporting, "warn"> {
  readonly shape: Shape;
  readonly stored: Triplets | CsrMatrix;
  readonly storage: Storage;
}

type Warn = Reporting["warn"];

/** Duplicates are summed and zeros dropped. It is refused unless symmetric or Hermitian, at least to rounding. */
export function* assembleHermitian(entries: Entries, warn: Warn): Steps<CsrMatrix> {
  const reporting = { ...entries, warn };
  const parts = yield* assembleParts(entries, reporting);
  const needsCheck = entries.storage === "general" || entries.storage === "skew-symmetric" || parts[1];
  const [real, imaginary] = needsCheck ? yield* requireHermitian(parts, reporting) : parts;
  return imaginary?.values.length ? joinParts(real, imaginary, entries.transposed ? -1 : 1) : real;
}

export function* assembleGeneral(entries: Entries, warn: Warn): Steps<GeneralMatrix> {
  const { shape, transposed } = entries;
  const [real, imaginary] = yield* assembleParts(entries, { ...entries, warn });
  if (imaginary) throw new InputError("The matrix is complex, and this takes only a real one.");
  checkEmptyRows(Math.max(...shape), real.values.length);
  const { rowPointers, columnIndices, values } = transposed ? yield* transpose(real, shape[0]) : real;
  return { shape, rowPointers, columnIndices, values };
}

function transpose(matrix: CsrMatrix, columnCount: number): Steps<CsrMatrix> {
  const { rows, columns, values } = toTriplets(matrix);
  return compress({ size: columnCount, rows: columns, columns: rows, values }, 0);
}

/** Checks the values of real sorted rows without duplicates. The arrays are left as they are. */
export function* acceptSorted(matrix: CsrMatrix, reporting: Reporting): Steps<CsrMatrix> {
  return (yield* requireHermitian([yield* requireFinite(matrix, reporting)], reporting))[0];
}

function* assembleParts({ stored, storage }: Entries, reporting: Reporting): Steps<Parts> {
  if (storage === "general" && !("rows" in stored || stored.imaginary)) {
    return [yield* requireFinite(yield* tidyRows(stored), reporting)];
  }
  const triplets = toTriplets(stored);
  const isWhole = storage === "general" || (yield* storesMirrorImages(triplets, storage, reporting));
  const sign = storage === "skew-symmetric" ? -1 : 1;
  const real = yield* requireFinite(yield* compress(triplets, isWhole ? 0 : sign), reporting);
  if (!triplets.imaginary) return [real];
  const mirror = isWhole ? 0 : storage === "hermitian" ? -1 : sign;
  const imaginary = yield* requireFinite(
    yield* compress({ ...triplets, values: triplets.imaginary }, mirror),
    reporting,
  );
  return imaginary.values.length > 0 ? [real, imaginary] : [real];
}

/** Runs on the sums, as finite duplicates can overflow. */
export function* requireFinite(matrix: CsrMatrix, reporting: Reporting): Steps<CsrMatrix> {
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

export function usesBothTriangles({ rows, columns }: Triplets): boolean {
  let below = false;
  let above = false;
  for (let k = 0; k < rows.length; k++) {
    below ||= rows[k] > columns[k];
    above ||= rows[k] < columns[k];
  }
  return below && above;
}

/** An entry below the diagonal whose mirror image is stored too, as [row, column]. */
export function* findMirroredPair(triplets: Triplets): Steps<[number, number] | undefined> {
  if (!usesBothTriangles(triplets)) return undefined;
  const { values, imaginary } = triplets;
  const sizes = imaginary ? values.map((value, k) => Math.hypot(value, imaginary[k])) : values;
  const asStored = yield* compress({ ...triplets, values: sizes }, 0);
  const { rowPointers, columnIndices } = asStored;
  let pair: [number, number] | undefined;
  yield* inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end && !pair; row++) {
      for (let p = rowPointers[row]; p < rowPointers[row + 1] && columnIndices[p] < row; p++) {
        if (entryAt(asStored, columnIndices[p], row) !== 0) pair ??= [row, columnIndices[p]];
      }
    }
  });
  return pair;
}

/** Mirroring a matrix that is marked symmetric but stored whole would silently double it off the diagonal. */
function* storesMirrorImages(triplets: Triplets, storage: Storage, reporting: Reporting): Steps<boolean> {
  const pair = yield* findMirroredPair(triplets);
  if (!pair) return false;
  if (storage !== "skew-symmetric" && (yield* isSymmetric(yield* compress(triplets, 0)))) {
    reporting.warn(`The matrix is marked ${storage} but stores both triangles; each pair of entries is counted once.`);
    return true;
  }
  throw new InputError(
    `The matrix is marked ${storage} but stores both entry ${nameEntry(pair[0], pair[1], reporting)} and ` +
      `entry ${nameEntry(pair[1], pair[0], reporting)}. Keep one triangle, or mark it general.`,
  );
}
