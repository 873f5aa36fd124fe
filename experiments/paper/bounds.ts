/** The pointwise error bounds of the paper's section 3. */
import type { Interval } from "../../solvers/problem/types.ts";

/** A point t of [−1, 1], and the degree of p, the Chebyshev polynomial of [a, b]. */
export interface SeriesPoint {
  readonly t: number;
  readonly polynomialDegree: 0 | 1;
}

type Position = "outside" | "inside" | "at an end";

const { PI, abs, acos, min } = Math;

export function positionOf([a, b]: Interval, t: number): Position {
  if (t === a || t === b) return "at an end";
  return a < t && t < b ? "inside" : "outside";
}

/** p(t)h(t), where h is 1 inside, ½ at the ends and 0 outside. */
export function targetValue([a, b]: Interval, { t, polynomialDegree }: SeriesPoint): number {
  const h = { outside: 0, inside: 1, "at an end": 0.5 }[positionOf([a, b], t)];
  return h * ((2 * t - a - b) / (b - a)) ** polynomialDegree;
}

/** Here p″ = 0, and ‖p′‖ stands in for both ‖g′‖ and ‖g″‖, as in the paper's figure. */
export function errorBound([a, b]: Interval, { t, polynomialDegree }: SeriesPoint, degree: number): number {
  const derivative = (2 * polynomialDegree) / (b - a);
  return pointwiseBound([a, b], t, degree, [derivative, derivative]);
}

/** The three theorems, for g(θ) = p(cos θ) with ‖g‖ = 1 and these norms of g′ and g″. */
export function pointwiseBound(
  [a, b]: Interval,
  t: number,
  degree: number,
  [slope, curvature]: readonly [number, number],
): number {
  const [alpha, beta, theta] = [acos(a), acos(b), acos(t)];
  const m = degree + 2;
  const tail = (delta: number): number => PI ** 6 / (delta ** 4 * m ** 3);
  const toNearerEnd = min(abs(theta - alpha), abs(theta - beta));
  switch (positionOf([a, b], t)) {
    case "outside":
      return tail(toNearerEnd) / 2;
    case "inside":
      return tail(toNearerEnd) + (PI ** 4 * curvature) / (8 * m ** 2);
    case "at an end":
      return 0.75 * tail(min(alpha - beta, t === a ? 2 * (PI - alpha) : 2 * beta)) + (PI ** 2 * slope) / (4 * m);
  }
}

/** The power of d + 2 in the bound's slowest term. */
export function boundExponent(interval: Interval, { t, polynomialDegree }: SeriesPoint): number {
  return polynomialDegree === 0 ? -3 : { outside: -3, inside: -2, "at an end": -1 }[positionOf(interval, t)];
}
