import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { addAbortSignal, type Readable } from "node:stream";
import type { CsrMatrix } from "../matrix/csr.ts";
import { InputError } from "../matrix/errors.ts";
import { systemFault } from "./errors.ts";
import { located, type ReadContext } from "./formats/context.ts";
import { readContent } from "./formats/index.ts";
import { type Source, toPencil } from "./interpret.ts";
import type { ReadOptions } from "./options.ts";
import { ExpansionBudget } from "./stream/inflate.ts";

const CHUNK_BYTES = 1 << 18;

export type FileOptions = ReadOptions & Pick<ReadContext, "variable" | "general">;

/** Reads a file of any supported format. Messages call it `label`. */
export async function readFile(path: string, options: FileOptions, label = path): Promise<Source> {
  const seekable = (await stat(path).catch(() => undefined))?.isFile();
  const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return readStream(stream, options, label, seekable ? path : undefined);
}

/** Reads a stream of bytes, and closes it. */
export async function readStream(
  stream: Readable,
  options: FileOptions,
  label: string,
  path?: string,
): Promise<Source> {
  const { signal, onWarning } = options;
  const budget = new ExpansionBudget();
  const chunks = budget.earning(signal ? addAbortSignal(signal, stream) : stream);
  try {
    const warn = (message: string): void => onWarning?.(`${label}: ${message}`);
    return { label, content: await readContent(chunks, { ...options, budget, warn }, path) };
  } catch (error) {
    signal?.throwIfAborted();
    const fault = systemFault(error);
    throw fault ? new InputError(`Cannot read ${label}: ${fault}.`, { cause: error }) : located(label, error);
  } finally {
    stream.destroy();
  }
}

export async function readMatrixFile(path: string, options: FileOptions, label = path): Promise<CsrMatrix> {
  return (await toPencil([await readFile(path, options, label)], options)).matrix;
}
