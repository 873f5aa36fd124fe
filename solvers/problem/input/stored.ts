import { acceptSorted, assemble, assembleRows } from "../../../matrix/assemble.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";
import { InputError } from "../../../matrix/errors.ts";
import { checkCapacity, checkShape, checkSize } from "../../../matrix/limits.ts";
import { TripletList, toIndices, toPointers, toValues } from "../../../matrix/sparse-arrays.ts";
import type { Steps } from "../../../matrix/steps.ts";
import type { Reporting } from "../../../matrix/symmetry.ts";

/**
 * Compressed sparse rows. A row may be unsorted, and its duplicates are summed.
 * Sorted rows in Int32Array and Float64Array are used without a copy, so leave them unchanged while a solve runs.
 */
export interface CsrInput {
  readonly size: number;
  readonly rowPointers: ArrayLike<number>;
  readonly columnIndices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** Entries in any order. Duplicates are summed. */
export interface TripletInput {
  readonly size: number;
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** An ml-matrix `Matrix`, or anything of its shape. */
export interface DenseInput {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

export function fromCsr(input: CsrInput, reporting: Reporting): Steps<CsrMatrix> {
  const { size } = input;
  checkSize(size);
  checkIsArray("rowPointers", input.rowPointers);
  const entries = commonLength({ columnIndices: input.columnIndices, values: input.values });
  checkCapacity(size, entries);
  const matrix = {
    size,
    rowPointers: toPointers(input.rowPointers, size, entries, "rowPointers"),
    columnIndices: toIndices(input.columnIndices, size, "columnIndices"),
    values: toValues(input.values, "values"),
  };
  if (hasAscendingRows(matrix)) return acceptSorted(matrix, reporting);
  const copy = { ...matrix, columnIndices: matrix.columnIndices.slice(), values: matrix.values.slice() };
  return assembleRows(copy, reporting);
}

export function fromTriplets({ size, rows, columns, values }: TripletInput, reporting: Reporting): Steps<CsrMatrix> {
  checkSize(size);
  checkCapacity(size, commonLength({ rows, columns, values }));
  const triplets = {
    size,
    rows: toIndices(rows, size, "rows"),
    columns: toIndices(columns, size, "columns"),
    values: toValues(values, "values"),
  };
  return assemble(triplets, "general", reporting);
}

export function fromDense(input: DenseInput, reporting: Reporting): Steps<CsrMatrix> {
  checkShape(input.rows, input.columns);
  const entries = new TripletList(input.rows);
  for (let row = 0; row < input.rows; row++) {
    for (let column = 0; column < input.columns; column++) {
      const value = input.get(row, column);
      if (typeof value !== "number") throw new InputError(`Entry (${row}, ${column}) is not a number.`);
      entries.add(row, column, value);
    }
  }
  return assemble(entries.toTriplets(), "general", reporting);
}

function checkIsArray(name: string, array: ArrayLike<number>): void {
  if (typeof array?.length !== "number") throw new InputError(`The matrix needs an array "${name}".`);
}

function commonLength(arrays: Record<string, ArrayLike<number>>): number {
  const named = Object.entries(arrays);
  for (const [name, array] of named) checkIsArray(name, array);
  const { length } = named[0][1];
  if (named.every(([, array]) => array.length === length)) return length;
  const lengths = named.map(([name, array]) => `${name} has ${array.length}`).join(", ");
  throw new InputError(`The matrix's arrays differ in length: ${lengths}.`);
}

function hasAscendingRows({ size, rowPointers, columnIndices }: CsrMatrix): boolean {
  for (let row = 0; row < size; row++) {
    for (let p = rowPointers[row] + 1; p < rowPointers[row + 1]; p++) {
      if (columnIndices[p - 1] >= columnIndices[p]) return false;
    }
  }
  return true;
}
