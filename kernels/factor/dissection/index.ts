import type { Steps } from "../../../matrix/steps.ts";
import { Random } from "../../random.ts";
import type { Graph } from "../graph.ts";
import { coarsen, type WeightedGraph } from "./coarsen.ts";
import { SEPARATOR, SeparatorRefiner } from "./refine.ts";

/** Minimum degree orders a part of this many vertices as well as further cuts would. */
const SMALLEST_PART = 200;
const DEEPEST = 9;
const COARSEST = 80;
const FIRST_GUESSES = 4;

/**
 * Nested dissection with multilevel vertex separators, after Karypis and Kumar. Returns a stage for each vertex:
 * 0 inside the smallest parts, and higher for each separator than for all that it separates.
 */
export function* dissect(graph: Graph): Steps<Int32Array> {
  const stages = new Int32Array(graph.size);
  const random = new Random(1);
  function* cut(part: Graph, names: Int32Array, stage: number): Steps<void> {
    if (part.size <= SMALLEST_PART || stage === 0) return;
    const edgeWeights = new Int32Array(part.pointers[part.size]).fill(1);
    const { size, pointers, neighbours, weights } = part;
    const sides = yield* separate({ size, pointers, neighbours, weights, edgeWeights }, random);
    for (let v = 0; v < size; v++) if (sides[v] === SEPARATOR) stages[names[v]] = stage;
    for (const side of [0, 1]) yield* cut(...partOf(part, names, sides, side), stage - 1);
  }
  yield* cut(
    graph,
    stages.map((_, v) => v),
    DEEPEST,
  );
  return stages;
}

function* separate(graph: WeightedGraph, random: Random): Steps<Uint8Array> {
  const total = graph.weights.reduce((sum, weight) => sum + weight, 0);
  if (graph.size <= COARSEST) return bestGuess(graph, total, random);
  const [coarse, coarseOf] = coarsen(graph, Math.ceil((1.5 * total) / COARSEST), random);
  yield;
  // Stars and isolated vertices find no mates.
  if (coarse.size > 0.9 * graph.size) return bestGuess(graph, total, random);
  const coarseSides = yield* separate(coarse, random);
  const sides = new Uint8Array(graph.size);
  for (let v = 0; v < graph.size; v++) sides[v] = coarseSides[coarseOf[v]];
  new SeparatorRefiner(graph, sides).refine();
  yield;
  return sides;
}

function bestGuess(graph: Graph, total: number, random: Random): Uint8Array {
  const guesses = Array.from({ length: FIRST_GUESSES }, () => {
    const sides = growSide(graph, Math.floor(random.uniform() * graph.size), 0.4 * total);
    return { sides, cost: new SeparatorRefiner(graph, sides).refine() };
  });
  return guesses.reduce((best, guess) => (guess.cost < best.cost ? guess : best)).sides;
}

/** Side 0 grows breadth first from the seed to this weight. What it has reached but not taken is the separator. */
function growSide({ size, pointers, neighbours, weights }: Graph, seed: number, wanted: number): Uint8Array {
  const sides = new Uint8Array(size).fill(1);
  const reached: number[] = [];
  const reach = (v: number): void => {
    if (sides[v] !== 1) return;
    sides[v] = SEPARATOR;
    reached.push(v);
  };
  for (let head = 0, weight = 0, next = seed; weight < wanted; head++) {
    for (; head === reached.length; next = (next + 1) % size) reach(next);
    const v = reached[head];
    sides[v] = 0;
    weight += weights[v];
    for (let p = pointers[v]; p < pointers[v + 1]; p++) reach(neighbours[p]);
  }
  return sides;
}

/** The graph of one side, and the names of its vertices. */
function partOf(graph: Graph, names: Int32Array, sides: Uint8Array, side: number): [Graph, Int32Array] {
  const places = new Int32Array(graph.size);
  let [size, mostEdges] = [0, 0];
  for (let v = 0; v < graph.size; v++) {
    if (sides[v] !== side) continue;
    places[v] = size++;
    mostEdges += graph.pointers[v + 1] - graph.pointers[v];
  }
  const [pointers, neighbours, weights, ownNames] = [size + 1, mostEdges, size, size].map((n) => new Int32Array(n));
  for (let v = 0, next = 0; v < graph.size; v++) {
    if (sides[v] !== side) continue;
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      if (sides[graph.neighbours[p]] === side) neighbours[next++] = places[graph.neighbours[p]];
    }
    pointers[places[v] + 1] = next;
    weights[places[v]] = graph.weights[v];
    ownNames[places[v]] = names[v];
  }
  return [{ size, pointers, neighbours, weights }, ownNames];
}
