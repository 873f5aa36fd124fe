import { column, zeros } from "../../../kernels/block.ts";
import type { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import { tridiagonalEigen } from "../../../kernels/dense/tridiagonal.ts";
import { InputError } from "../../../matrix/errors.ts";
import { LARGEST_NORM } from "../../problem/defaults.ts";
import type { Interval } from "../../problem/types.ts";
import { ColumnLanczos } from "../krylov/column-lanczos.ts";
import { gaussianBlock } from "../random-block.ts";
import type { Run } from "../run.ts";
import { BoundsTooTight } from "./map.ts";

const FIRST_STEPS = 40;
const MOST_STEPS = 2560;
const MOST_REPAIRS = 6;

export interface Spectrum {
  readonly bounds: Interval;
  /** The largest Ritz value in size, which is at most ‖A‖, so that no residual is understated. */
  readonly norm: number;
  /** The zero matrix takes 1 for its norm, so that residuals can be relative. */
  readonly isZero?: boolean;
}

/** The smallest and the largest Ritz value after so many steps, and their residual norms. */
export interface ExtremeRitz {
  readonly values: Interval;
  readonly residuals: readonly [number, number];
  /** Their Gauss weights: about the part of the spectrum that each stands for. */
  readonly weights: readonly [number, number];
  readonly steps: number;
}

/** One step of Lanczos. */
export type Recurrence = () => [alpha: number, nextBeta: number];

/** Runs Lanczos from one random vector, doubling the steps until the extreme Ritz pairs are `enough`. */
export function extremeRitz(
  run: Pick<Run, "algebra" | "operator" | "random">,
  enough: (ritz: ExtremeRitz) => boolean,
  firstSteps = FIRST_STEPS,
): Promise<ExtremeRitz> {
  const start = gaussianBlock(run, 1);
  const lanczos = new ColumnLanczos(run, start, 3);
  run.algebra.release(start);
  const step: Recurrence = () => {
    lanczos.step();
    return [lanczos.alpha[0], lanczos.nextBeta[0]];
  };
  return runToExtremes(run.algebra, step, enough, firstSteps);
}

export async function runToExtremes(
  algebra: LinearAlgebra,
  step: Recurrence,
  enough: (ritz: ExtremeRitz) => boolean,
  firstSteps: number,
): Promise<ExtremeRitz> {
  const [alphas, betas]: number[][] = [[], []];
  for (let steps = firstSteps; ; steps *= 2) {
    let exhausted = false;
    while (alphas.length < steps && !exhausted) {
      const [alpha, beta] = step();
      alphas.push(alpha);
      betas.push(beta);
      const scale = Math.abs(alphas[0]) + betas[0];
      checkScale(scale);
      exhausted = beta <= 1e-14 * scale;
      await algebra.pause();
    }
    const last = alphas.length - 1;
    const outerRows = zeros(2, last + 1);
    column(outerRows, 0)[0] = column(outerRows, last)[1] = 1;
    const tridiagonal = { diagonal: Float64Array.from(alphas), offDiagonal: Float64Array.from(betas) };
    const values = await tridiagonalEigen(algebra, tridiagonal, outerRows);
    const [low, high] = [column(outerRows, 0), column(outerRows, last)];
    const ritz: ExtremeRitz = {
      values: [values[0], values[last]],
      residuals: [Math.abs(betas[last] * low[1]), Math.abs(betas[last] * high[1])],
      weights: [low[0] ** 2, high[0] ** 2],
      steps: alphas.length,
    };
    if (exhausted || enough(ritz)) return ritz;
  }
}

function checkScale(scale: number): void {
  if (scale === 0 || (scale > 1 / LARGEST_NORM && scale < LARGEST_NORM)) return;
  throw new InputError("The matrix must be finite, with a norm from 1e-100 to 1e100. Scale it and the interval.");
}

/**
 * θ ± ‖r‖ for the extreme Ritz pairs (Zhou and Li). A loose bound blunts the filter of an interval near it, so there
 * Lanczos runs on. Each repair doubles the steps and widens the margin.
 */
async function estimateSpectrum(run: Run, [a, b]: Interval, repairs: number): Promise<Spectrum> {
  const { values, residuals } = await extremeRitz(run, ({ values, residuals, steps }) => {
    const reaches = [b - values[0], values[1] - a];
    const tight = reaches.every((reach, end) => residuals[end] <= 0.1 * Math.abs(reach));
    return steps >= MOST_STEPS || (tight && steps >= FIRST_STEPS * 2 ** repairs);
  });
  const norm = Math.max(-values[0], values[1]) || 1;
  const width = Math.max(values[1] - values[0], 1e-6 * norm);
  const rounding = Math.max(1e-12 * norm, Math.min(1e-6 * norm, 0.01 * (b - a) || 0));
  const margin = rounding + (repairs > 0 ? 1e-3 * 4 ** repairs * width : 0) + (width - (values[1] - values[0]));
  return {
    bounds: [values[0] - residuals[0] - margin, values[1] + residuals[1] + margin],
    norm,
    isZero: values.every((value) => value === 0),
  };
}

/**
 * Runs `task` on the bounds `given`, or on estimated ones, and again on wider ones whenever they prove too tight.
 * `known` is the spectrum of an earlier call, to be tried first.
 */
export async function withSpectrum<T>(
  run: Run,
  interval: Interval,
  given: { readonly bounds?: Interval; readonly adaptive?: boolean },
  task: (spectrum: Spectrum) => Promise<T>,
  known?: Spectrum,
): Promise<T> {
  for (let repairs = 0; ; repairs++) {
    const bounds = repairs === 0 ? given.bounds : undefined;
    try {
      if (known && repairs === 0) return await task(known);
      run.report({ stage: "bounds" });
      if (bounds && given.adaptive === false) return await task({ bounds, norm: Math.max(-bounds[0], bounds[1]) });
      const spectrum = await estimateSpectrum(run, interval, repairs);
      return await task({ ...spectrum, bounds: bounds ?? spectrum.bounds });
    } catch (error) {
      if (!(error instanceof BoundsTooTight)) throw error;
      if (repairs === MOST_REPAIRS) {
        throw new InputError("No bounds hold the spectrum: the operator is not finite, linear and symmetric.");
      }
      if (bounds)
        run.warn(`The bounds [${bounds.join(", ")}] leave out part of the spectrum; estimated ones are used.`);
    }
  }
}
