import type { Interval } from "../../problem/types.ts";

/** t = (λ − center)/halfWidth takes the bounds of the spectrum to [−1, 1]. */
export interface SpectralMap {
  readonly center: number;
  readonly halfWidth: number;
}

/** A range of θ = arccos t: [β, α] in the paper. A polynomial of degree d resolves about π/d of it, anywhere. */
export type Arc = readonly [from: number, to: number];

/** A Chebyshev recurrence grew, which it does only on eigenvalues beyond the bounds. */
export class BoundsTooTight extends Error {}

export function mapOf([lower, upper]: Interval): SpectralMap {
  return { center: (lower + upper) / 2, halfWidth: (upper - lower) / 2 };
}

/** The interval in t, clipped to [−1, 1]. */
export function mapInterval({ center, halfWidth }: SpectralMap, [a, b]: Interval): Interval {
  const clip = (t: number): number => (Math.abs(t) > 1 - 2 * Number.EPSILON ? Math.sign(t) : t);
  return [clip((a - center) / halfWidth), clip((b - center) / halfWidth)];
}

export function arcOfMapped([a, b]: Interval): Arc {
  return [Math.acos(b), Math.acos(a)];
}

export function arcOf(map: SpectralMap, interval: Interval): Arc {
  return arcOfMapped(mapInterval(map, interval));
}

/** An arc that reaches 0 or π gives an infinite end, since the bounds are only estimates. */
export function intervalOf({ center, halfWidth }: SpectralMap, [from, to]: Arc): Interval {
  return [
    to >= Math.PI ? Number.NEGATIVE_INFINITY : center + halfWidth * Math.cos(to),
    from <= 0 ? Number.POSITIVE_INFINITY : center + halfWidth * Math.cos(from),
  ];
}

export function widen([from, to]: Arc, margin: number): Arc {
  return [Math.max(0, from - margin), Math.min(Math.PI, to + margin)];
}

/** The width that a filter must resolve. Polynomials are even in θ, so an arc at 0 or π joins its mirror image. */
export function filterWidth([from, to]: Arc): number {
  return (to - from) * (from === 0 || to === Math.PI ? 2 : 1);
}

export function contains([a, b]: Interval, value: number): boolean {
  return a <= value && value <= b;
}
