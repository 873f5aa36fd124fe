import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { chunksOf } from "../../datasets/bytes.ts";
import { contentHash } from "../../datasets/fingerprint.ts";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";

type NumberArray = Float64Array | Int32Array;

/** A matrix's CSR arrays in a file. */
export interface SavedMatrix {
  readonly path: string;
  readonly size: number;
  readonly entries: number;
  /** Its `contentHash`. A task that a release queued has none. */
  readonly hash?: string;
}

/** Writes the arrays' bytes one after another. The format's version is in the file's name, as part of its key. */
export async function saveArrays(path: string, arrays: readonly NumberArray[]): Promise<void> {
  await writeFileAtomic(path, arrays.flatMap(chunksOf));
}

/** SHA-256 of the file that `saveArrays` makes of these. */
export function checksumOf(arrays: readonly NumberArray[]): string {
  const hash = createHash("sha256");
  for (const chunk of arrays.flatMap(chunksOf)) hash.update(chunk);
  return hash.digest("hex");
}

export async function checksumOfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return hash.digest("hex");
}

export async function saveMatrix(
  path: string,
  matrix: CsrMatrix,
  hash: string = contentHash(matrix),
): Promise<SavedMatrix> {
  await saveArrays(path, [matrix.rowPointers, matrix.columnIndices, matrix.values]);
  return { path, size: matrix.size, entries: matrix.values.length, hash };
}

export async function loadSavedMatrix({ path, size, entries, hash }: SavedMatrix): Promise<CsrMatrix> {
  const rowPointers = new Int32Array(size + 1);
  const columnIndices = new Int32Array(entries);
  const values = new Float64Array(entries);
  const file = await open(path);
  try {
    let position = 0;
    for (const array of [rowPointers, columnIndices, values]) {
      await fill(array, file, position, path);
      position += array.byteLength;
    }
  } finally {
    await file.close();
  }
  const matrix = { size, rowPointers, columnIndices, values };
  if (hash === undefined || contentHash(matrix) === hash) return matrix;
  throw new Error(`${path} is damaged. The next run writes it again.`);
}

/** Vectors `from` to `to` − 1 of a file of vectors of length `size`, read one at a time. */
export async function* readVectors(path: string, size: number, from: number, to: number): AsyncGenerator<Float64Array> {
  const file = await open(path);
  try {
    for (let index = from; index < to; index++) {
      const vector = new Float64Array(size);
      await fill(vector, file, index * vector.byteLength, path);
      yield vector;
    }
  } finally {
    await file.close();
  }
}

async function fill(array: NumberArray, file: FileHandle, position: number, path: string): Promise<void> {
  for (const chunk of chunksOf(array)) {
    for (let done = 0; done < chunk.length; ) {
      const { bytesRead } = await file.read(chunk, done, chunk.length - done, position + done);
      if (bytesRead === 0) throw new Error(`${path} is cut short.`);
      done += bytesRead;
    }
    position += chunk.length;
  }
}
