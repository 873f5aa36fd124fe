import type { Kernels } from "../../kernels/types.ts";
import { RATES, type Rates } from "../../runtime/rates.ts";
import type { Arithmetic } from "./operator.ts";

const TYPICAL_BLOCK = 16;

/** Seconds that the building blocks take, at the rates of runtime/rates.ts. */
export interface CostModel {
  /** One Chebyshev step on one vector, accumulating this many sums. */
  step(sums: number): number;
  /** One product of an n × p block with a p × q block, or the like. */
  tallProduct(p: number, q: number): number;
  /** All eigenpairs of a dense matrix. */
  eigen(order: number): number;
}

export function secondsPerFlop({ backend, threads, slowness }: Kernels, rates: Rates = RATES): number {
  return backend === "portable" ? rates.portableProduct.flop : (rates.product.flop * slowness) / threads;
}

/** The reduction to tridiagonal form gains little from threads at the usual orders, so a part of the time is serial. */
export function eigenSeconds(kernels: Kernels, order: number, rates: Rates = RATES): number {
  const { serial, flops } = kernels.backend === "portable" ? { ...rates.portableEigen, serial: 0 } : rates.eigen;
  return (serial + flops * secondsPerFlop(kernels, rates)) * order ** 3;
}

/** A `hopeful` model assumes that the rows are in a good order for the cache, which saves finding that order. */
export function costModel({ algebra, operator }: Arithmetic, hopeful = false): CostModel {
  const rate = secondsPerFlop(algebra.kernels);
  return {
    step: (sums) =>
      (hopeful ? operator.plainSeconds(TYPICAL_BLOCK) : operator.stepSeconds(TYPICAL_BLOCK, sums)) / TYPICAL_BLOCK,
    tallProduct: (p, q) => rate * 2 * operator.size * p * q,
    eigen: (order) => eigenSeconds(algebra.kernels, order),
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
