import { type Block, column } from "../../../../kernels/block.ts";
import { solvePositiveDefinite } from "../../../../kernels/dense/cholesky.ts";
import type { Context } from "../../../numerics/context.ts";
import { indicesWhere, type RitzPairs } from "../../../numerics/ritz/pairs.ts";
import type { SearchWindow } from "../window.ts";

/** Pairs this close to the tolerance are worth refining, and those this much further off are what spoils them. */
const NEAR = 1e3;
const FAR = 1e5;

/**
 * A spurious Ritz value beside a true one mixes its large residual into it. This undoes that with no product, in the
 * manner of Jia's refined vectors: x becomes x + X·c over the far-off Ritz vectors X, for the c that minimises
 * ‖(A − λI)(x + X·c)‖² = ‖r + R·c‖² + ‖(Λ − λI)·c‖². The c are so small that the vectors stay orthonormal.
 */
export async function refine(
  context: Context,
  window: SearchWindow,
  pairs: RitzPairs,
  residualVectors: Block,
): Promise<RitzPairs> {
  const { algebra } = context;
  const { values, vectors } = pairs;
  const { tolerance } = window;
  const near = indicesWhere(
    pairs,
    (value, r) => window.distance(value) === 0 && r >= tolerance && r < NEAR * tolerance,
  );
  const far = indicesWhere(pairs, (_, r) => r > FAR * tolerance);
  if (near.length === 0 || far.length === 0) return pairs;

  const pick = (block: Block, indices: number[]): Block =>
    algebra.gather(
      block.rows,
      indices.map((i) => column(block, i)),
    );
  const [farResiduals, nearResiduals] = [pick(residualVectors, far), pick(residualVectors, near)];
  const gram = await algebra.innerProducts(farResiduals, farResiduals);
  const weights = await algebra.innerProducts(farResiduals, nearResiduals);
  for (const [k, i] of near.entries()) {
    const normal = { ...gram, data: gram.data.slice() };
    for (const [p, s] of far.entries()) column(normal, p)[p] += (values[s] - values[i]) ** 2;
    solvePositiveDefinite(normal, column(weights, k));
    if (!(algebra.norm(column(weights, k)) < 1e-7)) column(weights, k).fill(0);
    await algebra.pause();
  }

  await algebra.multiplyAdd(-1, farResiduals, weights, 1, nearResiduals);
  const residuals = [...pairs.residuals];
  for (const [k, i] of near.entries()) {
    const c = column(weights, k);
    for (const [p, s] of far.entries()) algebra.kernels.dense.axpby(-c[p], column(vectors, s), 1, column(vectors, i));
    residuals[i] = Math.hypot(
      algebra.norm(column(nearResiduals, k)),
      ...far.map((s, p) => (values[s] - values[i]) * c[p]),
    );
  }
  algebra.release(farResiduals, nearResiduals);
  return { values, residuals, vectors };
}
