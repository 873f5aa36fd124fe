import type { KrylovRitz } from "../../numerics/krylov/basis.ts";

/** Ritz vectors this accurate, as an angle, may still shorten the completeness check. */
const USEFUL_ANGLE = 1e-2;

export interface Assessment {
  /** Ritz values at or above the threshold, and how many of them have converged. */
  readonly wanted: number;
  readonly converged: number;
  /** Decades by which the worst of them misses the tolerance. */
  readonly digitsToGo: number;
}

/** The first Ritz value below the threshold counts too, until its residual shows that it will stay there. */
export function assess({ values, residuals }: KrylovRitz, threshold: number, tolerance: number): Assessment {
  const wanted = values.filter((value) => value >= threshold - 1e-9).length;
  const excesses = residuals.slice(0, wanted).map((residual) => residual / tolerance);
  const converged = excesses.filter((excess) => excess <= 1).length;
  if (wanted < values.length)
    excesses.push(residuals[wanted] / Math.max(tolerance, 1e-4 * (threshold - values[wanted])));
  return { wanted, converged, digitsToGo: Math.log10(excesses.reduce((most, each) => Math.max(most, each), 1)) };
}

/**
 * The Ritz vectors to keep: the accurate ones, and the rough ones after them. p takes the same value on both sides of
 * the window, so only a set cut off at a clear gap in p is also invariant under A.
 */
export function selectVectors(
  { values, residuals }: KrylovRitz,
  { wanted }: Assessment,
  threshold: number,
  tolerance: number,
): { accurate: number[]; rough: number[] } {
  let cut = wanted;
  const gapAt = (i: number): number => (i === 0 ? 0 : values[i - 1] - values[i]);
  for (let i = wanted + 1; i < values.length && residuals[i - 1] <= tolerance; i++) if (gapAt(i) > gapAt(cut)) cut = i;
  let end = cut;
  while (end < values.length && residuals[end] <= USEFUL_ANGLE * (threshold - values[end])) end++;
  const indices = Array.from({ length: Math.min(end, Math.ceil(1.3 * cut) + 16) }, (_, i) => i);
  const isAccurate = (i: number): boolean => i < cut && residuals[i] <= tolerance;
  return { accurate: indices.filter(isAccurate), rough: indices.filter((i) => !isAccurate(i)) };
}
