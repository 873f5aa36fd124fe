import { column, zeros } from "../../../kernels/block.ts";
import { compiled } from "../../../kernels/precompiled.ts";
import type { Precision, Workspace } from "../../../kernels/types.ts";
import type { Interval } from "../../problem/types.ts";
import type { Context } from "../context.ts";
import { jacksonFactors } from "../filters/damping.ts";
import { rademacherBlock } from "../random-block.ts";
import type { Spectrum } from "./bounds.ts";
import { type Arc, BoundsTooTight, mapOf, type SpectralMap } from "./map.ts";

/** Single precision moves eigenvalues by about 1e-7·‖A‖, which must be small beside the interval. */
export function precisionFor({ bounds, norm }: Spectrum, [a, b]: Interval): Precision {
  return Math.min(b, bounds[1]) - Math.max(a, bounds[0]) > 1e-4 * norm ? "single" : "double";
}

/** The moments μⱼ = vᵀTⱼ(Ã)v of Rademacher vectors v, to a degree that can be raised. It holds the workspace. */
export class MomentSampler {
  readonly precision: Precision;
  private readonly context: Context;
  private readonly map: SpectralMap;
  private readonly workspace: Workspace;
  private readonly moments: number[][];

  constructor(context: Context, spectrum: Spectrum, probes: number, precision: Precision) {
    const start = rademacherBlock(context, probes);
    this.context = context;
    this.precision = precision;
    this.map = mapOf(spectrum.bounds);
    this.workspace = context.operator.workspace(probes, 2, precision);
    this.workspace.load(0, start);
    context.algebra.release(start);
    this.moments = Array.from({ length: probes }, () => [context.operator.size]);
  }

  /** Each product gives two moments: μ₂ⱼ₋₁ = 2·Tⱼv·Tⱼ₋₁v − μ₁ and μ₂ⱼ = 2·Tⱼv·Tⱼv − μ₀. */
  async sample(degree: number): Promise<Density> {
    const { operator, algebra } = this.context;
    const probes = this.moments.length;
    for (const [first, last] of operator.stepRanges((this.moments[0].length - 1) / 2, Math.ceil(degree / 2), probes)) {
      const dots = zeros(probes, 2 * (last - first + 1));
      this.workspace.chebyshevDots(first, last, this.map.center, this.map.halfWidth, dots);
      operator.count((last - first + 1) * probes, probes, 0, this.precision);
      for (let j = first; j <= last; j++) {
        const [crosses, squares] = [column(dots, 2 * (j - first)), column(dots, 2 * (j - first) + 1)];
        for (const [probe, mu] of this.moments.entries()) {
          if (!(squares[probe] <= 1.01 * mu[0])) throw new BoundsTooTight();
          mu.push(j === 1 ? crosses[probe] : 2 * crosses[probe] - mu[1], 2 * squares[probe] - mu[0]);
        }
      }
      await algebra.pause();
    }
    // count[0, θ] = (μ₀θ + 2·Σ ρⱼμⱼ·sin(jθ)/j)/π
    const damping = jacksonFactors(degree);
    return new Density(
      this.moments.map((mu) => damping.map((rho, j) => (j === 0 ? mu[0] : (2 * rho * mu[j]) / j) / Math.PI)),
    );
  }
}

/** Counts of eigenvalues: the mean of vᵀF_d(1)(Ã)v over the probes, blurred by about π/d in θ. */
export class Density {
  readonly degree: number;
  private readonly weights: readonly Float64Array[];
  private readonly mean: Float64Array;
  private readonly leftOut: readonly Arc[];
  /** The methods' plans ask for the same arcs again and again. */
  private readonly meanIn = remembering((arc) => this.countIn(this.mean, arc));
  private readonly errorIn = remembering((arc) => this.standardError(arc));

  /** `weights` has, for each probe, the w with count[0, θ] = w₀θ + Σ wⱼ sin jθ. */
  constructor(weights: readonly Float64Array[], leftOut: readonly Arc[] = []) {
    this.degree = weights[0].length - 1;
    this.weights = weights;
    this.mean = weights[0].map((_, j) => weights.reduce((sum, each) => sum + each[j], 0) / weights.length);
    this.leftOut = leftOut;
  }

  /** The same, with nothing counted in these disjoint arcs. */
  without(arcs: readonly Arc[]): Density {
    return new Density(this.weights, arcs);
  }

  count(arc: Arc): number {
    return Math.max(0, this.meanIn(arc));
  }

  /** A count that the true one is unlikely to pass: three standard errors more, and the paper's 1 for the ends. */
  generousCount(arc: Arc): number {
    return this.count(arc) + 3 * this.errorIn(arc) + 1;
  }

  /** The largest count in any of `cells` equal parts of the arc. */
  densestCell([from, to]: Arc, cells: number): number {
    const edge = (cell: number): number => from + ((to - from) * cell) / cells;
    return Math.max(...Array.from({ length: cells }, (_, cell) => this.count([edge(cell), edge(cell + 1)])));
  }

  standardError(arc: Arc): number {
    const mean = this.meanIn(arc);
    const squares = this.weights.reduce((sum, each) => sum + (this.countIn(each, arc) - mean) ** 2, 0);
    return Math.sqrt(squares / (this.weights.length * (this.weights.length - 1)));
  }

  private countIn(weights: Float64Array, [from, to]: Arc): number {
    const between = (low: number, high: number): number =>
      low < high ? countUpTo(weights, high) - countUpTo(weights, low) : 0;
    return this.leftOut.reduce(
      (count, [low, high]) => count - between(Math.max(from, low), Math.min(to, high)),
      between(from, to),
    );
  }
}

function remembering(measure: (arc: Arc) => number): (arc: Arc) => number {
  const known = new Map<number, Map<number, number>>();
  return (arc) => {
    const byEnd = known.get(arc[0]) ?? new Map<number, number>();
    const value = byEnd.get(arc[1]) ?? measure(arc);
    known.set(arc[0], byEnd.set(arc[1], value));
    return value;
  };
}

function countUpTo(weights: Float64Array, theta: number): number {
  return compiled.sumSines(weights, theta, Math.cos(theta), Math.sin(theta));
}
