import { assemble } from "../../matrix/assemble.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../matrix/errors.ts";
import { checkShape } from "../../matrix/limits.ts";
import { runAbortably } from "../../matrix/steps.ts";
import { type ByteReader, drain } from "../stream/byte-reader.ts";
import { type NumberRun, readDense } from "./binary-numbers.ts";
import { COMPLEX, type ReadContext } from "./context.ts";

export interface NpyArray extends NumberRun {
  readonly shape: readonly number[];
  readonly fortranOrder: boolean;
}

const MAX_HEADER_BYTES = 1 << 16;

export function isNpy(head: Buffer): boolean {
  return head.toString("latin1", 0, 6) === "\x93NUMPY";
}

/** Reads the header of a NumPy array and leaves the reader at its data. */
export async function openNpy(reader: ByteReader): Promise<NpyArray> {
  const damaged = new InputError("The header of a NumPy array is damaged.");
  const start = await reader.read(8);
  if (!isNpy(start)) throw damaged;
  const length = start[6] === 1 ? (await reader.read(2)).readUInt16LE() : (await reader.read(4)).readUInt32LE();
  if (length > MAX_HEADER_BYTES) throw damaged;
  const header = (await reader.read(length)).toString("latin1");
  const lengths = /'shape':\s*\(([\d\s,L]*)\)/.exec(header);
  if (!lengths) throw damaged;
  const description = /'descr':\s*'([<>|=])([a-zA-Z]\d+)'/.exec(header);
  if (!description) throw new InputError("The NumPy array holds objects or records. Use scipy.sparse.save_npz.");
  if (description[2].startsWith("c")) throw new InputError(COMPLEX);
  const shape = (lengths[1].match(/\d+/g) ?? []).map(Number);
  return {
    reader,
    type: description[2],
    littleEndian: description[1] !== ">",
    count: shape.reduce((product, side) => product * side, 1),
    shape,
    fortranOrder: /'fortran_order':\s*True/.test(header),
  };
}

/** A dense matrix as `numpy.save` writes it. */
export async function readNpy(reader: ByteReader, { signal, warn }: ReadContext): Promise<CsrMatrix> {
  const array = await openNpy(reader);
  const { shape } = array;
  if (shape.length !== 2) throw new InputError(`The array has the shape (${shape.join(", ")}); a matrix has two axes.`);
  checkShape(shape[0], shape[1]);
  const triplets = await readDense(array, shape[0]);
  await drain(reader.rest());
  return runAbortably(assemble(triplets, "general", { firstIndex: 0, transposed: !array.fortranOrder, warn }), signal);
}
