import { type Block, column, transpose, zeros } from "../../../kernels/block.ts";
import { ascending, type Eigenpair, errorBounds, ROUNDING, roundingOf } from "../../numerics/eigenpairs.ts";
import { InertiaCounts } from "../../numerics/inertia/counts.ts";
import { LEAST_STEP, type ShiftedPencil } from "../../numerics/inertia/shifted-pencil.ts";
import type { Run } from "../../numerics/run.ts";
import type { Interval } from "../../problem/types.ts";

/** The stretch between two neighbouring counts, and the pairs that it still owes. */
export interface Gap {
  readonly from: number;
  readonly to: number;
  readonly missing: number;
}

/** The pairs that are found, beside the counts that say how many there are. */
export class Ledger {
  readonly counts: InertiaCounts;
  /** Ascending. */
  pairs: Eigenpair[] = [];
  /** Eight Gaussian sums of their vectors. */
  readonly sketch: Block;
  private readonly run: Run;
  private bounds: number[] = [];

  constructor(run: Run, shifted: ShiftedPencil) {
    this.run = run;
    this.counts = new InertiaCounts(run, shifted);
    this.sketch = run.algebra.allocate(run.pencil.size, 8);
  }

  /** Takes the pair of each column that has one, and returns those. */
  async add(vectors: Block, byColumn: readonly (Eigenpair | undefined)[]): Promise<Eigenpair[]> {
    const { algebra, random } = this.run;
    const pairs = byColumn.filter((pair) => pair !== undefined);
    this.replace([], pairs);
    const weights = zeros(this.sketch.columns, vectors.columns);
    for (const [j, pair] of byColumn.entries()) if (pair) random.fillGaussian(column(weights, j));
    if (pairs.length > 0) await algebra.multiplyAdd(1, vectors, transpose(weights), 1, this.sketch);
    return pairs;
  }

  replace(old: readonly Eigenpair[], pairs: readonly Eigenpair[]): void {
    const gone = new Set(old);
    this.pairs = ascending([...this.pairs.filter((pair) => !gone.has(pair)), ...pairs]);
    this.bounds = errorBounds(this.pairs);
  }

  /** A count this near pair i may have it on the wrong side: inertia is exact only for a slightly different matrix. */
  uncertainty(i: number): number {
    return (
      4 * this.bounds[i] + 16 * this.counts.shifted.coarseness * roundingOf(this.run, this.pairs[i]) + LEAST_STEP / 2
    );
  }

  /** The rounding to expect of an eigenvalue near here. */
  roundingNear(value: number): number {
    const next = this.foundBelow(value);
    const distance = ({ value: other }: Eigenpair): number => Math.abs(other - value);
    const [nearest] = this.pairs.slice(Math.max(0, next - 1), next + 1).sort((a, b) => distance(a) - distance(b));
    const known =
      nearest && Math.abs(nearest.value) <= 4 * Math.abs(value) + 1e-3 * nearest.magnitude ? nearest.magnitude : 0;
    return ROUNDING * Math.max(known, Math.abs(value) + this.counts.shifted.scales.smallest);
  }

  foundBelow(value: number): number {
    let [low, high] = [0, this.pairs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.pairs[middle].value < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  foundIn([from, to]: Interval): Eigenpair[] {
    return this.pairs.slice(this.foundBelow(from), this.foundBelow(to));
  }

  /** The gaps that overlap the interval and whose counts are not met. A count too near a pair is left out. */
  openGaps([a, b]: Interval): Gap[] {
    const points = this.counts.points.filter(({ at }) => this.tooNear(at) === undefined);
    const gaps = points.slice(1).map(({ at: to, below }, i): Gap => {
      const from = points[i].at;
      return { from, to, missing: below - points[i].below - (this.foundBelow(to) - this.foundBelow(from)) };
    });
    return gaps.filter(({ from, to, missing }) => missing !== 0 && from < b && a < to);
  }

  /** Counts at both ends, each moved outwards (1) or inwards (−1) until it is clear of the pairs. Returns those ends. */
  async countAround(interval: Interval, outwards = 1): Promise<Interval> {
    const [from, to] = interval.map((end, index) => {
      const side = (2 * index - 1) * outwards;
      let at = end;
      for (let i = this.tooNear(at); i !== undefined; i = this.tooNear(at))
        at = this.pairs[i].value + 2 * side * this.uncertainty(i);
      return at;
    });
    if (from < to) await this.counts.between([from, to]);
    return [from, to];
  }

  private tooNear(at: number): number | undefined {
    const next = this.foundBelow(at);
    return [next - 1, next].find((i) => this.pairs[i] && Math.abs(this.pairs[i].value - at) <= this.uncertainty(i));
  }
}
