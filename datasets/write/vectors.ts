import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { InputError } from "../../runtime/errors.ts";
import { systemFault } from "../errors.ts";
import { writeFileAtomic } from "./atomic.ts";
import { npyHeader, type Shape } from "./npy.ts";

export type Columns = Iterable<Float64Array> | AsyncIterable<Float64Array>;

/** Both formats store the array column by column, so one column at a time is enough. */
interface ArrayFormat {
  header(shape: Shape): string | Uint8Array;
  encode(numbers: Float64Array, shape: Shape): string | Uint8Array;
}

const NUMBERS_PER_WRITE = 1 << 16;

const FORMATS: Readonly<Record<string, ArrayFormat>> = {
  ".mtx": {
    header: ({ rows, columns, isComplex }) =>
      `%%MatrixMarket matrix array ${isComplex ? "complex" : "real"} general\n${rows} ${columns}\n`,
    // JavaScript prints the shortest digits that read back as the same double.
    encode: (numbers, { isComplex }) =>
      Array.from(numbers, (number, k) => `${number}${isComplex && k % 2 === 0 ? " " : "\n"}`).join(""),
  },
  ".npy": {
    header: npyHeader,
    encode: (numbers) => new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength),
  },
};

/** Streams an array to a .npy or Matrix Market file, chosen by the extension. The file appears only when whole. */
export async function writeVectors(path: string, shape: Shape, columns: Columns): Promise<void> {
  await writeFileAtomic(path, encodeArray(formatOf(path), shape, columns));
}

/** Throws now what `writeVectors` would throw after a long solve. It creates nothing. */
export function checkVectorsPath(path: string): void {
  formatOf(path);
  const refuse = (cause: string): InputError => new InputError(`Cannot write ${path}: ${cause}.`);
  if (/[\\/]$/.test(path) || (existsSync(path) && statSync(path).isDirectory())) throw refuse("it is a folder");
  let folder = dirname(resolve(path));
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  try {
    if (!statSync(folder).isDirectory()) throw refuse(`${folder} is not a folder`);
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const fault = systemFault(error);
    throw fault ? refuse(fault) : error;
  }
}

function formatOf(path: string): ArrayFormat {
  const format = FORMATS[extname(path).toLowerCase()];
  if (!format) throw new InputError(`Cannot write vectors to "${path}": the name must end in .npy or .mtx.`);
  return format;
}

async function* encodeArray(format: ArrayFormat, shape: Shape, columns: Columns): AsyncGenerator<string | Uint8Array> {
  yield format.header(shape);
  let count = 0;
  for await (const column of columns) {
    const rows = column.length / (shape.isComplex ? 2 : 1);
    if (rows !== shape.rows) throw new RangeError(`A vector has ${rows} rows, not ${shape.rows}.`);
    for (let start = 0; start < column.length; start += NUMBERS_PER_WRITE) {
      yield format.encode(column.subarray(start, start + NUMBERS_PER_WRITE), shape);
    }
    count++;
  }
  if (count !== shape.columns) throw new RangeError(`There are ${count} vectors, not ${shape.columns}.`);
}
