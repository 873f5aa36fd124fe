import { EigenvalueDecomposition, Matrix, QrDecomposition, solve } from "ml-matrix";
import { z } from "zod";
import { evaluateSeries } from "../../kernels/scalar/series.ts";
import { momentCoefficients } from "../../solvers/numerics/filters/moments.ts";
import { type KnownProblem, settingOf } from "../known-spectra.ts";
import { type BoundSetting, errorAtEigenvalue, ratioBound } from "../paper/subspace-bounds.ts";
import type { Instrument, MeasureContext } from "../types.ts";
import { jacksonSeries, sampledDegrees, windowedChebyshev } from "./series.ts";
import { startBlock } from "./start-block.ts";

export interface BoundsSettings extends KnownProblem {
  readonly maxDegree: number;
}

const LAWSON_STEPS = 60;

/** The largest error/bound of each inequality. */
const worstSchema = z.object({
  /** |F_d(p) − p·h| at the eigenvalues. */
  series: z.number(),
  /** tan∠(R(S), xᵢ), against the best polynomial's ratio times tan∠(vᵢ, xᵢ). */
  angle: z.number(),
  /** That ratio against μᵢ/νᵢ. */
  ratio: z.number(),
  /** The Ritz value and vector, against what the bound on the angle implies. */
  value: z.number(),
  vector: z.number(),
});

const schema = z.object({
  worst: worstSchema,
  /** For the largest wanted eigenvalue: d, tan∠(R(S), x), its first bound, and its last where that is defined. */
  curve: z.array(z.tuple([z.number(), z.number(), z.number(), z.number().nullable()])),
});

export type BoundName = keyof z.infer<typeof worstSchema>;
export type BoundsRecord = z.infer<typeof schema>;

/** One pass of the series on a known spectrum, for the M largest wanted eigenvalues: all that the bounds cover. */
export const subspaceBoundsInstrument: Instrument<BoundsSettings, BoundsRecord> = {
  name: "subspace-bounds",
  seeded: true,
  schema,
  async measure(problem: BoundsSettings, { seed }: MeasureContext): Promise<BoundsRecord> {
    const setting = settingOf(problem);
    const { interval, wanted, moments, blockSize } = setting;
    const eigenvalues = [...wanted, ...problem.eigenvalues.filter((value) => !wanted.includes(value))];
    const start = new Matrix(startBlock(eigenvalues.length, blockSize, seed)).transpose();
    const undamped = momentCoefficients(interval, "chebyshev", moments, problem.maxDegree);
    const covered = Array.from({ length: moments }, (_, i) => ({
      startAngle: startTangent(start, i),
      bound: ratioBound(setting, i),
    }));

    const record: BoundsRecord = { worst: { series: 0, angle: 0, ratio: 0, value: 0, vector: 0 }, curve: [] };
    const note = (name: BoundName, error: number, bound = Number.POSITIVE_INFINITY): void => {
      record.worst[name] = Math.max(record.worst[name], error / bound);
    };
    for (const degree of sampledDegrees(problem.maxDegree, 4)) {
      const series = jacksonSeries(undamped, degree);
      const filters = eigenvalues.map((t) => series.map((each) => evaluateSeries(each, t)));
      note("series", seriesExcess(setting, eigenvalues, filters, degree), 1);
      const errorsOf = project(eigenvalues, filters, start);
      for (const [i, { startAngle, bound }] of covered.entries()) {
        const [least, most] = bestRatio(filters[i], filters.toSpliced(i, blockSize));
        const [errors, angleBound, lastBound] = [errorsOf(i), least * startAngle, bound(degree)];
        note("angle", errors.angle, angleBound);
        note("ratio", most, lastBound);
        // With ‖A − λI‖ ≤ 2, some Ritz value is within 2 tan∠ of λ, and its vector within √(1 + 4/gap²) sin∠ of x.
        note("value", errors.value, 2 * angleBound);
        note("vector", errors.vector, Math.hypot(1, 2 / errors.gap) * angleBound);
        if (i === 0) record.curve.push([degree, errors.angle, angleBound, lastBound ? lastBound * startAngle : null]);
      }
    }
    return record;
  },
};

