import type { RealProblem } from "../problem/pencil.ts";
import type { SolveResult } from "../problem/types.ts";

/** A problem restated for the core: the pencil, the selection and the settings to solve with, and the way back. */
export interface Reduction<Result = SolveResult> extends RealProblem {
  /** From the solution of the restated problem to that of the original one. */
  mapBack(found: SolveResult): Result | Promise<Result>;
  /** `mapBack` keeps some of the vectors, in order, and never reads them. They may then stay on disk. */
  readonly leavesVectors?: boolean;
}

/**
 * A kind of eigenproblem. It restates the problem, or gives undefined if that is not of its kind. The matrices that it
 * gets may still be complex, unless `complex` comes before it.
 */
export type Kind = (
  problem: RealProblem,
  warn: (message: string) => void,
) => Reduction | undefined | Promise<Reduction>;

/** Two reductions as one, where `second` restates the problem that the first left. The first's matrices are let go. */
export function compose({ mapBack, leavesVectors }: Reduction, second: Reduction): Reduction {
  return {
    ...second,
    leavesVectors: leavesVectors && second.leavesVectors,
    mapBack: async (found) => mapBack(await second.mapBack(found)),
  };
}

/** The result with only the pairs of this half-open range. */
export function keepPairs(result: SolveResult, [from, to]: readonly [number, number]): SolveResult {
  return {
    ...result,
    eigenvalues: result.eigenvalues.slice(from, to),
    eigenvectors: result.eigenvectors.slice(from, to),
    residuals: result.residuals.slice(from, to),
    errorBounds: result.errorBounds.slice(from, to),
  };
}
