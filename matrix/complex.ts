import type { CsrMatrix } from "./csr.ts";

/** One pattern for both parts, with the imaginary one times `sign`. */
export function joinParts(real: CsrMatrix, imaginary: CsrMatrix, sign: number): CsrMatrix {
  const room = real.values.length + imaginary.values.length;
  const rowPointers = new Int32Array(real.size + 1);
  const [columnIndices, values, parts] = [new Int32Array(room), new Float64Array(room), new Float64Array(room)];
  let next = 0;
  for (let row = 0, p = 0, q = 0; row < real.size; rowPointers[++row] = next) {
    for (; p < real.rowPointers[row + 1] || q < imaginary.rowPointers[row + 1]; next++) {
      const left = p < real.rowPointers[row + 1] ? real.columnIndices[p] : real.size;
      const right = q < imaginary.rowPointers[row + 1] ? imaginary.columnIndices[q] : real.size;
      columnIndices[next] = Math.min(left, right);
      if (left <= right) values[next] = real.values[p++];
      if (right <= left) parts[next] = sign * imaginary.values[q++];
    }
  }
  return {
    size: real.size,
    rowPointers,
    columnIndices: columnIndices.slice(0, next),
    values: values.slice(0, next),
    imaginary: parts.slice(0, next),
  };
}

/** i·x, for a vector that holds each real part before its imaginary part. */
export function timesI(x: Float64Array, result: Float64Array = new Float64Array(x.length)): Float64Array {
  for (let k = 0; k < x.length; k += 2) {
    result[k] = -x[k + 1];
    result[k + 1] = x[k];
  }
  return result;
}
