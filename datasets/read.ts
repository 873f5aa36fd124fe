import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { addAbortSignal, type Readable } from "node:stream";
import type { CsrMatrix } from "../matrix/csr.ts";
import { InputError } from "../matrix/errors.ts";
import { systemFault } from "./errors.ts";
import { located, type ReadContext } from "./formats/context.ts";
import { readMatrix } from "./formats/index.ts";
import type { ReadOptions } from "./options.ts";
import { ExpansionBudget } from "./stream/inflate.ts";

const CHUNK_BYTES = 1 << 18;

type FileOptions = ReadOptions & Pick<ReadContext, "variable">;

/** Reads a matrix file of any supported format. Messages call the file `label`. */
export async function readMatrixFile(path: string, options: FileOptions, label = path): Promise<CsrMatrix> {
  const seekable = (await stat(path).catch(() => undefined))?.isFile();
  const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return readMatrixStream(stream, options, label, seekable ? path : undefined);
}

/** Reads a matrix from a stream of bytes, and closes the stream. */
export async function readMatrixStream(
  stream: Readable,
  { signal, onWarning, variable }: FileOptions,
  label: string,
  path?: string,
): Promise<CsrMatrix> {
  const budget = new ExpansionBudget();
  const chunks = budget.earning(signal ? addAbortSignal(signal, stream) : stream);
  try {
    return await readMatrix(
      chunks,
      { signal, budget, variable, warn: (message) => onWarning?.(`${label}: ${message}`) },
      path,
    );
  } catch (error) {
    signal?.throwIfAborted();
    const fault = systemFault(error);
    throw fault ? new InputError(`Cannot read ${label}: ${fault}.`, { cause: error }) : located(label, error);
  } finally {
    stream.destroy();
  }
}
