/**
 * The real form of a complex matrix commutes with x → ix. So a block that starts as x₁, ix₁, x₂, ix₂, … stays so, and
 * only every second column needs products: it is Lanczos in complex arithmetic.
 */
import { type Block, column } from "../../../kernels/block.ts";
import type { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import { timesI } from "../../../matrix/complex.ts";
import type { DeflatedOperator } from "../../numerics/krylov/basis.ts";
import type { Round } from "../eigensolver.ts";

/** A factor of the mass does not commute, and locked vectors need not come in twins. */
export function hasTwins({ run: { pencil }, locked, settings }: Round, blockSize: number): boolean {
  const commutes = pencil.copies === 2 && (!pencil.root || pencil.root.diagonal !== undefined);
  return commutes && blockSize % 2 === 0 && locked.columns === 0 && !settings.startBlock;
}

export function fillTwins(block: Block): void {
  for (let j = 0; j < block.columns; j += 2) timesI(column(block, j), column(block, j + 1));
}

/** A block whose twins have drifted further apart than `limit` gets all its products. */
export function onTwins(algebra: LinearAlgebra, apply: DeflatedOperator["apply"], limit: number): typeof apply {
  const firstsOf = (block: Block): Block => ({ ...block, columns: block.columns / 2, stride: 2 * block.stride });
  return async (x, y) => {
    for (let j = 0; j < x.columns; j += 2) {
      const drift = timesI(column(x, j), column(y, j));
      algebra.kernels.dense.axpby(-1, column(x, j + 1), 1, drift);
      if (!(algebra.norm(drift) <= limit)) return apply(x, y);
    }
    await apply(firstsOf(x), firstsOf(y));
    fillTwins(y);
  };
}
