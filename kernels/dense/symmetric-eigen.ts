import { type Block, column, columnRange, identity, ranges, rowRange, square } from "../block.ts";
import type { LinearAlgebra } from "./algebra.ts";
import { makeReflector } from "./householder.ts";
import { type Tridiagonal, tridiagonalEigen } from "./tridiagonal.ts";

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
  const tau = new Float64Array(Math.max(0, a.rows - 1));
  const tridiagonal = await tridiagonalise(algebra, a, tau);
  const step = Math.ceil(algebra.kernels.flopsPerCall / (4 * z.rows * a.rows + 1));
  for (const [from, to] of ranges(tau.length, step)) {
    const reflectors = rowRange(columnRange(a, from, to), from + 1);
    algebra.kernels.dense.applyReflectors(columnRange(z, from + 1), reflectors, tau.subarray(from, to));
    await algebra.pause();
  }
  return { values: await tridiagonalEigen(algebra, tridiagonal, z), vectors: z };
}

/**
 * A = Q·T·Qᵀ, with the reflectors of Q left below the diagonal of A. Each update A − v·wᵀ − w·vᵀ is put off to the
 * next step and made in the same pass as that step's product.
 */
async function tridiagonalise(algebra: LinearAlgebra, a: Block, tau: Float64Array): Promise<Tridiagonal> {
  const { dense } = algebra.kernels;
  const order = a.rows;
  const [diagonal, offDiagonal] = [new Float64Array(order), new Float64Array(order)];
  const products = [new Float64Array(order), new Float64Array(order)];
  let v: Float64Array = new Float64Array(order);
  let w: Float64Array = products[0];
  for (let k = 0; k < order; k++) {
    const entries = column(a, k).subarray(k);
    for (let i = 0; i < entries.length; i++) entries[i] -= v[i] * w[0] + w[i] * v[0];
    diagonal[k] = entries[0];
    if (k === order - 1) break;

    const x = entries.subarray(1);
    const y = products[(k + 1) % 2].subarray(k + 1);
    ({ beta: offDiagonal[k], tau: tau[k] } = makeReflector(dense, x));
    dense.updateAndMultiply(square(a, k + 1), v.subarray(1), w.subarray(1), x, y);
    dense.axpby((-(tau[k] ** 2) / 2) * dense.dot(x, y), x, tau[k], y);
    [v, w] = [x, y];
    await algebra.pause();
  }
  return { diagonal, offDiagonal };
}
