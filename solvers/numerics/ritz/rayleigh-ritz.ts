import type { Block } from "../../../kernels/block.ts";
import type { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import type { Context } from "../context.ts";
import type { RitzPairs } from "./pairs.ts";

/**
 * Solves UᵀAU·y = λy for an orthonormal U, with one product for each column, and overwrites U with the Ritz vectors Uy.
 * `coordinates` holds the y. The residuals leave out their part along `locked`, which a later joint projection removes.
 */
export async function rayleighRitz(
  context: Context,
  basis: Block,
  locked?: Block,
  improve?: (pairs: RitzPairs, residualVectors: Block) => Promise<RitzPairs>,
): Promise<RitzPairs & { coordinates: Block }> {
  const { algebra, operator } = context;
  const image = algebra.allocate(basis.rows, basis.columns);
  await operator.multiply(basis, image);
  if (locked) await algebra.projectOut(locked, image);
  const { vectors: coordinates } = await symmetricEigen(algebra, await algebra.lowerInnerProducts(basis, image));
  await algebra.transform(basis, coordinates);
  await algebra.transform(image, coordinates);
  const measured = measurePairs(context, basis, image);
  const pairs = improve ? await improve(measured, image) : measured;
  algebra.release(image);
  return { ...pairs, coordinates };
}

/** The Rayleigh quotients and residual norms of X, from AX, which is destroyed. */
export function measurePairs({ algebra }: Context, vectors: Block, image: Block): RitzPairs {
  const values = removeAlong(algebra, vectors, vectors, image);
  return { values: [...values], residuals: [...algebra.norms(image)], vectors };
}

/** Turns each Kx into the residual Kx − λMx, and returns the Rayleigh quotients λ. */
export function removeAlong(algebra: LinearAlgebra, x: Block, mx: Block, kx: Block): Float64Array {
  // The second term corrects the rounding in the first, and in the norm of x.
  const [values, corrections] = [0, 1].map(() => {
    const along = algebra.dots(x, kx);
    algebra.kernels.dense.axpbyColumns(
      along.map((value) => -value),
      mx,
      1,
      kx,
    );
    return along;
  });
  return values.map((value, j) => value + corrections[j]);
}
