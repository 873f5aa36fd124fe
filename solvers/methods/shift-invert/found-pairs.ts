import { type Block, column, transpose, zeros } from "../../../kernels/block.ts";
import type { InertiaCounts } from "../../certify/counts.ts";
import { ascending, type Eigenpair } from "../../certify/eigenpairs.ts";
import { errorBounds, isZero, RESOLVED, zeroGap } from "../../certify/error-model.ts";
import type { Context } from "../../numerics/context.ts";
import type { Interval } from "../../problem/types.ts";

/** The stretch between two neighbouring counts, and how many of its pairs are not yet found. */
export interface Subinterval {
  readonly from: number;
  readonly to: number;
  readonly missing: number;
}

/** The pairs that are found, beside the counts that say how many there are. */
export class FoundPairs {
  readonly counts: InertiaCounts;
  /** Ascending, with the error bound of each. */
  pairs: Eigenpair[] = [];
  bounds: number[] = [];
  /** Eight Gaussian sums of their vectors. A vector that is orthogonal to these is, very likely, orthogonal to all. */
  readonly sketch: Block;
  private readonly context: Context;

  constructor(context: Context, counts: InertiaCounts) {
    this.context = context;
    this.counts = counts;
    this.sketch = context.algebra.allocate(context.pencil.size, 8);
  }

  /** Takes the pair of each column that has one, and returns those. */
  async add(vectors: Block, byColumn: readonly (Eigenpair | undefined)[]): Promise<Eigenpair[]> {
    const { algebra, random } = this.context;
    const pairs = byColumn.filter((pair) => pair !== undefined);
    this.set([...this.pairs, ...pairs]);
    const weights = zeros(this.sketch.columns, vectors.columns);
    for (const [j, pair] of byColumn.entries()) if (pair) random.fillGaussian(column(weights, j));
    if (pairs.length > 0) await algebra.multiplyAdd(1, vectors, transpose(weights), 1, this.sketch);
    return pairs;
  }

  set(pairs: readonly Eigenpair[]): void {
    this.pairs = ascending(pairs);
    this.bounds = errorBounds(this.pairs);
  }

  within([from, to]: Interval): Eigenpair[] {
    return this.pairs.slice(this.below(from), this.below(to));
  }

  /** The subintervals that overlap the interval and whose counts are not met. */
  unfinished([a, b]: Interval): Subinterval[] {
    const points = this.counts.points.filter(({ at }) => this.reaching(at) === undefined);
    const all = points.slice(1).map(({ at: to, below }, i): Subinterval => {
      const from = points[i].at;
      return { from, to, missing: below - points[i].below - (this.below(to) - this.below(from)) };
    });
    return all.filter(({ from, to, missing }) => missing !== 0 && from < b && a < to);
  }

  missingIn(interval: Interval): number {
    return this.unfinished(interval).reduce((sum, { missing }) => sum + missing, 0);
  }

  /** Counts at both ends, each moved outwards (1) or inwards (−1) until no pair's bound reaches it. Returns those ends. */
  async countAround([a, b]: Interval, outwards = 1): Promise<Interval> {
    return a < b ? [await this.countBeyond(a, -outwards), await this.countBeyond(b, outwards)] : [a, b];
  }

  /** A radius about zero in which counts show that no eigenvalue but a zero is missing. It is what the found zeros need, or 0. */
  async clearZeros(): Promise<number> {
    const rounding = this.pairs.reduce((most, pair) => (isZero(pair) ? Math.max(most, pair.rounding) : most), 0);
    for (const side of rounding > 0 ? [-1, 1] : []) {
      const between = (near: number, far: number): Interval => (side > 0 ? [near, far] : [far, near]);
      const [near, far] = [side * RESOLVED * rounding, side * zeroGap(rounding)];
      if (this.missingIn(between(near, far)) === 0) continue;
      const gap = between(await this.countBeyond(near, side), await this.countBeyond(far, side));
      if (gap[0] < gap[1] && this.missingIn(gap) !== 0) return 0;
    }
    return zeroGap(rounding);
  }

  /** Each step passes a pair, so it ends. */
  private async countBeyond(start: number, side: number): Promise<number> {
    let at = start;
    do {
      for (let i = this.reaching(at); i !== undefined; i = this.reaching(at))
        at = this.pairs[i].value + 2 * side * this.bounds[i];
      ({ at } = await this.counts.near(at, side));
    } while (this.reaching(at) !== undefined);
    return at;
  }

  private below(value: number): number {
    let [low, high] = [0, this.pairs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.pairs[middle].value < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * A pair whose bound reaches this place, so that a count there may have it on the other side.
   * Only the neighbours need a look: pairs whose errors overlap share them, and an exact count is clear of all rounding.
   */
  private reaching(at: number): number | undefined {
    const next = this.below(at);
    return [next - 1, next].find((i) => this.pairs[i] && Math.abs(this.pairs[i].value - at) <= this.bounds[i]);
  }
}
