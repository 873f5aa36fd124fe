/** Multilevel vertex separators, after Karypis and Kumar. */
import { farEnd } from "../cache-order.ts";
import { floor, type Int, pick, sum } from "../int.ts";
import { nextBelow } from "../random.ts";
import type { Pattern } from "../rows.ts";
import { type CoarseGraph, coarsen, type WeightedGraph } from "./coarsen.ts";
import { Graph } from "./graph.ts";
import { SEPARATOR, SeparatorRefiner } from "./refine.ts";

const COARSEST = 80;
const FIRST_GUESSES = 4;

/** The side of each vertex. `outRandom` is the state of the random numbers. */
export function separate(graph: WeightedGraph, outRandom: Int32Array): Int32Array {
  if (graph.size <= COARSEST) return bestGuess(graph, outRandom);
  const coarse = coarsened(graph, outRandom);
  if (!isCoarser(graph, coarse)) return bestGuess(graph, outRandom);
  return refined(graph, coarse, separate(coarse, outRandom));
}

export function coarsened(graph: WeightedGraph, random: Int32Array): CoarseGraph {
  return coarsen(graph, floor((1.5 * sum(graph.weights)) / COARSEST) + 1, random);
}

/** Stars and isolated vertices find no mates. */
export function isCoarser(graph: Graph, coarse: Graph): boolean {
  return coarse.size <= floor(0.9 * graph.size);
}

export function refined(graph: Graph, coarse: CoarseGraph, coarseSides: Int32Array): Int32Array {
  const sides = pick(coarseSides, coarse.coarseOf);
  new SeparatorRefiner(graph, sides).refine();
  return sides;
}

/** These sides, or those of the middle level of a search if it costs less: in a grid it finds the small, oblique cuts. */
export function betterOfLevels(graph: Graph, sides: Int32Array): Int32Array {
  const pattern: Pattern = { size: graph.size, rowPointers: graph.pointers, columnIndices: graph.neighbours };
  const levels = growSide(graph, farEnd(pattern), 0.5);
  return new SeparatorRefiner(graph, levels).refine() < new SeparatorRefiner(graph, sides).cost() ? levels : sides;
}

function bestGuess(graph: Graph, random: Int32Array): Int32Array {
  let best: Int32Array = new Int32Array(0);
  let leastCost = Number.POSITIVE_INFINITY;
  for (let guess = 0; guess < FIRST_GUESSES; guess++) {
    const sides = growSide(graph, nextBelow(random, graph.size), 0.4);
    const cost = new SeparatorRefiner(graph, sides).refine();
    if (cost < leastCost) best = sides;
    leastCost = Math.min(leastCost, cost);
  }
  return best;
}

/** Side 0 grows breadth first from the seed to a share of the weight. What it has reached but not taken is the separator. */
function growSide(graph: Graph, seed: Int, share: number): Int32Array {
  const sides = new Int32Array(graph.size).fill(1);
  const reached = new Int32Array(graph.size);
  for (let head = 0, end = 0, left = floor(share * sum(graph.weights)), next = seed; left > 0; head++) {
    if (head === end) {
      while (sides[next] !== 1) next = (next + 1) % graph.size;
      reached[end++] = next;
    }
    const v = reached[head];
    sides[v] = 0;
    left -= graph.weights[v];
    for (let p = graph.pointers[v]; p < graph.pointers[v + 1]; p++) {
      const neighbour = graph.neighbours[p];
      if (sides[neighbour] !== 1) continue;
      sides[neighbour] = SEPARATOR;
      reached[end++] = neighbour;
    }
  }
  return sides;
}

export class Part extends Graph {
  /** Of its vertices, in the whole graph. */
  names!: Int32Array;
}

/** The graph of one side. */
export function partOf(graph: Part, sides: Int32Array, side: Int): Part {
  const places = new Int32Array(graph.size);
  const members = new Int32Array(graph.size);
  let size = 0;
  let mostEdges = 0;
  for (let v = 0; v < graph.size; v++) {
    if (sides[v] !== side) continue;
    members[size] = v;
    places[v] = size++;
    mostEdges += graph.pointers[v + 1] - graph.pointers[v];
  }
  const pointers = new Int32Array(size + 1);
  const neighbours = new Int32Array(mostEdges);
  for (let i = 0, next = 0; i < size; i++) {
    for (let p = graph.pointers[members[i]], end = graph.pointers[members[i] + 1]; p < end; p++) {
      if (sides[graph.neighbours[p]] === side) neighbours[next++] = places[graph.neighbours[p]];
    }
    pointers[i + 1] = next;
  }
  const own = members.subarray(0, size);
  return { size, pointers, neighbours, weights: pick(graph.weights, own), names: pick(graph.names, own) };
}
