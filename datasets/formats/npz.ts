import { assemble, assembleRows } from "../../matrix/assemble.ts";
import { expandPointers, type Triplets } from "../../matrix/compress.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../matrix/errors.ts";
import { checkCapacity, checkShape } from "../../matrix/limits.ts";
import { TripletList, toIndices, toPointers } from "../../matrix/sparse-arrays.ts";
import { runAbortably } from "../../matrix/steps.ts";
import { ByteReader, drain } from "../stream/byte-reader.ts";
import type { ZipMembers } from "../stream/zip.ts";
import { eachNumber, readIndices, readValues } from "./binary-numbers.ts";
import type { ReadContext } from "./context.ts";
import { quoted } from "./decimal.ts";
import { type NpyArray, openNpy } from "./npy.ts";

export function isSparseNpz(members: ZipMembers): boolean {
  return members.has("format.npy") && members.has("shape.npy");
}

/** Reads the five layouts that `scipy.sparse.save_npz` writes. */
export async function readSparseNpz(members: ZipMembers, { signal, warn }: ReadContext): Promise<CsrMatrix> {
  const format = await readArray(members, "format", readWord);
  const shape = await readArray(members, "shape", readValues);
  if (shape.length !== 2) throw new InputError(`The array has ${shape.length} axes; a matrix has two.`);
  const [size, columns] = shape;
  checkShape(size, columns);
  checkCapacity(size, 0);
  const reporting = { firstIndex: 0, transposed: format === "csc", warn } as const;
  if (format === "csr" || format === "csc") {
    return runAbortably(assembleRows(await readCompressed(members, size), reporting), signal);
  }
  const read = TRIPLET_READERS.get(format);
  if (!read) throw new InputError(`The sparse format ${quoted(format)} is not supported. Save A.tocsr().`);
  return runAbortably(assemble(await read(members, size), "general", reporting), signal);
}

const TRIPLET_READERS = new Map([
  ["coo", readCoordinates],
  ["dia", readDiagonals],
  ["bsr", readBlocks],
]);

async function readCompressed(members: ZipMembers, size: number): Promise<CsrMatrix> {
  const values = await readArray(members, "data", readValues);
  const columnIndices = await readIndexArray(members, "indices", size, values.length);
  const rowPointers = toPointers(await readArray(members, "indptr", readIndices), size, values.length, "indptr");
  return { size, rowPointers, columnIndices, values };
}

async function readCoordinates(members: ZipMembers, size: number): Promise<Triplets> {
  const values = await readArray(members, "data", readValues);
  const rows = await readIndexArray(members, "row", size, values.length);
  return { size, rows, columns: await readIndexArray(members, "col", size, values.length), values };
}

/** data[d, j] is the entry (j − offsets[d], j); what falls outside the matrix is padding. */
async function readDiagonals(members: ZipMembers, size: number): Promise<Triplets> {
  const offsets = await readArray(members, "offsets", readIndices);
  const nonzeros = new TripletList(size);
  await readArray(members, "data", (data) => {
    if (data.shape.length !== 2 || data.shape[0] !== offsets.length) throw mismatch("offsets");
    const [diagonalOf, columnOf] = axisIndexers(data);
    return eachNumber(data, (value, k) => {
      const column = columnOf(k);
      const row = column - offsets[diagonalOf(k)];
      if (row >= 0 && row < size && column < size) nonzeros.add(row, column, value);
    });
  });
  return nonzeros.toTriplets();
}

/** Compressed rows whose entries are the dense blocks data[p]. */
async function readBlocks(members: ZipMembers, size: number): Promise<Triplets> {
  const nonzeros = new TripletList(size);
  await readArray(members, "data", async (data) => {
    const [blocks, height, width] = data.shape;
    if (data.shape.length !== 3 || size % height !== 0 || size % width !== 0) throw mismatch("shape");
    const blockColumns = await readIndexArray(members, "indices", size / width, blocks);
    const pointers = await readArray(members, "indptr", readIndices);
    const blockRows = expandPointers(toPointers(pointers, size / height, blocks, "indptr"));
    const [blockOf, rowOf, columnOf] = axisIndexers(data);
    await eachNumber(data, (value, k) => {
      const block = blockOf(k);
      nonzeros.add(blockRows[block] * height + rowOf(k), blockColumns[block] * width + columnOf(k), value);
    });
  });
  return nonzeros.toTriplets();
}

/** For each axis, the index along it of the k-th number stored. */
function axisIndexers({ shape, fortranOrder }: NpyArray): ((k: number) => number)[] {
  return shape.map((side, axis) => {
    const faster = fortranOrder ? shape.slice(0, axis) : shape.slice(axis + 1);
    const stride = faster.reduce((product, length) => product * length, 1);
    return (k) => Math.floor(k / stride) % side;
  });
}

async function readIndexArray(members: ZipMembers, name: string, size: number, count: number): Promise<Int32Array> {
  const indices = await readArray(members, name, readIndices);
  if (indices.length !== count) throw mismatch(name);
  return toIndices(indices, size, name);
}

async function readArray<Result>(
  members: ZipMembers,
  name: string,
  read: (array: NpyArray) => Promise<Result>,
): Promise<Result> {
  const open = members.get(`${name}.npy`);
  if (!open) throw new InputError(`The .npz file lacks the array "${name}" that scipy.sparse.save_npz writes.`);
  const reader = new ByteReader(open());
  const result = await read(await openNpy(reader));
  await drain(reader.rest());
  return result;
}

/** An ASCII word, stored as bytes or as UTF-32. */
async function readWord({ reader }: NpyArray): Promise<string> {
  return (await reader.peek(64)).toString("latin1").replaceAll("\0", "");
}

function mismatch(name: string): InputError {
  return new InputError(`The arrays "data" and "${name}" of the .npz file do not fit together.`);
}
