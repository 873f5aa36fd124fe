import { type Int, larger, pick } from "../int.ts";
import type { Graph } from "./graph.ts";
import { type EliminationTree, eliminationTree, postorder } from "./tree.ts";

/** The assembly tree: fronts in postorder. A root has the parent −1. */
export class FrontTree {
  /** Of the vertices. */
  order!: Int32Array;
  frontOf!: Int32Array;
  parents!: Int32Array;
  /** For each front: the columns that it eliminates, and the rows below them. */
  columns!: Int32Array;
  below!: Int32Array;
  flops!: number;
  entries!: number;
  largestFront!: Int;
}

export function frontEntries(columns: number, below: number): number {
  return columns * ((columns + 1) / 2 + below);
}

export function frontFlops(columns: number, below: number): number {
  return columns * (below * (below + columns) + (columns * columns) / 3);
}

/** The fronts that eliminate the vertices in this order, or in one with the same fill. */
export function frontTree(graph: Graph, order: Int32Array): FrontTree {
  const tree = eliminationTree(graph, order);
  const widths = graph.weights.slice();
  const isMerged = amalgamate(tree, widths);

  // A front is named after its last vertex until the fronts are numbered.
  const lastOf = new Int32Array(graph.size);
  const above = new Int32Array(graph.size);
  const unmerged = new Int32Array(graph.size);
  let first = graph.size;
  for (let i = graph.size - 1; i >= 0; i--) {
    const v = tree.order[i];
    above[v] = tree.parents[v] < 0 ? -1 : lastOf[tree.parents[v]];
    lastOf[v] = isMerged[v] ? above[v] : v;
    if (!isMerged[v]) unmerged[--first] = v;
  }
  const lasts = postorder(above, unmerged.subarray(first));
  const numbers = new Int32Array(graph.size);
  for (let front = 0; front < lasts.length; front++) numbers[lasts[front]] = front;
  const columns = pick(widths, lasts);
  const below = pick(tree.below, lasts);
  let flops: number = 0;
  let entries: number = 0;
  let largestFront = 0;
  for (let front = 0; front < lasts.length; front++) {
    flops += frontFlops(columns[front], below[front]);
    entries += frontEntries(columns[front], below[front]);
    largestFront = larger(largestFront, columns[front] + below[front]);
  }
  const parents = pick(numbers, pick(above, lasts));
  return { order: tree.order, frontOf: pick(numbers, lastOf), parents, columns, below, flops, entries, largestFront };
}

/** Every front has an overhead, so a narrow one may store many zeros to save one. */
function allowedZeros(columns: Int): number {
  return columns <= 4 ? 0.6 : columns <= 8 ? 0.35 : columns <= 16 ? 0.15 : columns <= 48 ? 0.06 : 0.02;
}

/** Merges each vertex into its parent, whose width grows, where the two together store few enough zeros. */
function amalgamate(tree: EliminationTree, widths: Int32Array): Uint8Array {
  const below = tree.below;
  const nonzeros = new Float64Array(widths.length);
  for (let v = 0; v < widths.length; v++) nonzeros[v] = frontEntries(widths[v], below[v]);
  const isMerged = new Uint8Array(widths.length);
  for (let i = 0; i < widths.length; i++) {
    const v = tree.order[i];
    const parent = tree.parents[v];
    if (parent < 0) continue;
    const width = widths[v] + widths[parent];
    const filled = (nonzeros[v] + nonzeros[parent]) / frontEntries(width, below[parent]);
    const addsNone = below[v] === widths[parent] + below[parent];
    if (!addsNone && filled + allowedZeros(width) < 1) continue;
    isMerged[v] = 1;
    widths[parent] = width;
    nonzeros[parent] += nonzeros[v];
  }
  return isMerged;
}
