/** Two symmetric matrices B with the eigenvalues θ = 1/(λ − σ), and 0 for each infinite λ. */
import type { Block } from "../../../kernels/block.ts";
import type { Context } from "../../numerics/context.ts";
import { factor } from "../../numerics/ritz/orthonormalise.ts";
import type { ShiftedPencil } from "../../numerics/shifted-pencil.ts";

/** The rows of its vectors are in the order of elimination, so that each thread keeps to its own from step to step. */
export interface SymmetricForm {
  /** Y = B·X */
  apply(x: Block, y: Block): Promise<void>;
  /** Overwrites M-orthonormal eigenvectors of the pencil with orthonormal ones of B. */
  toForm(x: Block): Promise<void>;
  /** From a few Ritz pairs (θ, y): `image` = B·y/θ, and X is that image as a vector of the pencil. */
  toPencil(y: Block, thetas: readonly number[], x: Block, image: Block): Promise<void>;
}

/** B = Cᵀ(K − σM)⁻¹C for M = CCᵀ. With `refines`, `toPencil` takes a step of iterative refinement. */
export function massForm(context: Context, shifted: ShiftedPencil, refines: boolean): SymmetricForm {
  const { algebra, pencil } = context;
  const { ldl, scale, ones } = shifted;
  const { root } = pencil;
  const diagonal = root ? root.diagonal : ones;
  const scaledRoot = diagonal && root ? scale.map((entry, i) => entry * diagonal[i]) : scale;
  // With one analysis for both factors, no step has to permute.
  const isPlaced = root?.analysis === shifted.analysis;
  const applyRoot = (op: "C" | "Ct", x: Block, y: Block): void =>
    diagonal ? ldl.sweep("none", diagonal, x, ones, y, op === "C" ? "X" : "Y") : root?.apply(op, x, y);

  const solveFromRoot = (y: Block, x: Block): void => {
    if (!diagonal) root?.apply("C", y, x, isPlaced);
    ldl.sweep("solve", scaledRoot, diagonal ? y : x, scale, x, diagonal || isPlaced ? "X" : "neither");
  };
  const byDiagonal = (x: Block, y: Block): void => ldl.sweep("solve", scaledRoot, x, scaledRoot, y, "both");
  const byFactor = (x: Block, y: Block): void => {
    root?.apply("C", x, y, isPlaced);
    ldl.sweep("solve", scale, y, scale, y, isPlaced ? "both" : "neither");
    root?.apply("Ct", y, y, isPlaced);
  };
  return {
    apply: (x, y) => shifted.inParts(x, y, diagonal ? byDiagonal : byFactor, root?.seconds),
    toForm: async (x) => applyRoot("Ct", x, x),
    async toPencil(y, thetas, x, image): Promise<void> {
      await shifted.inParts(y, x, solveFromRoot, root?.seconds);
      if (refines) {
        applyRoot("C", y, image);
        await shifted.refine(image, x);
      }
      algebra.scaleColumns(
        x,
        thetas.map((theta) => 1 / theta),
      );
      applyRoot("Ct", x, image);
    },
  };
}

/** B = G⁻¹MG⁻ᵀ for a positive definite K − σM = GGᵀ. It needs no factor of M. A solve with G alone counts as a whole one. */
export function stiffnessForm(context: Context, shifted: ShiftedPencil): SymmetricForm {
  const { algebra, pencil } = context;
  const { ldl, scale, ones } = shifted;
  const apply = (x: Block, y: Block): Promise<void> =>
    shifted.inParts(x, y, (source, target) => ldl.sweep("mass by G", ones, source, ones, target, "both"));
  return {
    apply,
    async toForm(x): Promise<void> {
      if (x.columns === 0) return;
      await pencil.multiplyMass(x, x);
      await shifted.inParts(x, x, (source, target) => ldl.sweep("inverse G", scale, source, ones, target, "Y"));
      algebra.normaliseColumns(x);
      await factor(context, x);
    },
    async toPencil(y, thetas, x, image): Promise<void> {
      await apply(y, image);
      algebra.scaleColumns(
        image,
        thetas.map((theta) => 1 / theta),
      );
      await shifted.inParts(image, x, (source, target) => ldl.sweep("inverse Gt", ones, source, scale, target, "X"));
      algebra.scaleColumns(
        x,
        thetas.map((theta) => Math.abs(theta) ** -0.5),
      );
    },
  };
}
