import { Buckets } from "../buckets.ts";
import type { Graph } from "../graph.ts";

/** A vertex lies on side 0, on side 1, or in the separator between them. */
export const SEPARATOR = 2;

/** The largest part of the whole weight that one side may take. */
const LARGEST_SIDE = 0.62;
const MOST_PASSES = 10;

/** Improves a vertex separator in place, by Fiduccia–Mattheyses passes that each move it towards one side. */
export class SeparatorRefiner {
  /** Of the two sides and the separator. */
  private readonly totals = new Int32Array(3);
  private readonly graph: Graph;
  private readonly sides: Uint8Array;
  /** For a separator vertex: the weight that its move would pull into the separator. */
  private readonly pulled: Int32Array;
  private readonly queue: Buckets;
  private readonly heaviest: number;
  private readonly total: number;
  private members: number[] = [];
  /** The vertices whose side has changed in this pass. A vertex that was pulled in is stored as ~v. */
  private readonly changes: number[] = [];

  constructor(graph: Graph, sides: Uint8Array) {
    let heaviest = 0;
    for (let v = 0; v < graph.size; v++) {
      this.totals[sides[v]] += graph.weights[v];
      heaviest = Math.max(heaviest, graph.weights[v]);
      if (sides[v] === SEPARATOR) this.members.push(v);
    }
    this.graph = graph;
    this.sides = sides;
    this.heaviest = heaviest;
    this.total = this.totals[0] + this.totals[1] + this.totals[2];
    this.pulled = new Int32Array(graph.size);
    this.queue = new Buckets(graph.size, this.total + heaviest);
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
  private cost(): number {
    const { totals, total } = this;
    const excess = Math.max(0, Math.max(totals[0], totals[1]) - LARGEST_SIDE * total);
    return (totals[SEPARATOR] + 1) * (1 + 0.5 * ((totals[0] - totals[1]) / total) ** 2) + excess;
  }

  private moveTowards(side: number): boolean {
    const { changes, queue, sides } = this;
    changes.length = 0;
    for (const v of this.members) this.enqueue(v, 1 - side);
    const patience = Math.min(3 * this.members.length, 400);
    let [best, bestLength] = [this.cost(), 0];
    for (let idle = 0, v = queue.pop(); v >= 0; v = queue.pop()) {
      if (idle++ > patience || this.totals[side] + this.graph.weights[v] > LARGEST_SIDE * this.total) continue;
      this.move(v, side);
      const cost = this.cost();
      if (cost >= best) continue;
      best = cost;
      bestLength = changes.length;
      idle = 0;
    }
    for (const change of changes.splice(bestLength).reverse()) {
      if (change >= 0) this.setSide(change, SEPARATOR);
      else this.setSide(~change, 1 - side);
    }
    const joined = changes.filter((change) => change < 0).map((change) => ~change);
    this.members = this.members.concat(joined).filter((v) => sides[v] === SEPARATOR);
    return bestLength > 0;
  }

  private enqueue(v: number, other: number): void {
    const { pointers, neighbours, weights } = this.graph;
    let pulled = 0;
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      if (this.sides[neighbours[p]] === other) pulled += weights[neighbours[p]];
    }
    this.pulled[v] = pulled;
    this.queue.insert(v, pulled - weights[v] + this.heaviest);
  }

  private move(v: number, side: number): void {
    const { pointers, neighbours } = this.graph;
    this.setSide(v, side);
    this.changes.push(v);
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      if (this.sides[neighbours[p]] === 1 - side) this.pullIn(neighbours[p], 1 - side);
    }
  }

  private pullIn(v: number, other: number): void {
    const { pointers, neighbours, weights } = this.graph;
    this.setSide(v, SEPARATOR);
    this.changes.push(~v);
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      const neighbour = neighbours[p];
      if (this.sides[neighbour] !== SEPARATOR) continue;
      this.pulled[neighbour] -= weights[v];
      this.queue.remove(neighbour);
      this.queue.insert(neighbour, this.pulled[neighbour] - weights[neighbour] + this.heaviest);
    }
    this.enqueue(v, other);
  }

  private setSide(v: number, side: number): void {
    this.totals[this.sides[v]] -= this.graph.weights[v];
    this.totals[side] += this.graph.weights[v];
    this.sides[v] = side;
  }
}
