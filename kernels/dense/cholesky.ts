import { type Block, entry, zeros } from "../block.ts";
import { compiled } from "../precompiled.ts";
import { solveTriangle } from "../scalar/triangles.ts";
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
  compiled.cholesky(gram, r);
  return r;
}

/** The inverse of an upper triangular matrix. */
function invertTriangle(r: Block): Block {
  const inverse = zeros(r.rows, r.rows);
  compiled.invertTriangle(r, inverse);
  return inverse;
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
