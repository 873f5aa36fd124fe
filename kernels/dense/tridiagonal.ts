import { type Block, permuteColumns } from "../block.ts";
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
  const order = matrix.diagonal.length;
  const largest = (entries: Float64Array): number => entries.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const norm = Math.max(largest(matrix.diagonal), largest(matrix.offDiagonal)) || 1;
  if (!Number.isFinite(norm)) throw new Error("The projected matrix is not finite.");
  const d = matrix.diagonal.map((x) => x / norm);
  const e = matrix.offDiagonal.map((x) => x / norm);

  // Rotations are applied in batches, so that a strip of Z passes through the cache once for many sweeps.
  const batch = Math.min(order * order, 2 ** 16, Math.ceil(algebra.kernels.flopsPerCall / (6 * z.rows + 1)));
  const rotations = new Float64Array(2 * (batch + order));
  const sweeps: number[] = [];
  let used = 0;
  const flush = async (): Promise<void> => {
    algebra.kernels.dense.applyRotations(z, Int32Array.from(sweeps.splice(0)), rotations);
    used = 0;
    await algebra.pause();
  };

  for (let low = 0, left = SWEEPS_PER_EIGENVALUE * order; low < order; ) {
    let high = low;
    while (high < order - 1 && Math.abs(e[high]) > Number.EPSILON / 4) high++;
    if (high === low) {
      low++;
      continue;
    }
    if (left-- === 0) throw new Error("The QL iteration did not converge.");
    sweep(d, e, low, high, rotations.subarray(2 * used));
    sweeps.push(low, high);
    used += high - low;
    if (used >= batch) await flush();
  }
  await flush();

  const ascending = Array.from(d.keys()).sort((i, j) => d[i] - d[j]);
  permuteColumns(z, ascending);
  return Float64Array.from(ascending, (i) => d[i] * norm);
}

/** One QL step with Wilkinson's shift on the unreduced part [low, high]. */
function sweep(d: Float64Array, e: Float64Array, low: number, high: number, rotations: Float64Array): void {
  const ratio = (d[low + 1] - d[low]) / (2 * e[low]);
  let g = d[high] - d[low] + e[low] / (ratio + (ratio < 0 ? -1 : 1) * Math.sqrt(ratio * ratio + 1));
  let [c, s, p] = [1, 1, 0];
  for (let i = high - 1, next = 0; i >= low; i--) {
    const f = s * e[i];
    const b = c * e[i];
    let r = Math.sqrt(f * f + g * g);
    if (r < 1e-140) r = Math.hypot(f, g);
    e[i + 1] = r;
    s = r > 0 ? f / r : 0;
    c = r > 0 ? g / r : 1;
    g = d[i + 1] - p;
    r = (d[i] - g) * s + 2 * c * b;
    p = s * r;
    d[i + 1] = g + p;
    g = c * r - b;
    rotations[next++] = c;
    rotations[next++] = s;
  }
  d[low] -= p;
  e[low] = g;
  e[high] = 0;
}
