import { type Block, column, entry, zeros } from "../block.ts";
import type { LinearAlgebra } from "./algebra.ts";

/** Q loses orthogonality with the square of the condition number. */
const LARGEST_CONDITION = 30;

/**
 * A = QR from the Cholesky factor of AᵀA, in two passes over A. Overwrites A with Q and returns R. Leaves an
 * ill-conditioned A as it is, and returns undefined.
 */
export async function choleskyQr(algebra: LinearAlgebra, a: Block): Promise<Block | undefined> {
  const r = cholesky(await algebra.innerProducts(a, a));
  const inverse = invertTriangle(r);
  const condition = (algebra.norm(r.data) * algebra.norm(inverse.data)) / a.columns;
  if (!(condition <= LARGEST_CONDITION)) return undefined;
  await algebra.transform(a, inverse);
  return r;
}

/** R⁻¹ for RᵀR = G, so that A·R⁻¹ is orthonormal in the product that G was formed with. */
export function inverseCholesky(gram: Block): Block {
  return invertTriangle(cholesky(gram));
}

/** R with RᵀR = G; it holds NaN if G is not positive definite. */
function cholesky(gram: Block): Block {
  const r = zeros(gram.rows, gram.rows);
  for (let j = 0; j < gram.rows; j++) {
    const target = column(r, j);
    for (let i = 0; i <= j; i++) {
      let rest = entry(gram, i, j);
      for (let k = 0; k < i; k++) rest -= entry(r, k, i) * target[k];
      target[i] = i < j ? rest / entry(r, i, i) : Math.sqrt(rest);
    }
  }
  return r;
}

/** The inverse of an upper triangular matrix. */
function invertTriangle(r: Block): Block {
  const inverse = zeros(r.rows, r.rows);
  for (let j = 0; j < r.rows; j++) {
    column(inverse, j)[j] = 1;
    solveTriangle(r, column(inverse, j).subarray(0, j + 1));
  }
  return inverse;
}

/** x ← R⁻¹x for the leading part of an upper triangular R that is as large as x. */
export function solveTriangle({ data, stride }: Block, x: Float64Array): void {
  for (let j = x.length - 1; j >= 0; j--) {
    x[j] /= data[j * stride + j];
    for (let i = 0, factor = x[j]; i < j; i++) x[i] -= factor * data[j * stride + i];
  }
}

/** x ← G⁻¹x, or NaN if G is not positive definite. */
export function solvePositiveDefinite(gram: Block, x: Float64Array): void {
  const r = cholesky(gram);
  for (let j = 0; j < x.length; j++) {
    for (let i = 0; i < j; i++) x[j] -= entry(r, i, j) * x[i];
    x[j] /= entry(r, j, j);
  }
  solveTriangle(r, x);
}
