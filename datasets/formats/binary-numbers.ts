import type { Triplets } from "../../matrix/compress.ts";
import type { Shape } from "../../matrix/csr.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import type { TripletList } from "../../matrix/sparse-arrays.ts";
import { InputError } from "../../runtime/errors.ts";
import type { ByteReader } from "../stream/byte-reader.ts";
import { viewOf } from "../stream/bytes.ts";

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

const isComplex = ({ type }: NumberRun): boolean => type.startsWith("c");

export async function eachNumber(
  run: NumberRun,
  visit: (value: number, k: number, imaginary: number) => void,
): Promise<void> {
  const { reader, type, littleEndian, count } = run;
  const width = Number(type.slice(1));
  const [partType, second] = isComplex(run) ? [`f${width / 2}`, width / 2] : [type, 0];
  if (!Object.hasOwn(DECODERS, partType))
    throw new InputError(`Numbers of type ${type} are not supported. Save doubles.`);
  const decode = DECODERS[partType];
  for (let start = 0; start < count; start += NUMBERS_PER_READ) {
    const length = Math.min(NUMBERS_PER_READ, count - start);
    const view = viewOf(await reader.read(length * width));
    for (let k = 0; k < length; k++) {
      visit(decode(view, k * width, littleEndian), start + k, second && decode(view, k * width + second, littleEndian));
    }
  }
}

export async function readValues(run: NumberRun): Promise<Float64Array> {
  return (await readParts(run)).values;
}

export async function readParts(run: NumberRun): Promise<Pick<Triplets, "values" | "imaginary">> {
  checkCapacity(0, run.count);
  const [values, imaginary] = [new Float64Array(run.count), isComplex(run) ? new Float64Array(run.count) : undefined];
  await eachNumber(run, (value, k, part) => {
    values[k] = value;
    if (imaginary) imaginary[k] = part;
  });
  return imaginary ? { values, imaginary } : { values };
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

/** Adds the nonzero entries of an array that is stored column by column, as real or as imaginary parts. */
export async function readDense(
  run: NumberRun,
  [rows, columns]: Shape,
  nonzeros: TripletList,
  isImaginary = false,
): Promise<void> {
  if (run.count !== rows * columns) throw new InputError(`A ${rows} × ${columns} array holds ${run.count} values.`);
  await eachNumber(run, (value, k, imaginary) =>
    nonzeros.add(k % rows, Math.floor(k / rows), isImaginary ? 0 : value, isImaginary ? value : imaginary),
  );
}
