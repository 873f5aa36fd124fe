import type { Steps } from "../../matrix/steps.ts";
import { Buckets } from "./buckets.ts";
import type { Graph } from "./graph.ts";

/** List entries to visit between two pauses. */
const STEP_WORK = 1 << 18;

export interface MinimumDegreeOptions {
  /** For each vertex. All of a stage go before any of the next. */
  readonly stages?: Int32Array;
  /** Give up once the factorisation is sure to need more. */
  readonly mostFlops?: number;
}

/** The vertices in an order of elimination, by Amestoy, Davis and Duff's approximate minimum degree. Dense rows go last. */
export function* minimumDegree(graph: Graph, options: MinimumDegreeOptions = {}): Steps<Int32Array | undefined> {
  const { stages = new Int32Array(graph.size), mostFlops = Number.POSITIVE_INFINITY } = options;
  const quotient = new QuotientGraph(graph, stages);
  const lastStage = stages.reduce((last, stage) => Math.max(last, stage), 0);
  for (let stage = 0; stage <= lastStage; stage++) {
    quotient.open(stage);
    while (quotient.eliminateSome()) {
      if (quotient.leastFlops > mostFlops) return undefined;
      yield;
    }
  }
  return quotient.finish();
}

/**
 * The graph during elimination. An eliminated vertex becomes an element, which stands for the clique of its neighbours.
 * A variable's list holds its elements and then its variables; an element's list holds its variables.
 */
class QuotientGraph {
  /** The flops so far, and those of the largest clique that is left. */
  leastFlops = 0;
  private flops = 0;
  private lists: Int32Array;
  private used: number;
  private readonly starts: Int32Array;
  private readonly lengths: Int32Array;
  private readonly elementCounts: Int32Array;
  /** Of a variable: its rows, negated while it is in the pivot's list. 0 once it is merged or eliminated. */
  private readonly weights: Int32Array;
  /** Of a variable: a bound on the weight of its neighbours. Of an element: the weight of its variables. */
  private readonly degrees: Int32Array;
  /** Of an element: 0 once absorbed, and `stamp` plus its weight outside the pivot's list once measured. */
  private readonly marks: Float64Array;
  private stamp = 2;
  private largestElement = 0;
  private remaining: number;
  private readonly queue: Buckets;
  private readonly stages: Int32Array;
  private stage = 0;
  private readonly hashHeads: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly hashes: Int32Array;
  /** The vertices merged into a variable form a ring with it. */
  private readonly ring: Int32Array;
  private readonly order: Int32Array;
  private placed = 0;
  private readonly dense: number[] = [];

  constructor({ size, pointers, neighbours, weights }: Graph, stages: Int32Array) {
    this.lists = new Int32Array(Math.ceil(1.3 * neighbours.length) + 2 * size);
    this.lists.set(neighbours);
    this.used = neighbours.length;
    this.starts = pointers.slice(0, size);
    this.lengths = new Int32Array(size);
    this.elementCounts = new Int32Array(size);
    this.weights = weights.slice();
    this.degrees = new Int32Array(size);
    this.marks = new Float64Array(size).fill(1);
    this.stages = stages;
    this.hashHeads = new Int32Array(size).fill(-1);
    this.hashNext = new Int32Array(size);
    this.hashes = new Int32Array(size);
    this.ring = new Int32Array(size);
    this.order = new Int32Array(size);
    this.remaining = 0;
    const denseLength = Math.max(40, 10 * Math.sqrt(size));
    for (let v = 0; v < size; v++) {
      this.ring[v] = v;
      this.lengths[v] = pointers[v + 1] - pointers[v];
      if (this.lengths[v] > denseLength) {
        this.dense.push(v);
        this.weights[v] = this.lengths[v] = 0;
      }
      this.remaining += this.weights[v];
    }
    for (let v = 0; v < size; v++) this.degrees[v] = this.weightOfList(v);
    this.queue = new Buckets(size, this.remaining);
  }

  open(stage: number): void {
    this.stage = stage;
    for (let v = 0; v < this.stages.length; v++) {
      if (this.stages[v] === stage && this.weights[v] > 0) this.queue.insert(v, this.degrees[v]);
    }
  }

