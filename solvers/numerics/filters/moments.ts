import { columnList, zeros } from "../../../kernels/block.ts";
import { compiled } from "../../../kernels/precompiled.ts";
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
  const block = zeros(degree + 1, moments);
  const [cosines, factors] = [new Float64Array(degree + 1), new Float64Array(moments)];
  for (const { x: theta, weight } of gaussLegendre(32, pieces, from, to)) {
    fillCosines(cosines, theta);
    for (let k = 0; k < moments; k++)
      factors[k] = (2 / Math.PI) * weight * basisPolynomial(basis, k, mapped, Math.cos(theta));
    compiled.addOuterProduct(block.data, cosines, factors);
  }
  const coefficients = columnList(block);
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
  const starts = new Float64Array(2 * Math.ceil(target.length / ROTATIONS_PER_COSINE));
  for (let j = 0, next = 0; j < target.length; j += ROTATIONS_PER_COSINE) {
    starts[next++] = Math.cos(j * theta);
    starts[next++] = Math.sin(j * theta);
  }
  compiled.turnCosines(target, starts, ROTATIONS_PER_COSINE, Math.cos(theta), Math.sin(theta));
}
