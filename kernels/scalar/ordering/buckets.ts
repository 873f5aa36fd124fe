import type { Int } from "../int.ts";

/** A priority queue of vertices with small whole keys. Of equal keys, the last one in comes out first. */
export class Buckets {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** −1 for a vertex that is not in the queue. */
  private readonly keys: Int32Array;
  private least: Int = 0;
  private count: Int = 0;

  constructor(vertices: Int, largestKey: Int) {
    this.heads = new Int32Array(largestKey + 1).fill(-1);
    this.next = new Int32Array(vertices);
    this.previous = new Int32Array(vertices);
    this.keys = new Int32Array(vertices).fill(-1);
  }

  insert(vertex: Int, key: Int): void {
    const head = this.heads[key];
    this.keys[vertex] = key;
    this.next[vertex] = head;
    this.previous[vertex] = -1;
    if (head >= 0) this.previous[head] = vertex;
    this.heads[key] = vertex;
    if (key < this.least || this.count === 0) this.least = key;
    this.count++;
  }

  /** Does nothing if the vertex is not in the queue. */
  remove(vertex: Int): void {
    const key = this.keys[vertex];
    if (key < 0) return;
    const after = this.next[vertex];
    const before = this.previous[vertex];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.heads[key] = after;
    this.keys[vertex] = -1;
    this.count--;
  }

  /** Takes out a vertex of the least key, or returns −1. */
  pop(): Int {
    if (this.count === 0) return -1;
    while (this.heads[this.least] < 0) this.least++;
    const vertex = this.heads[this.least];
    this.remove(vertex);
    return vertex;
  }
}
