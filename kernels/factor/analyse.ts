import type { Steps } from "../../matrix/steps.ts";
import type { Analysis } from "../types.ts";
import { dissect } from "./dissection/index.ts";
import { amalgamate, type FrontTree, frontEntries, frontFlops } from "./fronts.ts";
import { type MergedGraph, mergedGraph, type Pattern } from "./graph.ts";
import { minimumDegree } from "./minimum-degree.ts";
import { schedule } from "./schedule.ts";
import { type EliminationTree, eliminationTree, inverse } from "./tree.ts";

/** Nested dissection takes as long as this many flops of a few factorisations, for each edge. */
const DISSECTION_FLOPS_PER_EDGE = 3e4;
/** It seldom saves more than this factor of the flops. */
const MOST_DISSECTION_GAIN = 2.5;
/** Minimum degree goes on this far past the limit, so that a caller who raises the limit seldom pays for it twice. */
const PATIENCE = 10;

type Ordering = "minimum degree" | "nested dissection";

interface Candidate {
  readonly tree: EliminationTree;
  readonly fronts: FrontTree;
  readonly flops: number;
}

/** Finds the order and the fronts of an LDLᵀ factorisation from the pattern alone, so one analysis serves all shifts. */
export class Analyser {
  private readonly pattern: Pattern;
  private readonly threads: number;
  private readonly ordering: Ordering | undefined;
  private graph: MergedGraph | undefined;
  private best: Candidate | undefined;
  private analysis: Analysis | undefined;
  private isDissected = false;
  private givenUpAt = 0;

  /** By default it takes minimum degree, and tries nested dissection where the factorisation is dear enough to pay. */
  constructor(pattern: Pattern, threads: number, ordering?: Ordering) {
    this.pattern = pattern;
    this.threads = threads;
    this.ordering = ordering;
  }

  /** Undefined, and as early as it can tell, if a factorisation would take more flops. Work done before is kept. */
  *within(mostFlops = Number.POSITIVE_INFINITY): Steps<Analysis | undefined> {
    this.graph ??= yield* mergedGraph(this.pattern);
    const { graph, ordering } = this;
    if (!this.best) {
      if (MOST_DISSECTION_GAIN * mostFlops <= this.givenUpAt) return undefined;
      this.givenUpAt = PATIENCE * mostFlops;
      const order = yield* minimumDegree(graph, { mostFlops: this.givenUpAt });
      if (!order) return undefined;
      this.best = yield* candidateOf(graph, order);
    }
    const { flops } = this.best;
    const mayPay =
      flops > DISSECTION_FLOPS_PER_EDGE * graph.neighbours.length && flops < MOST_DISSECTION_GAIN * mostFlops;
    if (!this.isDissected && (ordering ? ordering === "nested dissection" : mayPay)) {
      this.isDissected = true;
      const order = yield* minimumDegree(graph, { stages: yield* dissect(graph) });
      const rival = order && (yield* candidateOf(graph, order));
      if (rival && (ordering || rival.flops < flops)) this.best = rival;
    }
    if (this.best.flops > mostFlops) return undefined;
    this.analysis ??= layOut(graph, this.best, this.threads);
    return this.analysis;
  }
}

function* candidateOf(graph: MergedGraph, order: Int32Array): Steps<Candidate> {
  const tree = eliminationTree(graph, order);
  yield;
  const fronts = amalgamate(graph, tree);
  return { tree, fronts, flops: sumOver(fronts, frontFlops) };
}

function sumOver({ columns, below }: FrontTree, measure: (columns: number, below: number) => number): number {
  return columns.reduce((sum, width, front) => sum + measure(width, below[front]), 0);
}

/** Numbers the fronts as the schedule has them, and the matrix's rows front by front. */
function layOut(graph: MergedGraph, { tree, fronts, flops }: Candidate, threads: number): Analysis {
  const { sequence, shares } = schedule(fronts, threads);
  const numbers = inverse(sequence);
  const parents = sequence.map((front) => (fronts.parents[front] < 0 ? -1 : numbers[fronts.parents[front]]));
  const frontOf = fronts.frontOf.map((front) => numbers[front]);
  const [firstColumns, rowPointers] = [fronts.columns, fronts.below].map((lengths) => {
    const sums = new Int32Array(sequence.length + 1);
    for (let front = 0; front < sequence.length; front++) sums[front + 1] = sums[front] + lengths[sequence[front]];
    return sums;
  });

  const free = firstColumns.slice();
  const firstPlaces = new Int32Array(graph.size);
  for (let i = 0; i < graph.size; i++) {
    const v = tree.order[i];
    firstPlaces[v] = free[frontOf[v]];
    free[frontOf[v]] += graph.weights[v];
  }
  const next = firstPlaces.slice();
  const order = inverse(graph.vertexOf.map((v) => next[v]++));
  const rows = listRows(graph, order, { parents, frontOf, rowPointers });
  const largestFront = fronts.columns.reduce((most, width, front) => Math.max(most, width + fronts.below[front]), 0);
  const sizes = { flops, entries: sumOver(fronts, frontEntries), largestFront };
  return { order, firstColumns, parents, rowPointers, rows, shares, ...sizes };
}

/** A row lies below every front on the paths from its earlier neighbours up to its own. Rows come out ascending. */
function listRows(
  { pointers, neighbours, weights, vertexOf }: MergedGraph,
  order: Int32Array,
  { parents, frontOf, rowPointers }: Record<"parents" | "frontOf" | "rowPointers", Int32Array>,
): Int32Array {
  const rows = new Int32Array(rowPointers[parents.length]);
  const next = rowPointers.slice();
  const visitors = new Int32Array(parents.length).fill(-1);
  const enter = (v: number, place: number): void => {
    const own = frontOf[v];
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      for (let front = frontOf[neighbours[p]]; front < own && visitors[front] !== v; front = parents[front]) {
        visitors[front] = v;
        for (let k = 0; k < weights[v]; k++) rows[next[front]++] = place + k;
      }
    }
  };
  for (let place = 0; place < order.length; place += weights[vertexOf[order[place]]])
    enter(vertexOf[order[place]], place);
  return rows;
}
