import { z } from "zod";
import { evaluateSeries } from "../../kernels/scalar/series.ts";
import { momentCoefficients } from "../../solvers/numerics/filters/moments.ts";
import type { Interval } from "../../solvers/problem/types.ts";
import { pointwiseBound, positionOf } from "../paper/bounds.ts";
import type { Instrument } from "../types.ts";
import { intervalSchema } from "./facts.ts";
import { jacksonSeries, sampledDegrees, windowedChebyshev } from "./series.ts";

export interface GridSettings {
  readonly interval: Interval;
  readonly polynomialDegrees: readonly number[];
  readonly maxDegree: number;
}

const rowSchema = z.object({
  interval: intervalSchema,
  polynomialDegree: z.number(),
  /** Pairs of a point and a series degree, and those of them where the bound is below ‖p‖. */
  cases: z.number(),
  informative: z.number(),
  /** The largest error/bound. */
  outside: z.number(),
  inside: z.number(),
  ends: z.number(),
});

export type GridRow = z.infer<typeof rowSchema>;

/** Section 3's theorems with their own norms of g′ and g″, for Chebyshev polynomials of the interval. */
export const seriesGridInstrument: Instrument<GridSettings, GridRow[]> = {
  name: "series-grid",
  seeded: false,
  schema: z.array(rowSchema),
  async measure({ interval, polynomialDegrees, maxDegree }: GridSettings): Promise<GridRow[]> {
    const undamped = momentCoefficients(interval, "chebyshev", Math.max(...polynomialDegrees) + 1, maxDegree);
    const points = pointsAround(interval);
    return polynomialDegrees.map((k) => {
      const norms = derivativeNorms(interval, k);
      const row = { interval, polynomialDegree: k, cases: 0, informative: 0, outside: 0, inside: 0, ends: 0 };
      for (const degree of sampledDegrees(maxDegree, 10)) {
        const [series] = jacksonSeries([undamped[k]], degree);
        for (const t of points) {
          const bound = pointwiseBound(interval, t, degree, norms);
          const error = Math.abs(evaluateSeries(series, t) - windowedChebyshev(interval, k, t));
          const position = positionOf(interval, t);
          const field = position === "at an end" ? "ends" : position;
          row[field] = Math.max(row[field], error / bound);
          row.cases++;
          if (bound < 1) row.informative++;
        }
      }
      return row;
    });
  },
};

/** 101 points over [−1, 1], 39 inside the interval, its ends, and 12 that close in on them from both sides. */
function pointsAround([a, b]: Interval): number[] {
  const spread = Array.from({ length: 101 }, (_, i) => Math.cos((Math.PI * i) / 100));
  const inside = Array.from({ length: 39 }, (_, i) => a + ((b - a) * (i + 1)) / 40);
  const near = [1e-2, 1e-3, 1e-4].flatMap((part) =>
    [a, b].flatMap((end) => [-1, 1].map((side) => end + side * part * (b - a))),
  );
  return [...spread, ...inside, a, b, ...near].filter((t) => Math.abs(t) <= 1);
}

/** ‖g′‖ and ‖g″‖ on [β, α] for g(θ) = Tₖ(l(cos θ)). Sampling can only understate them, which makes the check stricter. */
export function derivativeNorms([a, b]: Interval, k: number): [slope: number, curvature: number] {
  const scale = 2 / (b - a);
  let [slope, curvature] = [0, 0];
  for (let i = 0; i <= 2000; i++) {
    const x = Math.cos((Math.PI * i) / 2000);
    const t = (a + b) / 2 + x / scale;
    // Tⱼ, Tⱼ′ and Tⱼ″, starting from T₋₁ = T₁.
    let [older, old] = [
      [x, 1, 0],
      [1, 0, 0],
    ];
    for (let j = 0; j < k; j++) {
      const lower = old;
      [older, old] = [old, old.map((value, m) => 2 * x * value + (m > 0 ? 2 * m * lower[m - 1] : 0) - older[m])];
    }
    const [first, second] = [old[1] * scale, old[2] * scale ** 2];
    slope = Math.max(slope, Math.abs(first) * Math.sqrt(1 - t * t));
    curvature = Math.max(curvature, Math.abs(second * (1 - t * t) - first * t));
  }
  return [slope, curvature];
}
