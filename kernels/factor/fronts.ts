import type { Graph } from "./graph.ts";
import { type EliminationTree, postorder } from "./tree.ts";

/** The assembly tree: fronts in postorder. A root has the parent −1. */
export interface FrontTree {
  readonly parents: Int32Array;
  /** For each front: the columns that it eliminates, and the rows below them. */
  readonly columns: Int32Array;
  readonly below: Int32Array;
  /** The front of each vertex. */
  readonly frontOf: Int32Array;
}

export function frontEntries(columns: number, below: number): number {
  return columns * ((columns + 1) / 2 + below);
}

export function frontFlops(columns: number, below: number): number {
  return columns * (below * (below + columns) + (columns * columns) / 3);
}

/** Every front has an overhead, so a narrow one may store many zeros to save one. */
function allowedZeros(columns: number): number {
  return columns <= 4 ? 0.6 : columns <= 8 ? 0.35 : columns <= 16 ? 0.15 : columns <= 48 ? 0.06 : 0.02;
}

/** Merges each vertex into its parent where the two together store few enough zeros. */
export function amalgamate({ size, weights }: Graph, { order, parents, below }: EliminationTree): FrontTree {
  const columns = weights.slice();
  const nonzeros = new Float64Array(size);
  for (let v = 0; v < size; v++) nonzeros[v] = frontEntries(columns[v], below[v]);
  const isMerged = new Uint8Array(size);
  for (let i = 0; i < size; i++) {
    const v = order[i];
    const parent = parents[v];
    if (parent < 0) continue;
    const width = columns[v] + columns[parent];
    const zeros = 1 - (nonzeros[v] + nonzeros[parent]) / frontEntries(width, below[parent]);
    const addsNone = below[v] === columns[parent] + below[parent];
    if (!addsNone && zeros > allowedZeros(width)) continue;
    isMerged[v] = 1;
    columns[parent] = width;
    nonzeros[parent] += nonzeros[v];
  }

  // A front is named after its last vertex until the fronts are numbered.
  const lastOf = new Int32Array(size);
  const above = new Int32Array(size);
  for (let i = size - 1; i >= 0; i--) {
    const v = order[i];
    above[v] = parents[v] < 0 ? -1 : lastOf[parents[v]];
    lastOf[v] = isMerged[v] ? above[v] : v;
  }
  const lasts = postorder(
    above,
    order.filter((v) => !isMerged[v]),
  );
  const numbers = new Int32Array(size);
  for (let front = 0; front < lasts.length; front++) numbers[lasts[front]] = front;
  return {
    parents: lasts.map((v) => (above[v] < 0 ? -1 : numbers[above[v]])),
    columns: lasts.map((v) => columns[v]),
    below: lasts.map((v) => below[v]),
    frontOf: lastOf.map((v) => numbers[v]),
  };
}
