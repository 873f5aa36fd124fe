import { type Block, column } from "../../../../kernels/block.ts";
import { solveTriangle } from "../../../../kernels/scalar/triangles.ts";
import { indicesWhere, type RitzPairs } from "../../../numerics/ritz/pairs.ts";
import { contains } from "../../../numerics/spectrum/map.ts";
import { DEFAULTS } from "../../../problem/defaults.ts";
import type { Round } from "../round.ts";

/** The filter passes wanted vectors with a gain near 1. The threshold is that of SLEPc's CISS. */
const SPURIOUS_GAIN = 1e-4;

/**
 * Decides when SS–RR stops, without the count. Mixtures of outside eigenvectors leave Ritz values in the window that
 * never converge. A pair is taken for such a one if its residual is large enough for that, and if it lies along the
 * weak directions of S = UR: its vector Uy = S·R⁻¹y has the gain 1/‖R⁻¹y‖.
 */
export class StoppingRule {
  /** The largest relative residual of the pairs last taken to be true. */
  residual = 1;
  private readonly round: Round;
  /** The start block's typical component along an eigenvector. */
  private readonly unit: number;
  private iterations = 0;
  private digits = 0;
  /** The best so far, and the last iteration that improved on either. */
  private best = { residual: Number.POSITIVE_INFINITY, digits: 0, iteration: 0 };

  constructor(round: Round, start: Block) {
    this.round = round;
    this.unit = round.context.algebra.largestNorm(start) / Math.sqrt(start.rows);
  }

  judge(pairs: RitzPairs & { coordinates: Block }, r: Block): "converged" | "stalled" | "go on" {
    const { context, window, settings, locked, isFixed } = this.round;
    const { values, residuals } = pairs;
    const isWeak = (i: number): boolean => {
      const weights = column(pairs.coordinates, i).slice();
      solveTriangle(r, weights);
      return !(1 / context.algebra.norm(weights) > SPURIOUS_GAIN * this.unit);
    };
    const inside = indicesWhere(pairs, (value) => contains(window.ends, value));
    const wanted = inside.filter((i) => window.isGenuine(values[i], residuals[i]) || !isWeak(i));
    const open = wanted.filter((i) => !window.isSettled(values[i], residuals[i])).length;

    this.residual = wanted.reduce((most, i) => Math.max(most, residuals[i]), 0) / window.spectrum.norm;
    context.history.push({
      matvecs: context.operator.matvecs,
      converged: wanted.length - open,
      residual: this.residual,
    });
    context.report({ converged: locked.columns + wanted.length - open });
    this.iterations++;

    const digitsBefore = this.digits;
    const digitsOf = (i: number): number => Math.log10(window.spectrum.norm / Math.max(residuals[i], window.tolerance));
    this.digits = wanted.reduce((sum, i) => sum + digitsOf(i), 0);
    // An empty window after one pass may only mean that the filter has not yet brought its pairs out.
    if (open === 0 && (wanted.length > 0 || this.iterations > 1)) return "converged";
    const isSlow = !isFixed && this.iterations > 2 && Math.abs(this.digits - digitsBefore) < 0.3 * open;
    const isStuck = this.iterationsWithoutProgress() >= (settings.stallIterations ?? Number.POSITIVE_INFINITY);
    const isSpent = this.iterations >= (settings.maxIterations ?? DEFAULTS.ssRrIterations);
    return isSlow || isStuck || isSpent ? "stalled" : "go on";
  }

  /** Progress is to halve the largest residual, or the product of all of them. */
  private iterationsWithoutProgress(): number {
    const { best, residual, digits, iterations } = this;
    if (residual > 0 && residual < best.residual / 2) Object.assign(best, { residual, iteration: iterations });
    if (digits > best.digits + Math.log10(2)) Object.assign(best, { digits, iteration: iterations });
    return iterations - best.iteration;
  }
}
