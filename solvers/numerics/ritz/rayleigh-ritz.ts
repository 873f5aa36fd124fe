import { type Block, column } from "../../../kernels/block.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import type { DenseKernels } from "../../../kernels/types.ts";
import type { Run } from "../run.ts";
import type { SearchWindow } from "../window.ts";
import type { RitzPairs } from "./pairs.ts";
import { refine } from "./refine.ts";

/**
 * Solves UᵀAU·y = λy for an orthonormal U, with one product for each column, and overwrites U with the Ritz vectors Uy.
 * `coordinates` holds the y. The residuals leave out their part along `locked`, which a later joint projection removes.
 */
export async function rayleighRitz(
  run: Run,
  basis: Block,
  locked?: Block,
  refineFor?: SearchWindow,
): Promise<RitzPairs & { coordinates: Block }> {
  const { algebra, operator } = run;
  const image = algebra.allocate(basis.rows, basis.columns);
  await operator.multiply(basis, image);
  if (locked) await algebra.projectOut(locked, image);
  const { vectors: coordinates } = await symmetricEigen(algebra, await algebra.lowerInnerProducts(basis, image));
  await algebra.transform(basis, coordinates);
  await algebra.transform(image, coordinates);
  const measured = measurePairs(run, basis, image);
  const pairs = refineFor ? await refine(run, refineFor, measured, image) : measured;
  algebra.release(image);
  return { ...pairs, coordinates };
}

/** The Rayleigh quotients and residual norms of X, from AX, which is destroyed. */
export function measurePairs({ algebra }: Run, vectors: Block, image: Block): RitzPairs {
  const { dense } = algebra.kernels;
  const [values, residuals]: number[][] = [[], []];
  for (let j = 0; j < vectors.columns; j++) {
    const [x, residual] = [column(vectors, j), column(image, j)];
    values.push(removeAlong(dense, x, x, residual));
    residuals.push(algebra.norm(residual));
  }
  return { values, residuals, vectors };
}

/** Turns Kx into the residual Kx − λMx, and returns the Rayleigh quotient λ. */
export function removeAlong(dense: DenseKernels, x: Float64Array, mx: Float64Array, kx: Float64Array): number {
  const value = dense.dot(x, kx);
  dense.axpby(-value, mx, 1, kx);
  // The second term corrects the rounding in the first, and in the norm of x.
  const correction = dense.dot(x, kx);
  dense.axpby(-correction, mx, 1, kx);
  return value + correction;
}
