import { z } from "zod";
import { evaluateSeries } from "../../kernels/scalar/series.ts";
import { momentCoefficients } from "../../solvers/numerics/filters/moments.ts";
import type { Interval } from "../../solvers/problem/types.ts";
import { errorBound, type SeriesPoint, targetValue } from "../paper/bounds.ts";
import type { Instrument } from "../types.ts";
import { jacksonSeries } from "./series.ts";

export interface SeriesSettings {
  readonly interval: Interval;
  readonly points: readonly SeriesPoint[];
  readonly maxDegree: number;
}

/** Every degree is checked; about this many in each decade are kept for the figure. */
const SAMPLES_PER_DECADE = 30;

const panelSchema = z.object({
  t: z.number(),
  polynomialDegree: z.union([z.literal(0), z.literal(1)]),
  /** The largest error/bound over all degrees. */
  worstRatio: z.number(),
  /** The least-squares slope of log error against log(d + 2), over the last decade. */
  slope: z.number(),
  /** d, the error, the bound */
  samples: z.array(z.tuple([z.number(), z.number(), z.number()])),
});

export type Panel = z.infer<typeof panelSchema>;

/** |F_d(p)(t) − p(t)h(t)| and its bound, for each point and every d from 2 on. */
export const seriesErrorInstrument: Instrument<SeriesSettings, Panel[]> = {
  name: "series-error",
  seeded: false,
  schema: z.array(panelSchema),
  async measure({ interval, points, maxDegree }: SeriesSettings): Promise<Panel[]> {
    const coefficients = momentCoefficients(interval, "chebyshev", 2, maxDegree);
    const degrees = Array.from({ length: maxDegree - 1 }, (_, index) => index + 2);
    const errors = points.map((): number[] => []);
    for (const degree of degrees) {
      const series = jacksonSeries(coefficients, degree);
      for (const [index, point] of points.entries()) {
        const value = evaluateSeries(series[point.polynomialDegree], point.t);
        errors[index].push(Math.abs(value - targetValue(interval, point)));
      }
    }
    return points.map((point, index) => {
      const curve = degrees.map((d, at): Sample => [d, errors[index][at], errorBound(interval, point, d)]);
      return { ...point, ...summarise(curve, maxDegree) };
    });
  },
};

type Sample = Panel["samples"][number];

function summarise(curve: Sample[], maxDegree: number): Omit<Panel, keyof SeriesPoint> {
  const step = (degree: number): number => Math.floor(SAMPLES_PER_DECADE * Math.log10(degree) + 1e-9);
  const lastDecade = curve.filter(([d, error]) => d >= maxDegree / 10 && error > 0);
  return {
    worstRatio: Math.max(...curve.map(([, error, bound]) => error / bound)),
    slope: fitSlope(lastDecade.map(([d, error]) => [Math.log(d + 2), Math.log(error)])),
    samples: curve
      .filter(([d]) => step(d) > step(d - 1) || d === maxDegree)
      .map(([d, error, bound]) => [d, Number(error.toPrecision(5)), Number(bound.toPrecision(5))]),
  };
}

function fitSlope(points: [x: number, y: number][]): number {
  const meanX = points.reduce((sum, [x]) => sum + x, 0) / points.length;
  const covariance = points.reduce((sum, [x, y]) => sum + (x - meanX) * y, 0);
  return covariance / points.reduce((sum, [x]) => sum + (x - meanX) ** 2, 0);
}
