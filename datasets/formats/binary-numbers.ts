import type { Triplets } from "../../matrix/compress.ts";
import { InputError } from "../../matrix/errors.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import { TripletList } from "../../matrix/sparse-arrays.ts";
import type { ByteReader } from "../stream/byte-reader.ts";

type Decoder = (view: DataView, offset: number, littleEndian: boolean) => number;

/** By NumPy's codes: a letter for the kind, then the width in bytes. */
const DECODERS: Readonly<Record<string, Decoder>> = {
  b1: (view, offset) => view.getUint8(offset),
  i1: (view, offset) => view.getInt8(offset),
  u1: (view, offset) => view.getUint8(offset),
  i2: (view, offset, little) => view.getInt16(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  i4: (view, offset, little) => view.getInt32(offset, little),
  u4: (view, offset, little) => view.getUint32(offset, little),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  f4: (view, offset, little) => view.getFloat32(offset, little),
  f8: (view, offset, little) => view.getFloat64(offset, little),
};

const NUMBERS_PER_READ = 1 << 13;

/** Numbers that are next in a stream. */
export interface NumberRun {
  readonly reader: ByteReader;
  readonly type: string;
  readonly littleEndian: boolean;
  readonly count: number;
}

export async function eachNumber(run: NumberRun, visit: (value: number, k: number) => void): Promise<void> {
  const { reader, type, littleEndian, count } = run;
  if (!Object.hasOwn(DECODERS, type)) throw new InputError(`Numbers of type ${type} are not supported. Save doubles.`);
  const decode = DECODERS[type];
  const width = Number(type[1]);
  for (let start = 0; start < count; start += NUMBERS_PER_READ) {
    const length = Math.min(NUMBERS_PER_READ, count - start);
    const bytes = await reader.read(length * width);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let k = 0; k < length; k++) visit(decode(view, k * width, littleEndian), start + k);
  }
}

export async function readValues(run: NumberRun): Promise<Float64Array> {
  checkCapacity(0, run.count);
  const values = new Float64Array(run.count);
  await eachNumber(run, (value, k) => {
    values[k] = value;
  });
  return values;
}

export async function readIndices(run: NumberRun): Promise<Int32Array> {
  checkCapacity(0, run.count);
  const indices = new Int32Array(run.count);
  await eachNumber(run, (value, k) => {
    if (value !== (value | 0)) throw new InputError(`Index ${value} is out of range.`);
    indices[k] = value;
  });
  return indices;
}

/** The nonzero entries of a square array that is stored column by column. */
export async function readDense(run: NumberRun, size: number): Promise<Triplets> {
  if (run.count !== size * size) throw new InputError(`A ${size} × ${size} array holds ${run.count} values.`);
  const nonzeros = new TripletList(size);
  await eachNumber(run, (value, k) => nonzeros.add(k % size, Math.floor(k / size), value));
  return nonzeros.toTriplets();
}
