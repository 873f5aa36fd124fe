import type { MomentBasis, NodePlacement } from "../types.ts";
import { affine, type Complex, times } from "./complex.ts";

/** A point ζ of the unit circle, and its share of the trapezoidal rule with that of its conjugate included. */
export interface ContourNode {
  readonly point: Complex;
  readonly share: number;
}

/** The nodes on and above the real axis. A is real, so those below give the conjugate solutions. */
export function upperNodes(nodes: number, placement: NodePlacement): ContourNode[] {
  const onAxis = placement === "axis";
  return Array.from({ length: nodes / 2 + (onAxis ? 1 : 0) }, (_, j) => {
    const angle = (2 * Math.PI * (onAxis ? j : j + 0.5)) / nodes;
    const isReal = onAxis && (j === 0 || j === nodes / 2);
    return { point: { re: Math.cos(angle), im: isReal ? 0 : Math.sin(angle) }, share: (isReal ? 1 : 2) / nodes };
  });
}

/** The weights w for k < M with Sₖ = Σ Re(w·(ζI − Â)⁻¹V), where Â has the interval at [−1, 1]. `t` is ζ in the mapped variable. */
export function momentWeights(
  { point, share }: ContourNode,
  t: Complex,
  basis: MomentBasis,
  moments: number,
): Complex[] {
  const z = basis === "monomial" ? t : point;
  const values: Complex[] = [{ re: 1, im: 0 }, z];
  for (let k = 2; k < moments; k++) {
    const power = times(z, values[k - 1]);
    const older = values[k - 2];
    values.push(basis === "chebyshev" ? { re: 2 * power.re - older.re, im: 2 * power.im - older.im } : power);
  }
  return values.slice(0, moments).map((value) => times(affine(share, point, 0), value));
}

/** The quadrature's approximation of the step function of [−1, 1]. */
export function rationalFilter(nodes: number, placement: NodePlacement, t: number): number {
  return upperNodes(nodes, placement).reduce(
    (sum, { point: { re, im }, share }) => sum + (share * (re * (re - t) + im * im)) / ((re - t) ** 2 + im * im),
    0,
  );
}
