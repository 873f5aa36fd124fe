import { InputError } from "../runtime/errors.ts";
import type { Steps } from "../runtime/steps.ts";
import { acceptSorted, assembleGeneral, assembleHermitian, type Entries } from "./assemble.ts";
import { compress, type Triplets, toTriplets } from "./compress.ts";
import type { CsrMatrix } from "./csr.ts";
import { SINGLE_EPSILON } from "./precision.ts";
import { entryAt } from "./symmetry.ts";

/** The adjacency matrix of a square matrix's graph. Duplicates are summed; then either triangle may give an edge. */
export function* assembleAdjacency(entries: Entries, warn: (message: string) => void): Steps<CsrMatrix> {
  const { storage, stored, shape, firstIndex } = entries;
  if (storage !== "general" || stored.imaginary) return yield* assembleHermitian(entries, warn);
  const summed = { ...(yield* assembleGeneral(entries, warn)), size: shape[0] };
  try {
    return yield* undirected(toTriplets(summed), (row) => `${row + firstIndex}`, warn);
  } catch (differentWeights) {
    // Two weights near zero may differ in every digit, and still only by the rounding of their rows.
    try {
      return yield* acceptSorted(summed, { firstIndex, warn });
    } catch {
      throw differentWeights;
    }
  }
}

/** The adjacency matrix of edges that are given once, or more often and in either direction with one weight. */
export function* undirected(
  edges: Triplets,
  nameOf: (vertex: number) => string,
  warn: (message: string) => void,
): Steps<CsrMatrix> {
  const { size, rows, columns, values } = edges;
  const sums = yield* compress(edges, 1);
  const counts = yield* compress({ ...edges, values: values.map(() => 1) }, 1);
  const timesGiven = new Set<number>();
  const shares = values.map((weight, k) => {
    const count = entryAt(counts, rows[k], columns[k]);
    if (Math.abs(entryAt(sums, rows[k], columns[k]) / count - weight) > 4 * SINGLE_EPSILON * Math.abs(weight)) {
      throw new InputError(
        `The edge between ${nameOf(rows[k])} and ${nameOf(columns[k])} is given with different weights. The graph must ` +
          "be undirected, with one weight for each edge.",
      );
    }
    if (rows[k] !== columns[k]) timesGiven.add(count);
    return weight / count;
  });
  if (timesGiven.size > 1 || [...timesGiven][0] > 2) {
    warn("Some edges are given more often than others. Each counts once, and their directions are ignored.");
  }
  return yield* compress({ size, rows, columns, values: shares }, 1);
}

/** D − A, or D^(−1/2)(D − A)D^(−1/2). Loops are ignored, and an isolated vertex has a row of zeros, as in SciPy. */
export function laplacianOf(adjacency: CsrMatrix, isNormalized: boolean): Steps<CsrMatrix> {
  const { size, rows, columns, values } = toTriplets(adjacency);
  const degrees = new Float64Array(size);
  for (let k = 0; k < values.length; k++) if (rows[k] !== columns[k]) degrees[rows[k]] += values[k];
  const scales = degrees.map((degree) => (isNormalized ? 1 / Math.sqrt(degree) : 1));
  const all = {
    size,
    rows: new Int32Array(values.length + size),
    columns: new Int32Array(values.length + size),
    values: new Float64Array(values.length + size),
  };
  all.rows.set(rows);
  all.columns.set(columns);
  for (let k = 0; k < values.length; k++) {
    if (rows[k] !== columns[k] && values[k] !== 0) all.values[k] = -values[k] * (scales[rows[k]] * scales[columns[k]]);
  }
  for (let vertex = 0, k = values.length; vertex < size; vertex++, k++) {
    all.rows[k] = all.columns[k] = vertex;
    all.values[k] = isNormalized ? Number(degrees[vertex] > 0) : degrees[vertex];
  }
  return compress(all, 0);
}
