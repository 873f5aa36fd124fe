import type { Entries } from "../../matrix/assemble.ts";
import { TripletList } from "../../matrix/sparse-arrays.ts";
import { InputError } from "../../runtime/errors.ts";
import { type ByteReader, drain } from "../stream/byte-reader.ts";
import { latin1, viewOf } from "../stream/bytes.ts";
import { type NumberRun, readDense } from "./binary-numbers.ts";
import { admitShape, type ReadContext } from "./context.ts";

export interface NpyArray extends NumberRun {
  readonly shape: readonly number[];
  readonly fortranOrder: boolean;
}

const MAX_HEADER_BYTES = 1 << 16;

export function isNpy(head: Uint8Array): boolean {
  return latin1(head, 0, 6) === "\x93NUMPY";
}

/** Reads the header of a NumPy array and leaves the reader at its data. */
export async function openNpy(reader: ByteReader): Promise<NpyArray> {
  const damaged = new InputError("The header of a NumPy array is damaged.");
  const start = await reader.read(8);
  if (!isNpy(start)) throw damaged;
  const length =
    start[6] === 1 ? viewOf(await reader.read(2)).getUint16(0, true) : viewOf(await reader.read(4)).getUint32(0, true);
  if (length > MAX_HEADER_BYTES) throw damaged;
  const header = latin1(await reader.read(length));
  const lengths = /'shape':\s*\(([\d\s,L]*)\)/.exec(header);
  if (!lengths) throw damaged;
  const description = /'descr':\s*'([<>|=])([a-zA-Z]\d+)'/.exec(header);
  if (!description) throw new InputError("The NumPy array holds objects or records. Use scipy.sparse.save_npz.");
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
export async function readNpy(reader: ByteReader, context: ReadContext): Promise<Entries> {
  const array = await openNpy(reader);
  const { shape: sides, fortranOrder } = array;
  if (sides.length !== 2) throw new InputError(`The array has the shape (${sides.join(", ")}); a matrix has two axes.`);
  const shape = admitShape(context, sides[0], sides[1]);
  const [height, width] = fortranOrder ? shape : shape.toReversed();
  const nonzeros = new TripletList(height);
  await readDense(array, [height, width], nonzeros);
  await drain(reader.rest());
  return { shape, stored: nonzeros.toTriplets(), storage: "general", firstIndex: 0, transposed: !fortranOrder };
}
