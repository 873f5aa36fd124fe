import type { MomentBasis, NodePlacement } from "../../problem/types.ts";
import { type Complex, times } from "./complex.ts";

/** A node of the trapezoidal rule on the ellipse ζ(φ) = cos φ + i·aspect·sin φ. */
export interface ContourNode {
  readonly point: Complex;
  /** ζ′(φ)/i times the node's share of the rule, with that of its conjugate included. */
  readonly weight: Complex;
}

/** The nodes on and above the real axis. A is real, so those below give the conjugate solutions. */
export function upperNodes(nodes: number, placement: NodePlacement, aspect = 1): ContourNode[] {
  const onAxis = placement === "axis";
  return Array.from({ length: nodes / 2 + (onAxis ? 1 : 0) }, (_, j) => {
    const angle = (2 * Math.PI * (onAxis ? j : j + 0.5)) / nodes;
    const isReal = onAxis && (j === 0 || j === nodes / 2);
    const [cos, sin, share] = [Math.cos(angle), isReal ? 0 : Math.sin(angle), (isReal ? 1 : 2) / nodes];
    return { point: { re: cos, im: aspect * sin }, weight: { re: share * aspect * cos, im: share * sin } };
  });
}

/** The weights w for k < M with Sₖ = Σ Re(w·(ζI − Â)⁻¹V), where Â has the interval at [−1, 1]. `t` is ζ in the mapped variable. */
export function momentWeights(
  { point, weight }: ContourNode,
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
  return values.slice(0, moments).map((value) => times(weight, value));
}

/** The quadrature's approximation of the step function of [−1, 1]. */
export function rationalFilter(nodes: number, placement: NodePlacement, t: number, aspect = 1): number {
  return upperNodes(nodes, placement, aspect).reduce(
    (sum, { point: { re, im }, weight }) => sum + (weight.re * (re - t) + weight.im * im) / ((re - t) ** 2 + im * im),
    0,
  );
}
