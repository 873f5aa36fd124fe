import { InputError } from "../runtime/errors.ts";
import { requireMemory } from "../runtime/memory.ts";

/** Above the largest matrix of the SuiteSparse collection, which has 226 million rows. */
const MAX_ROWS = 250_000_000;
const MAX_EMPTY_ROWS = 20_000_000;
/** Row pointers are 32-bit, and the native kernels add a few entries of their own. */
const MAX_ENTRIES = 2_000_000_000;

const grouped = (count: number): string => count.toLocaleString("en-US");

/** Refuses a matrix that is not square, or whose order is out of range. */
export function checkShape(rows: number, columns: number): void {
  checkGeneralShape(rows, columns);
  if (rows !== columns) {
    throw new InputError(`The matrix is ${rows} × ${columns}, not square. For its singular values, use svd.`);
  }
}

export function checkGeneralShape(rows: number, columns: number): void {
  if (!Number.isInteger(rows) || !Number.isInteger(columns) || rows < 1 || columns < 1) {
    throw new InputError(`The matrix is ${rows} × ${columns}; its order must be a whole number of at least 1.`);
  }
  if (Math.max(rows, columns) <= MAX_ROWS) return;
  const size = rows > MAX_ROWS ? `${grouped(rows)} rows` : `${grouped(columns)} columns`;
  throw new InputError(`The matrix has ${size}; the limit is ${grouped(MAX_ROWS)}.`);
}

/** As `checkShape`, for a matrix that states only its order. */
export function checkSize(size: number): void {
  if (!Number.isInteger(size) || size < 1) {
    throw new InputError(`The matrix's "size" is ${String(size)}; it must be the number of rows, at least 1.`);
  }
  checkShape(size, size);
}

/** Refuses, before anything is allocated, a matrix whose CSR arrays and `extraBytes` of work space cannot be held. */
export function checkCapacity(size: number, entries: number, extraBytes = 0): void {
  if (entries > MAX_ENTRIES) {
    throw new InputError(`The matrix has ${grouped(entries)} entries; the limit is ${grouped(MAX_ENTRIES)}.`);
  }
  requireMemory(8 * size + 12 * entries + extraBytes, "The matrix");
}

/** Each row costs time and memory even when empty, so a few bytes of header could otherwise claim gigabytes. */
export function checkEmptyRows(size: number, entries: number): void {
  if (size - 2 * entries <= MAX_EMPTY_ROWS) return;
  throw new InputError(
    `The matrix has ${grouped(size)} rows, but its entries number only ${grouped(entries)}; ` +
      `the limit on empty rows is ${grouped(MAX_EMPTY_ROWS)}.`,
  );
}
