import type { Run } from "./run.ts";

/**
 * Seconds that the building blocks take. The rates are constants, measured on two cores of a 2024 server processor,
 * so that the choices made from them never depend on the machine's load.
 */
export interface CostModel {
  /** One Chebyshev step on one vector, accumulating this many moments. */
  step(moments: number): number;
  /** One product of an n × p block with a p × q block, or the like. */
  tallProduct(p: number, q: number): number;
  /** All eigenpairs of a dense matrix. */
  eigen(order: number): number;
}

export function costModel({ algebra, operator }: Run): CostModel {
  const secondsPerEntry = operator.isNative ? 3.5e-11 : 1.5e-9;
  const secondsPerFlop = algebra.kernels.backend === "native" ? 8e-12 : 6e-10;
  return {
    step: (moments) => secondsPerEntry * (operator.entries + (4 + 2 * moments) * operator.size),
    tallProduct: (p, q) => secondsPerFlop * 2 * operator.size * p * q,
    eigen: (order) => secondsPerFlop * (algebra.kernels.backend === "native" ? 20 : 8) * order ** 3,
  };
}

/** A typical solve for `count` eigenvalues over an angle `width`: filtered Lanczos with a mild filter. */
export function typicalSeconds(cost: CostModel, count: number, width: number): number {
  const basis = 2.2 * count + 200;
  return (basis * 4.5 * cost.step(1)) / width + cost.tallProduct(basis, basis + 2 * count) + 2 * cost.eigen(basis);
}

export function cheapest<T extends { readonly seconds: number }>(candidates: readonly T[]): T {
  return candidates.reduce((best, each) => (each.seconds < best.seconds ? each : best));
}

/** The solve is predicted to take longer than the caller allows. */
export class TooCostly extends Error {
  constructor(seconds: number, maxSeconds: number, degree: number | undefined) {
    const filter = degree === undefined ? "" : `a polynomial of degree about ${degree.toPrecision(2)} and `;
    super(
      `This interval would need ${filter}about ${seconds.toPrecision(2)} seconds, more than maxSeconds = ${maxSeconds}. ` +
        "The degree grows as the interval narrows beside the whole spectrum. Raise maxSeconds (--max-seconds), widen " +
        "the interval, or use a shift-and-invert solver.",
    );
  }
}
