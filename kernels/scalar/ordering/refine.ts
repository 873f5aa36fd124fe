import { floor, type Int, larger, smaller, sum } from "../int.ts";
import { Buckets } from "./buckets.ts";
import type { Graph } from "./graph.ts";

/** A vertex lies on side 0, on side 1, or in the separator between them. */
export const SEPARATOR: Int = 2;

/** The largest part of the whole weight that one side may take. */
const LARGEST_SIDE = 0.62;
const MOST_PASSES = 10;

/** Improves a vertex separator in place, by Fiduccia–Mattheyses passes that each move it towards one side. */
export class SeparatorRefiner {
  /** Of the two sides and the separator. */
  private readonly totals: Int32Array = new Int32Array(3);
  private readonly graph: Graph;
  private readonly sides: Int32Array;
  /** For a separator vertex: the weight that its move would pull into the separator. */
  private readonly pulled: Int32Array;
  private readonly queue: Buckets;
  private readonly heaviest: Int;
  private readonly total: Int;
  private readonly largestSide: Int;
  private readonly members: Int[] = [];
  /** The vertices whose side has changed in this pass. A vertex that was pulled in is stored as ~v. */
  private readonly changes: Int[] = [];

  constructor(graph: Graph, sides: Int32Array) {
    const total = sum(graph.weights);
    let heaviest = 0;
    for (let v = 0; v < graph.size; v++) heaviest = larger(heaviest, graph.weights[v]);
    this.graph = graph;
    this.sides = sides;
    this.heaviest = heaviest;
    this.total = total;
    this.largestSide = floor(LARGEST_SIDE * total);
    this.pulled = new Int32Array(graph.size);
    this.queue = new Buckets(graph.size, total + heaviest);
    for (let v = 0; v < graph.size; v++) {
      this.totals[sides[v]] += graph.weights[v];
      if (sides[v] === SEPARATOR) this.members.push(v);
    }
  }

  /** Returns the cost of the separator that is left. */
  refine(): number {
    let side = this.totals[0] < this.totals[1] ? 0 : 1;
    for (let pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++, side = 1 - side) {
      failures = this.moveTowards(side) ? 0 : failures + 1;
    }
    return this.cost();
  }

  /** The separator's weight, a little more for uneven sides, and much more for a side that is too large. */
  cost(): number {
    const totals = this.totals;
    const excess = larger(0, larger(totals[0], totals[1]) - this.largestSide);
    const unevenness = ((totals[0] - totals[1]) as number) / this.total;
    return (0.5 * unevenness * unevenness + 1) * (totals[SEPARATOR] + 1) + excess;
  }

  private moveTowards(side: Int): boolean {
    const changes = this.changes;
    const members = this.members;
    changes.length = 0;
    for (let i = 0; i < members.length; i++) this.enqueue(members[i], 1 - side);
    const patience = smaller(3 * members.length, 400);
    let best = this.cost();
    let bestLength = 0;
    for (let idle = 0, v = this.queue.pop(); v >= 0; v = this.queue.pop()) {
      if (idle++ > patience || this.totals[side] + this.graph.weights[v] > this.largestSide) continue;
      this.move(v, side);
      const cost = this.cost();
      if (cost >= best) continue;
      best = cost;
      bestLength = changes.length;
      idle = 0;
    }
    for (let i = changes.length - 1; i >= bestLength; i--) {
      if (changes[i] >= 0) this.setSide(changes[i], SEPARATOR);
      else this.setSide(~changes[i], 1 - side);
    }
    for (let i = 0; i < bestLength; i++) if (changes[i] < 0) members.push(~changes[i]);
    let kept = 0;
    for (let i = 0; i < members.length; i++) if (this.sides[members[i]] === SEPARATOR) members[kept++] = members[i];
    members.length = kept;
    return bestLength > 0;
  }

  private enqueue(v: Int, other: Int): void {
    const graph = this.graph;
    let pulled = 0;
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      if (this.sides[graph.neighbours[p]] === other) pulled += graph.weights[graph.neighbours[p]];
    }
    this.pulled[v] = pulled;
    this.queue.insert(v, pulled - graph.weights[v] + this.heaviest);
  }

  private move(v: Int, side: Int): void {
    const graph = this.graph;
    this.setSide(v, side);
    this.changes.push(v);
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      if (this.sides[graph.neighbours[p]] === 1 - side) this.pullIn(graph.neighbours[p], 1 - side);
    }
  }

  private pullIn(v: Int, other: Int): void {
    const graph = this.graph;
    this.setSide(v, SEPARATOR);
    this.changes.push(~v);
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      const neighbour = graph.neighbours[p];
      if (this.sides[neighbour] !== SEPARATOR) continue;
      this.pulled[neighbour] -= graph.weights[v];
      this.queue.remove(neighbour);
      this.queue.insert(neighbour, this.pulled[neighbour] - graph.weights[neighbour] + this.heaviest);
    }
    this.enqueue(v, other);
  }

  private setSide(v: Int, side: Int): void {
    this.totals[this.sides[v]] -= this.graph.weights[v];
    this.totals[side] += this.graph.weights[v];
    this.sides[v] = side;
  }
}
