/** Amestoy, Davis and Duff's approximate minimum degree. Dense rows go last. */
import { countUp, floor, type Int, larger, smaller, sum } from "../int.ts";
import { Buckets } from "./buckets.ts";
import type { Graph } from "./graph.ts";

/** List entries to visit between two pauses. */
const STEP_WORK = 1 << 17;
/** The marks start afresh before they could overflow. */
const LAST_STAMP = 1 << 30;

/** All vertices of a stage go before any of the next. */
export function startOrdering(graph: Graph, stages: Int32Array): QuotientGraph {
  return new QuotientGraph(graph, stages);
}

/** Returns the flops that the factorisation is now sure to need, or −1 once all vertices are ordered. */
export function orderSome(quotient: QuotientGraph): number {
  return quotient.eliminateSome() ? quotient.leastFlops : -1;
}

/** The vertices in the order of their elimination, if that is complete. */
export function endOrdering(quotient: QuotientGraph): Int32Array {
  return quotient.order;
}

/**
 * The graph during elimination. An eliminated vertex becomes an element, which stands for the clique of its neighbours.
 * A variable's list holds its elements and then its variables; an element's list holds its variables.
 */
export class QuotientGraph {
  /** The flops so far, and those of the largest clique that is left. */
  leastFlops: number = 0;
  readonly order: Int32Array;
  private flops: number = 0;
  private lists: Int32Array;
  private used: Int;
  private readonly starts: Int32Array;
  private readonly lengths: Int32Array;
  private readonly elementCounts: Int32Array;
  /** Of a variable: its rows, negated while it is in the pivot's list. 0 once it is merged or eliminated. */
  private readonly weights: Int32Array;
  /** Of a variable: a bound on the weight of its neighbours. Of an element: the weight of its variables. */
  private readonly degrees: Int32Array;
  /** Of an element: 0 once absorbed, and `stamp` plus its weight outside the pivot's list once measured. */
  private readonly marks: Int32Array;
  private stamp: Int = 2;
  private largestElement: Int = 0;
  private remaining: Int = 0;
  private readonly queue: Buckets;
  private readonly stages: Int32Array;
  private stage: Int = -1;
  private lastStage: Int = 0;
  private readonly hashHeads: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly hashes: Int32Array;
  /** The vertices merged into a variable form a ring with it. */
  private readonly ring: Int32Array;
  private placed: Int = 0;

  constructor(graph: Graph, stages: Int32Array) {
    const size = graph.size;
    this.lists = new Int32Array(floor(1.3 * graph.neighbours.length) + 2 * size + 1);
    this.used = graph.neighbours.length;
    this.starts = graph.pointers.slice(0, size);
    this.lengths = new Int32Array(size);
    this.elementCounts = new Int32Array(size);
    this.weights = graph.weights.slice();
    this.degrees = new Int32Array(size);
    this.marks = new Int32Array(size).fill(1);
    this.stages = stages.slice();
    this.hashHeads = new Int32Array(size).fill(-1);
    this.hashNext = new Int32Array(size);
    this.hashes = new Int32Array(size);
    this.ring = countUp(size);
    this.order = new Int32Array(size);
    this.queue = new Buckets(size, sum(graph.weights));
    this.lists.set(graph.neighbours);
    const denseLength = larger(40, floor(Math.sqrt(size) * 10));
    for (let v = size - 1, last = size; v >= 0; v--) {
      const length = graph.pointers[v + 1] - graph.pointers[v];
      this.lastStage = larger(this.lastStage, stages[v]);
      if (length > denseLength) {
        this.order[--last] = v;
        this.weights[v] = 0;
      } else this.lengths[v] = length;
    }
    this.remaining = sum(this.weights);
    for (let v = 0; v < size; v++) this.degrees[v] = this.weightOfList(v);
  }

  /** Returns whether there may be more. */
  eliminateSome(): boolean {
    for (let work = 0; work < STEP_WORK; ) {
      const pivot = this.queue.pop();
      if (pivot < 0) return this.openNextStage();
      this.eliminate(pivot);
      work += 16 * this.lengths[pivot] + 1;
    }
    return true;
  }

  private openNextStage(): boolean {
    this.stage++;
    for (let v = 0; v < this.stages.length; v++) {
      if (this.stages[v] === this.stage && this.weights[v] > 0) this.queue.insert(v, this.degrees[v]);
    }
    return this.stage <= this.lastStage;
  }

  private weightOfList(v: Int): Int {
    const lists = this.lists;
    const weights = this.weights;
    let total = 0;
    for (let p = this.starts[v], end = p + this.lengths[v]; p < end; p++) total += weights[lists[p]];
    return total;
  }