function seriesExcess(setting: BoundSetting, eigenvalues: number[], filters: number[][], degree: number): number {
  const excesses = eigenvalues.flatMap((t, j) =>
    filters[j].map(
      (value, k) => Math.abs(value - windowedChebyshev(setting.interval, k, t)) / errorAtEigenvalue(setting, t, degree),
    ),
  );
  return Math.max(...excesses);
}

/** tan∠(vᵢ, xᵢ) for the vᵢ in the range of V with 1 at place i and zeros at the next ℓ − 1. */
function startTangent(start: Matrix, i: number): number {
  const square = start.subMatrix(i, i + start.columns - 1, 0, start.columns - 1);
  const vector = start.mmul(solve(square, Matrix.eye(start.columns, 1)));
  return Math.hypot(...vector.getColumn(0).toSpliced(i, 1));
}

type PairErrors = Record<"angle" | "value" | "vector" | "gap", number>;

/** Rayleigh–Ritz on the range of S, whose row j is F(λⱼ) ⊗ row j of V. */
function project(eigenvalues: number[], filters: number[][], start: Matrix): (i: number) => PairErrors {
  const s = new Matrix(filters.map((row, j) => row.flatMap((value) => start.getRow(j).map((entry) => value * entry))));
  const basis = new QrDecomposition(s).orthogonalMatrix;
  const projected = basis.transpose().mmul(basis.clone().mulColumnVector(eigenvalues));
  const ritz = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
  const vectors = basis.mmul(ritz.eigenvectorMatrix);
  return (i) => {
    const nearest = basis.mmul(basis.getRowVector(i).transpose()).getColumn(0);
    const distances = ritz.realEigenvalues.map((value) => Math.abs(value - eigenvalues[i]));
    const [value, gap] = distances.toSorted((x, y) => x - y);
    const vector = Math.hypot(...vectors.getColumn(distances.indexOf(value)).toSpliced(i, 1));
    return { angle: Math.hypot(...nearest.toSpliced(i, 1)) / nearest[i], value, vector, gap };
  };
}

/**
 * Bounds from below and above on the least, over c, of max|rowⱼ·c| with own·c = 1, by Lawson's iteration: a weighted
 * least-squares error cannot exceed that least maximum. Each check takes the side that makes it stricter.
 */
export function bestRatio(own: number[], rows: number[][]): [least: number, most: number] {
  const all = new Matrix(rows);
  // c = (1 − Σ own·free)/own[pivot] at the pivot, which leaves a free least-squares problem.
  const pivot = own.findIndex((value) => Math.abs(value) === Math.max(...own.map(Math.abs)));
  const fixed = all.getColumnVector(pivot).div(own[pivot]);
  const free = all.sub(fixed.mmul(Matrix.rowVector(own))).removeColumn(pivot);
  let weights = rows.map(() => 1 / rows.length);
  let [least, most] = [0, Number.POSITIVE_INFINITY];
  for (let step = 0; step < LAWSON_STEPS; step++) {
    const roots = weights.map(Math.sqrt);
    const factors = new QrDecomposition(free.clone().mulColumnVector(roots));
    if (!factors.isFullRank()) break;
    const fit = free.mmul(factors.solve(fixed.clone().mulColumnVector(roots)));
    const errors = fit.sub(fixed).abs().getColumn(0);
    least = Math.max(least, Math.hypot(...errors.map((error, j) => roots[j] * error)));
    most = Math.min(most, Math.max(...errors));
    // No weight may vanish, or the problem would lose its rank.
    const raised = weights.map((weight, j) => Math.max(weight * errors[j], 1e-12 * most));
    const total = raised.reduce((sum, weight) => sum + weight);
    weights = raised.map((weight) => weight / total);
  }
  return [least, most];
}
