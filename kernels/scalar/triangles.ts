/** Small upper triangular matrices. Entry (i, j) of a matrix is data[i + j·stride]. */
import type { Int } from "./int.ts";

export class Square {
  data!: Float64Array;
  rows!: Int;
  stride!: Int;
}

/** Writes the R with RᵀR = G over zeros; it holds NaN if G is not positive definite. */
export function cholesky(gram: Square, outR: Square): void {
  const r = outR.data;
  for (let j = 0; j < gram.rows; j++) {
    const own = j * outR.stride;
    for (let i = 0; i <= j; i++) {
      const other = i * outR.stride;
      let rest = gram.data[i + j * gram.stride];
      for (let k = 0; k < i; k++) rest -= r[other + k] * r[own + k];
      r[own + i] = i < j ? rest / r[other + i] : Math.sqrt(rest);
    }
  }
}

/** Writes R⁻¹ over zeros. */
export function invertTriangle(r: Square, outInverse: Square): void {
  for (let j = 0; j < r.rows; j++) {
    const x = outInverse.data.subarray(j * outInverse.stride, j * outInverse.stride + j + 1);
    x[j] = 1;
    solveTriangle(r, x);
  }
}

/** x ← R⁻¹x for the leading part of R that is as large as x. */
export function solveTriangle(r: Square, x: Float64Array): void {
  const data = r.data;
  for (let j = x.length - 1; j >= 0; j--) {
    const own = j * r.stride;
    x[j] = x[j] / data[own + j];
    for (let i = 0, factor = x[j]; i < j; i++) x[i] -= factor * data[own + i];
  }
}
