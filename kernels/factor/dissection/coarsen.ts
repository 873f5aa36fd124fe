import type { Random } from "../../random.ts";
import type { Graph } from "../graph.ts";

/** Vertices are matched in a random order within runs of this length, which keeps the cache warm. */
const SHUFFLED_RUN = 2048;

export interface WeightedGraph extends Graph {
  /** One for each entry of `neighbours`. */
  readonly edgeWeights: Int32Array;
}

/** A graph of about half the size, by heavy-edge matching, and the coarse vertex of each fine one. */
export function coarsen(fine: WeightedGraph, heaviest: number, random: Random): [WeightedGraph, Int32Array] {
  const mates = new Int32Array(fine.size).fill(-1);
  for (const v of shuffledRuns(fine.size, random)) if (mates[v] < 0) match(fine, mates, v, heaviest);
  const coarseOf = new Int32Array(fine.size);
  let size = 0;
  for (let v = 0; v < fine.size; v++) if (v <= mates[v]) coarseOf[v] = coarseOf[mates[v]] = size++;

  const coarse = {
    size,
    pointers: new Int32Array(size + 1),
    neighbours: new Int32Array(fine.pointers[fine.size]),
    weights: new Int32Array(size),
    edgeWeights: new Int32Array(fine.pointers[fine.size]),
  };
  const places = new Int32Array(size).fill(-1);
  for (let v = 0; v < fine.size; v++) {
    if (v > mates[v]) continue;
    coarse.pointers[coarseOf[v] + 1] = coarse.pointers[coarseOf[v]];
    absorb(fine, v, coarse, coarseOf, places);
    if (mates[v] !== v) absorb(fine, mates[v], coarse, coarseOf, places);
  }
  return [coarse, coarseOf];
}

function shuffledRuns(size: number, random: Random): Int32Array {
  const order = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    const j = i - Math.floor(random.uniform() * ((i % SHUFFLED_RUN) + 1));
    order[i] = order[j];
    order[j] = i;
  }
  return order;
}

function match(graph: WeightedGraph, mates: Int32Array, v: number, heaviest: number): void {
  const { pointers, neighbours, weights, edgeWeights } = graph;
  let mate = v;
  for (let p = pointers[v], end = pointers[v + 1], strongest = 0; p < end; p++) {
    const other = neighbours[p];
    if (mates[other] >= 0 || edgeWeights[p] <= strongest || weights[v] + weights[other] > heaviest) continue;
    strongest = edgeWeights[p];
    mate = other;
  }
  mates[v] = mate;
  mates[mate] = v;
}

/** Adds v's weight and edges to its coarse vertex, the last so far. `places` tells where an edge was last stored. */
function absorb(fine: WeightedGraph, v: number, coarse: WeightedGraph, coarseOf: Int32Array, places: Int32Array): void {
  const { pointers, neighbours, edgeWeights } = coarse;
  const own = coarseOf[v];
  const first = pointers[own];
  let next = pointers[own + 1];
  for (let p = fine.pointers[v], end = fine.pointers[v + 1]; p < end; p++) {
    const other = coarseOf[fine.neighbours[p]];
    if (other === own) continue;
    if (places[other] < first) {
      places[other] = next;
      neighbours[next++] = other;
    }
    edgeWeights[places[other]] += fine.edgeWeights[p];
  }
  pointers[own + 1] = next;
  coarse.weights[own] += fine.weights[v];
}
