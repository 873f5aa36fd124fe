import type { Interval, MomentBasis } from "../../problem/types.ts";
import { arcOfMapped } from "../spectrum/map.ts";
import { gaussLegendre } from "./gauss-legendre.ts";

/** A 32-point rule integrates a wave to rounding over this much phase. */
const PHASE_PER_PIECE = 40;
/** cos jθ is advanced by rotations, and computed afresh this often to stop their errors from adding up. */
const ROTATIONS_PER_COSINE = 32;

/**
 * For each k < M, the Chebyshev coefficients of pₖ·h, where h is the step function of the mapped interval:
 * cₖⱼ = (2/π)∫ pₖ(cos θ)·cos jθ dθ over [β, α], with cₖ₀ halved. The nodes grow with d(α − β) + M, not with d.
 */
export function momentCoefficients(
  mapped: Interval,
  basis: MomentBasis,
  moments: number,
  degree: number,
): Float64Array[] {
  const [from, to] = arcOfMapped(mapped);
  const pieces = Math.ceil((degree * (to - from) + 4 * moments) / PHASE_PER_PIECE);
  const coefficients = Array.from({ length: moments }, () => new Float64Array(degree + 1));
  const cosines = new Float64Array(degree + 1);
  for (const { x: theta, weight } of gaussLegendre(32, pieces, from, to)) {
    fillCosines(cosines, theta);
    for (const [k, series] of coefficients.entries()) {
      const factor = (2 / Math.PI) * weight * basisPolynomial(basis, k, mapped, Math.cos(theta));
      for (let j = 0; j <= degree; j++) series[j] += factor * cosines[j];
    }
  }
  for (const series of coefficients) series[0] /= 2;
  return coefficients;
}

function basisPolynomial(basis: MomentBasis, k: number, [a, b]: Interval, t: number): number {
  if (basis === "monomial") return t ** k;
  const scaled = Math.max(-1, Math.min(1, (2 * t - a - b) / (b - a) || 0));
  return basis === "scaled" ? scaled ** k : Math.cos(k * Math.acos(scaled));
}

/** target[j] = cos jθ */
export function fillCosines(target: Float64Array, theta: number): void {
  const [stepCos, stepSin] = [Math.cos(theta), Math.sin(theta)];
  for (let j = 0, cos = 1, sin = 0; j < target.length; j++) {
    if (j % ROTATIONS_PER_COSINE === 0) {
      cos = Math.cos(j * theta);
      sin = Math.sin(j * theta);
    }
    target[j] = cos;
    cos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + target[j] * stepSin;
  }
}
