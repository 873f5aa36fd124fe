import { type Int, smaller } from "../int.ts";
import { nextBelow } from "../random.ts";
import { Graph } from "./graph.ts";

/** Vertices are matched in a random order within runs of this length, which keeps the cache warm. */
const SHUFFLED_RUN = 2048;

export class WeightedGraph extends Graph {
  /** One for each entry of `neighbours`, or none if all are 1. */
  edgeWeights!: Int32Array;
}

export class CoarseGraph extends WeightedGraph {
  /** The coarse vertex of each fine one. */
  coarseOf!: Int32Array;
}

/** A graph of about half the size, by heavy-edge matching. */
export function coarsen(fine: WeightedGraph, heaviest: Int, random: Int32Array): CoarseGraph {
  const mates = new Int32Array(fine.size).fill(-1);
  const order = shuffledRuns(fine.size, random);
  for (let i = 0; i < fine.size; i++) if (mates[order[i]] < 0) match(fine, mates, order[i], heaviest);
  const coarseOf = new Int32Array(fine.size);
  let size = 0;
  for (let v = 0; v < fine.size; v++) {
    if (v > mates[v]) continue;
    coarseOf[v] = size;
    coarseOf[mates[v]] = size++;
  }

  const edges = size < 1 << 15 ? smaller(size * size, fine.pointers[fine.size]) : fine.pointers[fine.size];
  const coarse: CoarseGraph = {
    size,
    pointers: new Int32Array(size + 1),
    neighbours: new Int32Array(edges),
    weights: new Int32Array(size),
    edgeWeights: new Int32Array(edges),
    coarseOf,
  };
  const places = new Int32Array(size).fill(-1);
  for (let v = 0; v < fine.size; v++) {
    if (v > mates[v]) continue;
    coarse.pointers[coarseOf[v] + 1] = coarse.pointers[coarseOf[v]];
    absorb(fine, v, coarse, places);
    if (mates[v] !== v) absorb(fine, mates[v], coarse, places);
  }
  coarse.neighbours = coarse.neighbours.subarray(0, coarse.pointers[size]);
  coarse.edgeWeights = coarse.edgeWeights.subarray(0, coarse.pointers[size]);
  return coarse;
}

function shuffledRuns(size: Int, random: Int32Array): Int32Array {
  const order = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    const j = i - nextBelow(random, (i % SHUFFLED_RUN) + 1);
    order[i] = order[j];
    order[j] = i;
  }
  return order;
}

function edgeWeight(graph: WeightedGraph, p: Int): Int {
  return graph.edgeWeights.length > 0 ? graph.edgeWeights[p] : 1;
}

function match(graph: WeightedGraph, mates: Int32Array, v: Int, heaviest: Int): void {
  let mate = v;
  for (let p = graph.pointers[v], end = graph.pointers[v + 1], strongest = 0; p < end; p++) {
    const other = graph.neighbours[p];
    if (edgeWeight(graph, p) <= strongest || mates[other] >= 0) continue;
    if (graph.weights[v] + graph.weights[other] > heaviest) continue;
    strongest = edgeWeight(graph, p);
    mate = other;
  }
  mates[v] = mate;
  mates[mate] = v;
}

/** Adds v's weight and edges to its coarse vertex, the last so far. `places` tells where an edge was last stored. */
function absorb(fine: WeightedGraph, v: Int, coarse: CoarseGraph, places: Int32Array): void {
  const own = coarse.coarseOf[v];
  const first = coarse.pointers[own];
  let next = coarse.pointers[own + 1];
  for (let p = fine.pointers[v], end = fine.pointers[v + 1]; p < end; p++) {
    const other = coarse.coarseOf[fine.neighbours[p]];
    if (other === own) continue;
    if (places[other] < first) {
      places[other] = next;
      coarse.neighbours[next++] = other;
    }
    coarse.edgeWeights[places[other]] += edgeWeight(fine, p);
  }
  coarse.pointers[own + 1] = next;
  coarse.weights[own] += fine.weights[v];
}
