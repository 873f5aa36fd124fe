import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pack } from "tar-stream";
import { expect, onTestFinished } from "vitest";
import { toPencil } from "../../datasets/interpret.ts";
import { readStream } from "../../datasets/read.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../runtime/errors.ts";

export const SAMPLE = [
  [4, -1.5, 0, 0.25],
  [-1.5, 1500, 2, 0],
  [0, 2, 0, 0],
  [0.25, 0, 0, -0.125],
];

export const SAMPLE_TEXT = `%%MatrixMarket matrix coordinate real symmetric
% a comment
4 4 6
1 1 4
2 1 -1.5
4 1 0.25
2 2 1500
3 2 2
4 4 -0.125
`;

/** Also asserts the form that CsrMatrix promises. */
export function toDense({ size, rowPointers, columnIndices, values }: CsrMatrix) {
  expect([rowPointers.length, columnIndices.length]).toEqual([size + 1, values.length]);
  expect(rowPointers[size]).toBe(values.length);
  return Array.from({ length: size }, (_, row) => {
    const dense = new Array<number>(size).fill(0);
    for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
      if (p > rowPointers[row] && columnIndices[p] <= columnIndices[p - 1]) throw new Error(`Row ${row} is unsorted.`);
      dense[columnIndices[p]] = values[p];
    }
    return dense;
  });
}

type Content = string | Buffer | Iterable<Buffer>;

export function* inChunks(bytes: Buffer, length: number) {
  for (let start = 0; start < bytes.length; start += length) yield bytes.subarray(start, start + length);
}

export async function read(content: Content, warnings: string[] = [], given = {}) {
  const chunks = typeof content === "string" || Buffer.isBuffer(content) ? [Buffer.from(content)] : content;
  const options = { ...given, onWarning: (message) => warnings.push(message) };
  return (await toPencil([await readStream(Readable.from(chunks), options, "file")], options)).matrix;
}

export async function readDense(content: Content, warnings?: string[]) {
  return toDense(await read(content, warnings));
}

/** The message of the InputError that a promise must end in. */
export async function messageOf(promise: Promise<unknown>) {
  const error = await promise.then(
    () => "no error",
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(InputError);
  return (error as InputError).message;
}

export function refusal(content: Content) {
  return messageOf(read(content));
}

export function fixture(name: string) {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url));
}

export function tar(members: Record<string, string | Buffer>) {
  const archive = pack();
  for (const [name, content] of Object.entries(members)) archive.entry({ name }, content);
  archive.finalize();
  return buffer(archive);
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cjss-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
