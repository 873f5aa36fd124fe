import { fromColumns } from "../../../kernels/block.ts";
import { compiled } from "../../../kernels/precompiled.ts";
import type { Interval } from "../../problem/types.ts";
import type { Series } from "../operator.ts";
import { type Arc, arcOfMapped, type SpectralMap, widen } from "../spectrum/map.ts";
import { kaiserFactors } from "./damping.ts";
import { fillCosines } from "./moments.ts";

export const BUMP_BETA = 2.5;
/** How far the side lobes of that window reach to either side of 0. */
export const BUMP_RIPPLE = 0.11;
/** Beyond this degree × filter width, the ends of the interval sink into the side lobes. */
export const SHARPEST_BUMP = 6.5;

/** A polynomial p with |p| ≤ 1 on [−1, 1] that is at least `threshold` > 0 on an interval, and less outside it. */
export interface Bump {
  readonly coefficients: Float64Array;
  readonly threshold: number;
}

/** A Kaiser-damped delta function, of this degree or a near one that keeps the outside below the threshold. */
export function bumpFilter(mapped: Interval, degree: number): Bump {
  const arc = arcOfMapped(mapped);
  const degrees = [1, 1.15, 0.85, 1.3, 0.7, 1.6, 2].map((factor) => Math.round(factor * degree));
  for (const tried of degrees.filter((each) => each > 2)) {
    const bump = separating(balancedDelta(mapped, tried), mapped, arc);
    if (bump) return bump;
  }
  return parabola(mapped);
}

/** The bump as a polynomial of A. */
export function bumpSeries(map: SpectralMap, mapped: Interval, degree: number): { series: Series; threshold: number } {
  const { coefficients, threshold } = bumpFilter(mapped, degree);
  return { series: { map, coefficients: fromColumns(coefficients.length, [coefficients]) }, threshold };
}

/** The centre is moved until p(a) = p(b), as in EVSL. An interval at an end of the spectrum has its centre there. */
function balancedDelta([a, b]: Interval, degree: number): Float64Array {
  const damping = kaiserFactors(degree, BUMP_BETA);
  damping[0] /= 2;
  const cosines = new Float64Array(degree + 1);
  const centredAt = (theta: number): Float64Array => {
    fillCosines(cosines, theta);
    for (let j = 0; j <= degree; j++) cosines[j] *= damping[j];
    return cosines;
  };
  if (b === 1 || a === -1) return centredAt(b === 1 ? 0 : Math.PI);
  let [low, high] = arcOfMapped([a, b]);
  for (let halving = 0; halving < 44; halving++) {
    const series = centredAt((low + high) / 2);
    if (compiled.evaluateSeries(series, b) > compiled.evaluateSeries(series, a)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return cosines;
}

/** Samples the main lobe and the nearest side lobes, twelve times each; the further ones are smaller. */
function separating(series: Float64Array, [a, b]: Interval, arc: Arc): Bump | undefined {
  if (a === -1 && b === 1) return undefined;
  const spacing = 0.25 / (series.length - 1);
  const ends = [a, b].filter((end) => Math.abs(end) < 1).map((end) => compiled.evaluateSeries(series, end));
  const threshold = Math.min(...ends);
  let peak = Math.max(...ends);
  if (peak - threshold > 1e-6 * peak) return undefined;
  const [from, to] = widen(arc, 60 * spacing);
  for (let theta = from; theta < to + spacing; theta += spacing) {
    const t = Math.cos(Math.min(theta, to));
    const value = compiled.evaluateSeries(series, t);
    if (a <= t && t <= b ? value < threshold * (1 - 1e-9) : Math.abs(value) > threshold * (1 + 1e-6)) return undefined;
    peak = Math.max(peak, value);
  }
  // The true peak may lie between two samples.
  const scale = 1.01 * peak;
  return threshold > 0 ? { coefficients: series.map((c) => c / scale), threshold: threshold / scale } : undefined;
}

/** p = 1 − (t − c)²/5 separates any interval, if slowly: the filter for those too wide for a bump. */
function parabola([a, b]: Interval): Bump {
  const centre = b === 1 ? 1 : a === -1 ? -1 : (a + b) / 2;
  const coefficients = Float64Array.of(1 - (centre * centre + 0.5) / 5, (2 * centre) / 5, -0.1);
  return {
    coefficients,
    threshold: Math.min(compiled.evaluateSeries(coefficients, a), compiled.evaluateSeries(coefficients, b)),
  };
}
