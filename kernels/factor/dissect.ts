import type { Steps } from "../../runtime/steps.ts";
import { compiled } from "../precompiled.ts";
import { countUp } from "../scalar/int.ts";
import type { WeightedGraph } from "../scalar/ordering/coarsen.ts";
import type { Graph } from "../scalar/ordering/graph.ts";
import { SEPARATOR } from "../scalar/ordering/refine.ts";
import { coarsened, isCoarser, type Part, refined } from "../scalar/ordering/separate.ts";

/** Minimum degree orders a part of this many vertices as well as further cuts would. */
const SMALLEST_PART = 200;
const DEEPEST = 9;
/** A graph with no more edges is separated without a pause. */
const EDGES_AT_ONCE = 1e6;

/**
 * Nested dissection. Returns a stage for each vertex: 0 inside the smallest parts, and higher for each separator than
 * for all that it separates.
 */
export function* dissect(graph: Graph): Steps<Int32Array> {
  const stages = new Int32Array(graph.size);
  const random = Int32Array.of(0x243f6a88, 0x13198a2e, 0x03707344, 1);
  function* cut(part: Part, stage: number): Steps<void> {
    if (part.size <= SMALLEST_PART || stage === 0) return;
    const sides = compiled.betterOfLevels(part, yield* separate({ ...part, edgeWeights: new Int32Array() }, random));
    for (let v = sides.indexOf(SEPARATOR); v >= 0; v = sides.indexOf(SEPARATOR, v + 1)) stages[part.names[v]] = stage;
    for (const side of [0, 1]) yield* cut(compiled.partOf(part, sides, side), stage - 1);
  }
  yield* cut({ ...graph, names: countUp(graph.size) }, DEEPEST);
  return stages;
}

function* separate(graph: WeightedGraph, random: Int32Array): Steps<Int32Array> {
  yield;
  const coarse = graph.pointers[graph.size] > EDGES_AT_ONCE && coarsened(graph, random);
  if (!coarse || !isCoarser(graph, coarse)) return compiled.separate(graph, random);
  return refined(graph, coarse, yield* separate(coarse, random));
}
