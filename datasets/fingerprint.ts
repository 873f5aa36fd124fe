import type { CsrMatrix } from "../matrix/csr.ts";
import { chunksOf } from "./bytes.ts";

/** Properties that survive a symmetric reordering and a change of file format. */
export interface Fingerprint {
  readonly size: number;
  /** Nonzero entries of both triangles; stored zeros do not count. */
  readonly nnz: number;
  readonly trace: number;
  readonly frobenius: number;
}

export function fingerprint({ size, rowPointers, columnIndices, values }: CsrMatrix): Fingerprint {
  let nnz = 0;
  let trace = 0;
  let largest = 0;
  for (let row = 0; row < size; row++) {
    for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
      if (values[p] !== 0) nnz++;
      if (columnIndices[p] === row) trace += values[p];
      largest = Math.max(largest, Math.abs(values[p]));
    }
  }
  // Scaling by a power of two is exact, and keeps the squares in range.
  const scale = largest === 0 ? 1 : 2 ** Math.floor(Math.log2(largest));
  let squares = 0;
  for (let p = 0; p < values.length; p++) squares += (values[p] / scale) ** 2;
  return { size, nnz, trace, frobenius: scale * Math.sqrt(squares) };
}

/** SHA-256 of the order and the CSR arrays, in hexadecimal. Any change to the matrix or its numbering changes it. */
export function contentHash({ size, rowPointers, columnIndices, values }: CsrMatrix): string {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  const arrays = [Int32Array.of(size), rowPointers, columnIndices, values];
  for (const chunk of arrays.flatMap(chunksOf)) hash.update(chunk);
  return hash.digest("hex");
}
