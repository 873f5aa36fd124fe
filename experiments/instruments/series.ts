import { jacksonFactors } from "../../solvers/numerics/filters/damping.ts";

/** The series F_d of each polynomial, from coefficients to at least that degree. */
export function jacksonSeries(undamped: readonly Float64Array[], degree: number): Float64Array[] {
  const factors = jacksonFactors(degree);
  return undamped.map((coefficients) => {
    const damped = new Float64Array(factors.length);
    for (let j = 0; j < damped.length; j++) damped[j] = factors[j] * coefficients[j];
    return damped;
  });
}

/** From 2 to `highest`, evenly spaced on a logarithmic scale. */
export function sampledDegrees(highest: number, perDecade: number): number[] {
  const steps = Math.ceil(perDecade * Math.log10(highest / 2));
  return [...new Set(Array.from({ length: steps + 1 }, (_, step) => Math.round(2 * (highest / 2) ** (step / steps))))];
}

/** p(t)h(t) for p = Tₖ of the interval. */
export function windowedChebyshev([a, b]: readonly [number, number], k: number, t: number): number {
  if (t === a || t === b) return (t === a ? -1 : 1) ** k / 2;
  return a < t && t < b ? Math.cos(k * Math.acos((2 * t - a - b) / (b - a))) : 0;
}