  private eliminate(pivot: Int): void {
    const before = this.remaining;
    this.place(pivot);
    this.formElement(pivot);
    const lists = this.lists;
    const from = this.starts[pivot];
    const to = from + this.lengths[pivot];
    for (let p = from; p < to; p++) this.measureElements(lists[p]);
    for (let p = from; p < to; p++) this.prune(lists[p], pivot);
    this.largestElement = larger(this.largestElement, this.degrees[pivot]);
    this.stamp += this.largestElement + 1;
    for (let p = from; p < to; p++) this.mergeTwins(lists[p]);
    this.requeue(pivot);

    if (this.stamp > LAST_STAMP) this.resetMarks();

    const below = denseFlops(this.degrees[pivot]);
    this.flops += denseFlops(this.degrees[pivot] + before - this.remaining) - below;
    this.leastFlops = Math.max(this.leastFlops, this.flops + below);
  }

  private resetMarks(): void {
    for (let v = 0; v < this.marks.length; v++) this.marks[v] = smaller(this.marks[v], 1);
    this.stamp = 2;
  }

  private place(v: Int): void {
    let member = v;
    do {
      this.order[this.placed++] = member;
      member = this.ring[member];
    } while (member !== v);
    this.remaining -= larger(this.weights[v], -this.weights[v]);
    this.weights[v] = 0;
  }

  /** The pivot's new list is the union of its variables and those of its elements, which it absorbs. */
  private formElement(pivot: Int): void {
    if (this.used + smaller(this.remaining, this.starts.length) > this.lists.length) this.compact();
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

  private collect(from: Int, to: Int): Int {
    const lists = this.lists;
    const weights = this.weights;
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
    const lists = this.lists;
    const starts = this.starts;
    const lengths = this.lengths;
    this.lists = new Int32Array(floor(1.5 * sum(lengths)) + 2 * starts.length + 1);
    this.used = 0;
    for (let v = 0; v < starts.length; v++) {
      const from = starts[v];
      starts[v] = this.used;
      for (let p = from; p < from + lengths[v]; p++) this.lists[this.used++] = lists[p];
    }
  }

  /** After this has run on all of the pivot's list, marks[e] − stamp is the weight of element e outside it. */
  private measureElements(v: Int): void {
    const lists = this.lists;
    const marks = this.marks;
    const stamp = this.stamp;
    const weight = -this.weights[v];
    for (let p = this.starts[v], end = p + this.elementCounts[v]; p < end; p++) {
      const element = lists[p];
      if (marks[element] >= stamp) marks[element] -= weight;
      else if (marks[element] !== 0) marks[element] = this.degrees[element] + stamp - weight;
    }
  }

  /** Drops from v's list what the new element covers, adds that element, and bounds v's degree outside it. */
  private prune(v: Int, pivot: Int): void {
    const lists = this.lists;
    const marks = this.marks;
    const weights = this.weights;
    const stamp = this.stamp;
    const start = this.starts[v];
    const variablesFrom = start + this.elementCounts[v];
    let kept = start;
    let degree = 0;
    let hash = 0;
    for (let p = start; p < variablesFrom; p++) {
      const element = lists[p];
      if (marks[element] > stamp) {
        degree = smaller(degree + marks[element] - stamp, LAST_STAMP);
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
    this.degrees[v] = smaller(this.degrees[v], degree);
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
  private mergeTwins(v: Int): void {
    const weights = this.weights;
    const hashNext = this.hashNext;
    const ring = this.ring;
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

  private markList(v: Int): void {
    for (let p = this.starts[v] + 1, end = p + this.lengths[v] - 1; p < end; p++)
      this.marks[this.lists[p]] = this.stamp;
  }

  private hasMarkedList(v: Int, marked: Int): boolean {
    const lengths = this.lengths;
    const elementCounts = this.elementCounts;
    const stages = this.stages;
    if (lengths[v] !== lengths[marked] || elementCounts[v] !== elementCounts[marked]) return false;
    for (let p = this.starts[v] + 1, end = p + lengths[v] - 1; p < end; p++) {
      if (this.marks[this.lists[p]] !== this.stamp) return false;
    }
    return stages[v] === stages[marked];
  }

  private requeue(pivot: Int): void {
    const lists = this.lists;
    const weights = this.weights;
    const degrees = this.degrees;
    const start = this.starts[pivot];
    let kept = start;
    for (let p = start, end = start + this.lengths[pivot]; p < end; p++) {
      const v = lists[p];
      const weight = -weights[v];
      if (weight === 0) continue;
      weights[v] = weight;
      const clique = degrees[pivot] - weight;
      const degree = smaller(degrees[v] + clique, this.remaining - weight);
      degrees[v] = degree;
      if (this.stages[v] === this.stage) this.queue.insert(v, smaller(degree, fillKey(degree, clique, weight)));
      lists[kept++] = v;
    }
    this.lengths[pivot] = kept - start;
    this.used = kept;
  }
}

/** Rothberg and Eisenstat's approximate mean fill, as the degree that would cause it: the newest clique is filled already. */
function fillKey(degree: number, clique: number, weight: number): Int {
  return floor(Math.sqrt(Math.max(0, degree * degree - clique * clique) / weight) + 0.5);
}

function denseFlops(order: number): number {
  return (order * order * order) / 3;
}
