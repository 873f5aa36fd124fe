import type { Entries } from "../../matrix/assemble.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import { toIndices, toPointers } from "../../matrix/sparse-arrays.ts";
import { InputError } from "../../runtime/errors.ts";
import { type ByteReader, cutShort, drain } from "../stream/byte-reader.ts";
import { viewOf } from "../stream/bytes.ts";
import { readIndices, readParts, readValues } from "./binary-numbers.ts";
import { admitShape, type ReadContext } from "./context.ts";

/** Each object begins with its class: a matrix, or one of those numbered around it, such as a vector. */
const MATRIX_CLASS = 1211216;
const SCALAR_TYPES = ["f8", "c16", "f4"];

/** The width of an integer, 4 or 8, if an object starts here. */
function classAt(bytes: Uint8Array): { id: number; width: number } | undefined {
  const words = [0, 4].map((offset) => (offset + 4 <= bytes.length ? viewOf(bytes).getInt32(offset) : 0));
  const [id, width] = words[0] === 0 ? [words[1], 8] : [words[0], 4];
  return Math.abs(id - MATRIX_CLASS) <= 10 ? { id, width } : undefined;
}

export function isPetsc(head: Uint8Array): boolean {
  return classAt(head) !== undefined;
}

/** Big-endian: class, rows, columns, entries, the length of each row, the column indices, the values. */
export async function readPetsc(reader: ByteReader, context: ReadContext): Promise<Entries> {
  const { id, width } = classAt(await reader.peek(8)) ?? {};
  if (id !== MATRIX_CLASS) throw new InputError("The PETSc file begins with a vector or another object, not a matrix.");
  const integers = { reader, type: `i${width}`, littleEndian: false };
  const [, rows, columns, entries] = await readValues({ ...integers, count: 4 });
  const shape = admitShape(context, rows, columns);
  if (entries < 0)
    throw new InputError("PETSc's native dense format is not supported. Write it in the default format.");
  checkCapacity(rows, entries, 32 * entries);

  const lengths = await readIndices({ ...integers, count: rows });
  const pointers = new Float64Array(rows + 1);
  for (let row = 0; row < rows; row++) pointers[row + 1] = pointers[row] + lengths[row];
  const rowPointers = toPointers(pointers, rows, entries, "The running sum of the rows' lengths");
  const columnIndices = toIndices(await readIndices({ ...integers, count: entries }), columns, "column");

  const { type, next } = await scalarType(reader, entries);
  if (next === MATRIX_CLASS) context.warn("The file holds several matrices. Only the first is read.");
  const parts = await readParts({ reader, type, littleEndian: false, count: entries });
  await drain(reader.rest());
  return { shape, stored: { size: rows, rowPointers, columnIndices, ...parts }, storage: "general", firstIndex: 0 };
}

/** The file does not name its scalars, so they are known by where they end: with the file, or at the `next` object's class. */
async function scalarType(reader: ByteReader, entries: number): Promise<{ type: string; next?: number }> {
  let isCutShort = false;
  for (const type of SCALAR_TYPES) {
    const after = await reader.lookAhead(entries * Number(type.slice(1)), 8);
    const next = after && classAt(after)?.id;
    if (after?.length === 0 || next) return { type, next };
    isCutShort ||= !after;
  }
  throw isCutShort ? cutShort() : new InputError("The PETSc file's values are of an unknown type.");
}
