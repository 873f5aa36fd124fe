/** The matrix is a graph's adjacency matrix A, and the problem is that of D − A, or of D^(−1/2)(D − A)D^(−1/2). */
import { type CsrMatrix, isCsr } from "../../matrix/csr.ts";
import { laplacianOf } from "../../matrix/graph.ts";
import { InputError } from "../../runtime/errors.ts";
import { runAbortably } from "../../runtime/steps.ts";
import type { Kind } from "./reduction.ts";

export function laplacian(isNormalized: boolean): Kind {
  return async ({ pencil, selection, settings }, warn) => {
    const adjacency = pencil.stiffness;
    if (!isCsr(adjacency) || adjacency.imaginary)
      throw new InputError("A Laplacian needs a stored, real adjacency matrix.");
    if (hasNegativeEdge(adjacency)) {
      if (isNormalized)
        throw new InputError(
          "A normalized Laplacian needs weights that are not negative. Is the matrix a Laplacian already?",
        );
      warn("The adjacency matrix has negative weights. If it is a Laplacian already, solve it as it is.");
    }
    const stiffness = await runAbortably(laplacianOf(adjacency, isNormalized), settings.signal);
    return { pencil: { ...pencil, stiffness }, selection, settings, leavesVectors: true, mapBack: (found) => found };
  };
}

/** Entries on the diagonal are no edges. */
function hasNegativeEdge({ size, rowPointers, columnIndices, values }: CsrMatrix): boolean {
  for (let row = 0; row < size; row++) {
    for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
      if (values[p] < 0 && columnIndices[p] !== row) return true;
    }
  }
  return false;
}
