import { END_SLACK, GRADED } from "../../problem/defaults.ts";
import type { Interval } from "../../problem/types.ts";
import { magnitudesOf } from "../eigenpairs.ts";
import { gaussianBlock } from "../random-block.ts";
import type { Run } from "../run.ts";
import { LEAST_STEP, type ShiftedPencil } from "./shifted-pencil.ts";

const MOST_NUDGES = 8;

export interface CountPoint {
  readonly at: number;
  /** The negative pivots of K − at·M: the eigenvalues below, plus a constant if the mass is singular. */
  readonly below: number;
}

/** What inertia has shown so far. */
export class InertiaCounts {
  /** Ascending, from −∞ to ∞. */
  points: CountPoint[];
  readonly shifted: ShiftedPencil;
  private readonly run: Run;
  private hasEnds: boolean;

  constructor(run: Run, shifted: ShiftedPencil) {
    this.run = run;
    this.shifted = shifted;
    this.hasEnds = !run.pencil.root?.isSingular;
    this.points = [
      { at: Number.NEGATIVE_INFINITY, below: 0 },
      { at: Number.POSITIVE_INFINITY, below: run.pencil.size },
    ];
  }

  /** With a singular mass, the counts at ±∞ are known only after this. */
  async countEnds(): Promise<void> {
    if (this.hasEnds) return;
    this.hasEnds = true;
    for (const [side, end] of this.shifted.range.entries()) {
      const { negative } = await this.shifted.factorise(end, false);
      const index = side * (this.points.length - 1);
      this.points[index] = { at: this.points[index].at, below: negative };
    }
  }

  async below(at: number): Promise<number> {
    const [lower, upper] = this.shifted.range;
    if (at <= lower || at >= upper) await this.countEnds();
    const known = this.points.find((point) => point.at === at);
    if (known) return known.below;
    const { gap } = this.run.pencil;
    if (gap && gap.between[0] < at && at < gap.between[1]) return this.add(at, gap.below);
    if (lower < at && at < upper) return this.add(at, (await this.shifted.factorise(at, false)).negative);
    return this.add(at, this.points[at <= lower ? 0 : this.points.length - 1].below);
  }

  async between([from, to]: Interval): Promise<number> {
    return -(await this.below(from)) + (await this.below(to));
  }

  /** Keeps a factor at this shift, or beside it if that one is singular, and returns where. */
  async factoriseNear(shift: number, side = 1): Promise<number> {
    for (let nudges = 0, at = shift; ; nudges++) {
      const { negative, zero } = await this.shifted.factorise(at, true);
      if (zero === 0 || nudges === MOST_NUDGES) {
        this.add(at, negative);
        return at;
      }
      at += side * 10 ** nudges * Math.max(1e-9 * (Math.abs(at) + this.shifted.scales.smallest), LEAST_STEP);
    }
  }

  /**
   * An end of an interval, moved out by `slacks` times the slack of any eigenvalue near it, and by what long rows add to a
   * count's rounding. In a graded matrix that depends on the vectors, so a solve finds their magnitude. `ample` is a
   * distance that would do no harm.
   */
  async pastEnd(end: number, side: number, slacks: number, ample = 0): Promise<number> {
    const { scales, range, coarseness } = this.shifted;
    if (!Number.isFinite(end)) return end;
    const largest = Math.max(this.run.pencil.mass ? scales.largest : (await this.run.pencil.norms())[0], Math.abs(end));
    const marginFor = (magnitude: number): number =>
      (slacks + coarseness - 1) * END_SLACK * Math.min(largest, GRADED * magnitude) + LEAST_STEP;
    const widest = marginFor(largest);
    let margin = Math.min(widest, Math.max(ample, marginFor(Math.abs(end) + scales.smallest)));
    while (margin < widest && range[0] < end && end < range[1]) {
      const at = await this.factoriseNear(end + side * margin, side);
      const needed = marginFor(await this.magnitudeNearShift());
      if (needed <= 2 * margin) return at;
      margin = needed;
    }
    return end + side * margin;
  }

  /** One step of inverse iteration brings out the eigenvectors near the shift. */
  private async magnitudeNearShift(): Promise<number> {
    const { run, shifted } = this;
    const [x, y] = [gaussianBlock(run, 2), run.algebra.allocate(run.pencil.size, 2)];
    run.pencil.root?.apply("C", x, x);
    await shifted.solve(x, x);
    await run.pencil.multiplyMass(x, y);
    const squares = run.algebra.dots(x, y);
    const sizes = magnitudesOf(run, x, [0, 0]).map((magnitude, j) => magnitude / squares[j]);
    run.algebra.release(x, y);
    return Math.max(...sizes) || 0;
  }

  private add(at: number, below: number): number {
    const others = this.points.filter((point) => point.at !== at);
    const after = others.findIndex((point) => point.at > at);
    this.points = others.toSpliced(after, 0, { at, below });
    // Far out, rounding in a singular mass can add to the count.
    if (below < this.points[0].below) this.points[0] = { at: this.points[0].at, below };
    return below;
  }
}
