import { type Block, permuteColumns } from "../block.ts";
import { compiled } from "../precompiled.ts";
import type { LinearAlgebra } from "./algebra.ts";

/** A symmetric tridiagonal matrix. Both arrays have its order; offDiagonal[i] joins i and i + 1. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
}

const SWEEPS_PER_EIGENVALUE = 30;

/**
 * T = G·Λ·Gᵀ by the implicit QL method. Returns Λ in ascending order and replaces Z by Z·G, so the cost falls with
 * the rows of Z: the identity gives all of G, and one of its rows that row of G.
 */
export async function tridiagonalEigen(algebra: LinearAlgebra, matrix: Tridiagonal, z: Block): Promise<Float64Array> {
  const { kernels } = algebra;
  const order = matrix.diagonal.length;
  const largest = (entries: Float64Array): number => entries.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const norm = Math.max(largest(matrix.diagonal), largest(matrix.offDiagonal)) || 1;
  if (!Number.isFinite(norm)) throw new Error("The projected matrix is not finite.");
  const d = matrix.diagonal.map((x) => x / norm);
  const e = matrix.offDiagonal.map((x) => x / norm);

  // Rotations are applied in batches, so that a strip of Z passes through the cache once for many sweeps.
  const batch = Math.min(order * order, 2 ** 15, Math.ceil(kernels.flopsPerCall / (6 * z.rows + 1)));
  const rotations = kernels.allocate(2 * (batch + order));
  for (let left = SWEEPS_PER_EIGENVALUE * order; ; await algebra.pause()) {
    const sweeps = compiled.qlSweeps(d, e, rotations);
    if (sweeps.length === 0) break;
    left -= sweeps.length / 2;
    if (left < 0) throw new Error("The QL iteration did not converge.");
    kernels.dense.applyRotations(z, sweeps, rotations);
  }
  kernels.release(rotations);

  const ascending = Array.from(d.keys()).sort((i, j) => d[i] - d[j]);
  permuteColumns(z, ascending);
  return Float64Array.from(ascending, (i) => d[i] * norm);
}
