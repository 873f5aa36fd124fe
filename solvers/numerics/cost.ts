import type { Run } from "./run.ts";

const TYPICAL_BLOCK = 16;

/**
 * Seconds that the building blocks take. The rates are constants, measured on a 2024 server processor,
 * so that the choices made from them never depend on the machine's load.
 */
export interface CostModel {
  /** One Chebyshev step on one vector, accumulating this many sums. */
  step(sums: number): number;
  /** One product of an n × p block with a p × q block, or the like. */
  tallProduct(p: number, q: number): number;
  /** All eigenpairs of a dense matrix. */
  eigen(order: number): number;
}

export function costModel({ algebra, operator }: Run): CostModel {
  const { backend, threads } = algebra.kernels;
  const secondsPerFlop = backend === "native" ? 2e-11 / threads : 6e-10;
  return {
    step: (sums) => operator.stepSeconds(TYPICAL_BLOCK, sums) / TYPICAL_BLOCK,
    tallProduct: (p, q) => secondsPerFlop * 2 * operator.size * p * q,
    // The reduction to tridiagonal form runs on one thread.
    eigen: (order) => (backend === "native" ? 5e-11 + 12 * secondsPerFlop : 8 * secondsPerFlop) * order ** 3,
  };
}

/**
 * All but the products of a Lanczos run that generates `vectors` and holds at most `held`. Reorthogonalising
 * waits on memory, the more so for a small block; first writing a vector costs as much as 600 more columns would.
 */
export function lanczosDenseSeconds(
  cost: CostModel,
  count: number,
  blockSize: number,
  vectors: number,
  held: number,
): number {
  const restarts = Math.max(0, (vectors - held) / (0.5 * (held - count)));
  const rotations = cost.tallProduct(held, (1.3 + 2 * restarts) * count) + cost.tallProduct(count, 3 * count);
  return (
    cost.tallProduct(vectors, (0.3 + 8 / blockSize) * held + 600) + rotations + (2.5 + restarts) * cost.eigen(held)
  );
}

/** A typical solve for `count` eigenvalues over an angle `width`: filtered Lanczos with a mild filter. */
export function typicalSeconds(cost: CostModel, count: number, width: number): number {
  const basis = 2.2 * count + 200;
  return (basis * 4.5 * cost.step(1)) / width + lanczosDenseSeconds(cost, count, TYPICAL_BLOCK, basis, basis);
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