  /** Returns whether the stage may have more. */
  eliminateSome(): boolean {
    for (let work = 0; work < STEP_WORK; ) {
      const pivot = this.queue.pop();
      if (pivot < 0) return false;
      this.eliminate(pivot);
      work += 16 * this.lengths[pivot] + 1;
    }
    return true;
  }

  finish(): Int32Array {
    this.order.set(this.dense, this.placed);
    return this.order;
  }

  private weightOfList(v: number): number {
    const { lists, weights } = this;
    let total = 0;
    for (let p = this.starts[v], end = p + this.lengths[v]; p < end; p++) total += weights[lists[p]];
    return total;
  }

  private eliminate(pivot: number): void {
    const before = this.remaining;
    this.place(pivot);
    this.formElement(pivot);
    const { lists } = this;
    const from = this.starts[pivot];
    const to = from + this.lengths[pivot];
    for (let p = from; p < to; p++) this.measureElements(lists[p]);
    for (let p = from; p < to; p++) this.prune(lists[p], pivot);
    this.largestElement = Math.max(this.largestElement, this.degrees[pivot]);
    this.stamp += this.largestElement + 1;
    for (let p = from; p < to; p++) this.mergeTwins(lists[p]);
    this.requeue(pivot);

    const below = this.degrees[pivot];
    this.flops += ((below + before - this.remaining) ** 3 - below ** 3) / 3;
    this.leastFlops = Math.max(this.leastFlops, this.flops + below ** 3 / 3);
  }

  private place(v: number): void {
    let member = v;
    do {
      this.order[this.placed++] = member;
      member = this.ring[member];
    } while (member !== v);
    this.remaining -= Math.abs(this.weights[v]);
    this.weights[v] = 0;
  }

  /** The pivot's new list is the union of its variables and those of its elements, which it absorbs. */
  private formElement(pivot: number): void {
    if (this.used + Math.min(this.remaining, this.starts.length) > this.lists.length) this.compact();
    const first = this.used;
    const variablesFrom = this.starts[pivot] + this.elementCounts[pivot];
    let weight = 0;
    for (let p = this.starts[pivot]; p < variablesFrom; p++) {
      const element = this.lists[p];
      weight += this.collect(this.starts[element], this.starts[element] + this.lengths[element]);
      this.marks[element] = this.lengths[element] = 0;
    }
    weight += this.collect(variablesFrom, this.starts[pivot] + this.lengths[pivot]);
    this.starts[pivot] = first;
    this.lengths[pivot] = this.used - first;
    this.degrees[pivot] = weight;
  }

  private collect(from: number, to: number): number {
    const { lists, weights } = this;
    let total = 0;
    for (let p = from; p < to; p++) {
      const v = lists[p];
      if (weights[v] <= 0) continue;
      total += weights[v];
      weights[v] = -weights[v];
      lists[this.used++] = v;
      this.queue.remove(v);
    }
    return total;
  }

  private compact(): void {
    const { lists, starts, lengths } = this;
    const live = lengths.reduce((sum, length) => sum + length, 0);
    this.lists = new Int32Array(Math.ceil(1.5 * live) + 2 * starts.length);
    this.used = 0;
    for (let v = 0; v < starts.length; v++) {
      const from = starts[v];
      starts[v] = this.used;
      for (let p = from; p < from + lengths[v]; p++) this.lists[this.used++] = lists[p];
    }
  }

  /** After this has run on all of the pivot's list, marks[e] − stamp is the weight of element e outside it. */
  private measureElements(v: number): void {
    const { lists, marks, stamp } = this;
    const weight = -this.weights[v];
    for (let p = this.starts[v], end = p + this.elementCounts[v]; p < end; p++) {
      const element = lists[p];
      if (marks[element] >= stamp) marks[element] -= weight;
      else if (marks[element] !== 0) marks[element] = this.degrees[element] + stamp - weight;
    }
  }

