import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { addAbortSignal, type Readable } from "node:stream";
import type { CsrMatrix } from "../matrix/csr.ts";
import { InputError } from "../runtime/errors.ts";
import { requireWasmMemory } from "../runtime/memory.ts";
import { systemFault } from "./errors.ts";
import { type Source, toPencil } from "./interpret.ts";
import { CHUNK_BYTES, type FileOptions, readChunks } from "./read-bytes.ts";
import type { Chunks } from "./stream/byte-reader.ts";
import type { Seekable } from "./stream/zip.ts";

/** Reads a file of any supported format. Messages call it `label`. */
export async function readFile(path: string, options: FileOptions, label = path): Promise<Source> {
  const status = await stat(path).catch(() => undefined);
  const read: Seekable["read"] = async (offset, length) => {
    const file = await open(path);
    const { buffer, bytesRead } = await file
      .read(new Uint8Array(length), 0, length, offset)
      .finally(() => file.close());
    return buffer.subarray(0, bytesRead);
  };
  const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return readStream(stream, options, label, status?.isFile() ? { size: status.size, read } : undefined);
}

/** Reads a stream of bytes, and closes it. */
export async function readStream(
  stream: Readable,
  options: FileOptions,
  label: string,
  file?: Seekable,
): Promise<Source> {
  const readHdf5: FileOptions["readHdf5"] = async (reader, context) => {
    requireWasmMemory("Reading a MAT-file of version 7.3");
    return (await import("./formats/matlab-hdf5.ts")).readMatlabHdf5(reader, context);
  };
  try {
    const chunks: Chunks = options.signal ? addAbortSignal(options.signal, stream) : stream;
    return await readChunks(chunks, { ...options, readHdf5 }, label, file);
  } catch (error) {
    const fault = systemFault(error);
    throw fault ? new InputError(`Cannot read ${label}: ${fault}.`, { cause: error }) : error;
  } finally {
    stream.destroy();
  }
}

export async function readMatrixFile(path: string, options: FileOptions, label = path): Promise<CsrMatrix> {
  return (await toPencil([await readFile(path, options, label)], options)).matrix;
}
