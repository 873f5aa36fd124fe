import type { MatrixInput } from "./problem/input/index.ts";
import type { SolveOptions } from "./problem/options.ts";
import type { Selection, SolveResult } from "./problem/types.ts";
import { reduce } from "./reductions/reduce.ts";
import { solvePencil } from "./solve-pencil.ts";

/**
 * The eigenpairs of a symmetric or Hermitian matrix, or of Kx = λMx: all in a closed interval, or the k lowest, highest or
 * nearest. None is missed if the status is "converged"; trust the result only then.
 *
 * A matrix-free operator is solved by products alone, which is slow where the wanted eigenvalues lie very close together
 * beside the width of the whole spectrum, as at the low end of a stiffness matrix.
 *
 * @throws InputError for a matrix, selection or option that cannot be used, or a solve that cannot fit in memory.
 */
export async function solve(
  matrix: MatrixInput,
  selection: Selection,
  options: SolveOptions = {},
): Promise<SolveResult> {
  const reduction = await reduce(matrix, selection, options);
  return reduction.mapBack(await solvePencil(reduction));
}
