import { type Int, inverse } from "../int.ts";
import type { Graph } from "./graph.ts";

/** The elimination tree of a graph's vertices. A root has the parent −1. */
export class EliminationTree {
  /** A postorder with the fill of the order given. */
  order!: Int32Array;
  parents!: Int32Array;
  /** For each vertex: the rows of L below its own, in its columns. */
  below!: Int32Array;
}

export function eliminationTree(graph: Graph, order: Int32Array): EliminationTree {
  const parents = findParents(graph, order);
  const post = postorder(parents, order);
  return { order: post, parents, below: countRows(graph, post, parents) };
}

/** Liu's algorithm, with path compression. */
function findParents(graph: Graph, order: Int32Array): Int32Array {
  const parents = new Int32Array(graph.size).fill(-1);
  // A vertex is its own ancestor from its turn until it has a parent, and has none before its turn.
  const ancestors = new Int32Array(graph.size).fill(-1);
  for (let i = 0; i < graph.size; i++) adopt(graph, order[i], ancestors, parents);
  return parents;
}

function adopt(graph: Graph, v: Int, ancestors: Int32Array, parents: Int32Array): void {
  ancestors[v] = v;
  for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
    for (let node = graph.neighbours[p]; ancestors[node] >= 0 && ancestors[node] !== v; ) {
      const next = ancestors[node];
      ancestors[node] = v;
      if (next === node) parents[node] = v;
      node = next;
    }
  }
}

/** The nodes of a forest, each subtree in one run that ends with its root. In `order`, children come before parents. */
export function postorder(parents: Int32Array, order: Int32Array): Int32Array {
  const sizes = new Int32Array(parents.length);
  for (let i = 0; i < order.length; i++) {
    sizes[order[i]] += 1;
    if (parents[order[i]] >= 0) sizes[parents[order[i]]] += sizes[order[i]];
  }
  // Each node takes the last free run of its parent's.
  const post = new Int32Array(order.length);
  const ends = new Int32Array(parents.length);
  for (let i = order.length - 1, rootsEnd = order.length; i >= 0; i--) {
    const node = order[i];
    const parent = parents[node];
    ends[node] = (parent < 0 ? rootsEnd : ends[parent]) - 1;
    post[ends[node]] = node;
    if (parent < 0) rootsEnd -= sizes[node];
    else ends[parent] -= sizes[node];
  }
  return post;
}

/**
 * Gilbert, Ng and Peyton's column counts. Row i of L is a subtree: its weight is added at each leaf, and taken off where
 * two paths join and at i itself. The sum over a vertex's descendants is then its count.
 */
function countRows(graph: Graph, post: Int32Array, parents: Int32Array): Int32Array {
  const counts = new Int32Array(graph.size);
  const lastLeaves = new Int32Array(graph.size).fill(-1);
  const ancestors = new Int32Array(graph.size).fill(-1);
  const places = inverse(post);
  for (let i = 0; i < graph.size; i++) {
    const v = post[i];
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      const row = graph.neighbours[p];
      if (places[row] < i) continue;
      const join = lastLeaves[row] < 0 ? row : findRoot(ancestors, lastLeaves[row]);
      counts[v] += graph.weights[row];
      counts[join] -= graph.weights[row];
      lastLeaves[row] = v;
    }
    ancestors[v] = parents[v];
  }
  for (let i = 0; i < graph.size; i++) if (parents[post[i]] >= 0) counts[parents[post[i]]] += counts[post[i]];
  return counts;
}

function findRoot(ancestors: Int32Array, from: Int): Int {
  let root = from;
  while (ancestors[root] >= 0) root = ancestors[root];
  for (let node = from; node !== root; ) {
    const next = ancestors[node];
    ancestors[node] = root;
    node = next;
  }
  return root;
}
