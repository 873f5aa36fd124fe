import { type Int, inverse, pick, pointersFor } from "../int.ts";
import { type FrontTree, frontEntries, frontFlops } from "./fronts.ts";
import type { MergedGraph } from "./graph.ts";

/** For each front: its own seconds, those of its subtree, and the number of fronts in that. */
export class Subtrees {
  own!: Float64Array;
  seconds!: Float64Array;
  sizes!: Int32Array;
}

/** The work is to eliminate, to assemble, and a few dozen solves. */
export function weighSubtrees(fronts: FrontTree): Subtrees {
  const count = fronts.parents.length;
  const own = new Float64Array(count);
  const seconds = new Float64Array(count);
  const sizes = new Int32Array(count);
  for (let front = 0; front < count; front++) {
    const columns: number = fronts.columns[front];
    const below: number = fronts.below[front];
    own[front] = 2e-11 * frontFlops(columns, below) + 1e-9 * below * below + 2e-8 * frontEntries(columns, below) + 1e-6;
    seconds[front] += own[front];
    sizes[front] += 1;
    const parent = fronts.parents[front];
    if (parent < 0) continue;
    seconds[parent] += seconds[front];
    sizes[parent] += sizes[front];
  }
  return { own, seconds, sizes };
}

/** The arrays of an Analysis: see kernels/types.ts. */
export class Layout {
  order!: Int32Array;
  firstColumns!: Int32Array;
  parents!: Int32Array;
  rowPointers!: Int32Array;
  rows!: Int32Array;
  shares!: Int32Array;
}

/** Numbers the fronts owner by owner, and the matrix's rows front by front. Shared fronts have the owner `threads`. */
export function layOut(graph: MergedGraph, fronts: FrontTree, owners: Int32Array, threads: Int): Layout {
  const owned = new Int32Array(threads + 1);
  for (let front = 0; front < owners.length; front++) owned[owners[front]] += 1;
  const shares = pointersFor(owned.subarray(0, threads));
  const numbers = deal(owners, shares);
  const sequence = inverse(numbers);
  const frontOf = pick(numbers, fronts.frontOf);
  const firstColumns = pointersFor(pick(fronts.columns, sequence));
  const rowPointers = pointersFor(pick(fronts.below, sequence));

  const free = firstColumns.slice();
  const firstPlaces = new Int32Array(graph.size);
  for (let i = 0; i < graph.size; i++) {
    const v = fronts.order[i];
    firstPlaces[v] = free[frontOf[v]];
    free[frontOf[v]] += graph.weights[v];
  }
  const order = inverse(deal(graph.vertexOf, firstPlaces));
  const parents = pick(numbers, pick(fronts.parents, sequence));
  const layout: Layout = {
    order,
    firstColumns,
    parents,
    rowPointers,
    rows: new Int32Array(rowPointers[owners.length]),
    shares,
  };
  listRows(graph, frontOf, layout);
  return layout;
}

/** Gives each item the next place of its group. */
function deal(groups: Int32Array, firstPlaces: Int32Array): Int32Array {
  const next = firstPlaces.slice();
  const places = new Int32Array(groups.length);
  for (let i = 0; i < groups.length; i++) {
    places[i] = next[groups[i]];
    next[groups[i]] += 1;
  }
  return places;
}

/** A row lies below every front on the paths from its earlier neighbours up to its own. Rows come out ascending. */
function listRows(graph: MergedGraph, frontOf: Int32Array, layout: Layout): void {
  const parents = layout.parents;
  const next = layout.rowPointers.slice();
  const visitors = new Int32Array(parents.length).fill(-1);
  for (let place = 0; place < layout.order.length; ) {
    const v = graph.vertexOf[layout.order[place]];
    const weight = graph.weights[v];
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      for (
        let front = frontOf[graph.neighbours[p]];
        front < frontOf[v] && visitors[front] !== v;
        front = parents[front]
      ) {
        visitors[front] = v;
        for (let k = 0; k < weight; k++) layout.rows[next[front] + k] = place + k;
        next[front] += weight;
      }
    }
    place += weight;
  }
}