  /** Drops from v's list what the new element covers, adds that element, and bounds v's degree outside it. */
  private prune(v: number, pivot: number): void {
    const { lists, marks, weights, stamp } = this;
    const start = this.starts[v];
    const variablesFrom = start + this.elementCounts[v];
    let kept = start;
    let degree = 0;
    let hash = 0;
    for (let p = start; p < variablesFrom; p++) {
      const element = lists[p];
      if (marks[element] > stamp) {
        degree += marks[element] - stamp;
        hash = (hash + element) & 0x3fffffff;
        lists[kept++] = element;
      } else marks[element] = this.lengths[element] = 0;
    }
    const elementsEnd = kept;
    for (let p = variablesFrom, end = start + this.lengths[v]; p < end; p++) {
      const other = lists[p];
      if (weights[other] <= 0) continue;
      degree += weights[other];
      hash = (hash + other) & 0x3fffffff;
      lists[kept++] = other;
    }
    // With no neighbour outside the new element, v costs no further fill.
    if (degree === 0 && this.stages[v] === this.stage) {
      this.degrees[pivot] += weights[v];
      this.lengths[v] = 0;
      this.place(v);
      return;
    }
    this.degrees[v] = Math.min(this.degrees[v], degree);
    // The list has lost the pivot or an element of it, so there is room.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = lists[start];
    lists[start] = pivot;
    this.elementCounts[v] = elementsEnd - start + 1;
    this.lengths[v] = kept - start + 1;
    const bucket = hash % this.hashes.length;
    this.hashes[v] = bucket;
    this.hashNext[v] = this.hashHeads[bucket];
    this.hashHeads[bucket] = v;
  }

  /** Merges the variables with equal lists among those that share v's hash. */
  private mergeTwins(v: number): void {
    const { weights, hashNext, ring } = this;
    if (weights[v] === 0) return;
    const head = this.hashHeads[this.hashes[v]];
    this.hashHeads[this.hashes[v]] = -1;
    for (let first = head; first >= 0 && hashNext[first] >= 0; first = hashNext[first]) {
      if (weights[first] === 0) continue;
      this.markList(first);
      for (let second = hashNext[first]; second >= 0; second = hashNext[second]) {
        if (weights[second] === 0 || !this.hasMarkedList(second, first)) continue;
        weights[first] += weights[second];
        weights[second] = this.lengths[second] = 0;
        const after = ring[first];
        ring[first] = ring[second];
        ring[second] = after;
      }
      this.stamp++;
    }
  }

  private markList(v: number): void {
    for (let p = this.starts[v] + 1, end = p + this.lengths[v] - 1; p < end; p++)
      this.marks[this.lists[p]] = this.stamp;
  }

  private hasMarkedList(v: number, marked: number): boolean {
    const { lengths, elementCounts, stages } = this;
    if (lengths[v] !== lengths[marked] || elementCounts[v] !== elementCounts[marked]) return false;
    for (let p = this.starts[v] + 1, end = p + lengths[v] - 1; p < end; p++) {
      if (this.marks[this.lists[p]] !== this.stamp) return false;
    }
    return stages[v] === stages[marked];
  }

  private requeue(pivot: number): void {
    const { lists, weights, degrees } = this;
    const start = this.starts[pivot];
    let kept = start;
    for (let p = start, end = start + this.lengths[pivot]; p < end; p++) {
      const v = lists[p];
      const weight = -weights[v];
      if (weight === 0) continue;
      weights[v] = weight;
      const clique = degrees[pivot] - weight;
      const degree = Math.min(degrees[v] + clique, this.remaining - weight);
      degrees[v] = degree;
      if (this.stages[v] === this.stage) this.queue.insert(v, Math.min(degree, fillKey(degree, clique, weight)));
      lists[kept++] = v;
    }
    this.lengths[pivot] = kept - start;
    this.used = kept;
  }
}

/** Rothberg and Eisenstat's approximate mean fill, as the degree that would cause it: the newest clique is filled already. */
function fillKey(degree: number, clique: number, weight: number): number {
  return Math.round(Math.sqrt(Math.max(0, degree * degree - clique * clique) / weight));
}
