import { type Block, columnList, columnRange, identity, ranges, rowRange, zeros } from "../block.ts";
import type { LinearAlgebra } from "./algebra.ts";
import { tridiagonalEigen } from "./tridiagonal.ts";

export interface Eigensystem {
  /** Ascending. */
  readonly values: Float64Array;
  readonly vectors: Block;
}

/**
 * A = X·Λ·Xᵀ for a symmetric A held in its lower triangle, which is destroyed. `vectors` is Z·X, written over Z;
 * a Z of few rows makes that much cheaper than all of X.
 */
export async function symmetricEigen(
  algebra: LinearAlgebra,
  a: Block,
  z: Block = identity(a.rows),
): Promise<Eigensystem> {
  algebra.flops += (4 * a.rows + 10 * z.rows) * a.rows ** 2;
  const work = zeros(a.rows, 5);
  // It waits on memory, so a flop takes several times as long as in a product.
  for (const [from, to] of ranges(a.rows, Math.ceil(algebra.kernels.flopsPerCall / (16 * a.rows ** 2)))) {
    algebra.kernels.dense.tridiagonalise(a, from, to, work);
    await algebra.pause();
  }
  const [diagonal, offDiagonal, factors] = columnList(work);
  const tau = factors.subarray(0, -1);
  const step = Math.ceil(algebra.kernels.flopsPerCall / (4 * z.rows * a.rows + 1));
  for (const [from, to] of ranges(tau.length, step)) {
    const reflectors = rowRange(columnRange(a, from, to), from + 1);
    algebra.kernels.dense.applyReflectors(columnRange(z, from + 1), reflectors, tau.subarray(from, to));
    await algebra.pause();
  }
  return { values: await tridiagonalEigen(algebra, { diagonal, offDiagonal }, z), vectors: z };
}
