import type { RealSelection } from "../problem/selection.ts";
import type { Interval } from "../problem/types.ts";

/** Neighbours overlap by this part of the narrower one, on each side of the cut. */
const OVERLAP = 0.01;

/** Plain JSON. */
export interface SlicePlan {
  readonly interval: Interval;
  /** Ascending. Each overlaps the next a little, and the merge makes the exact cut at a gap in the overlap. */
  readonly slices: Interval[];
  /** Products that the planning took. */
  readonly matvecs: number;
  /** What "auto" chose for the whole, so that no slice weighs the methods again. */
  readonly route?: "filters" | "factorisation";
  /** For a number of eigenvalues in one piece: the selection, which then stands in for the slice. */
  readonly selection?: RealSelection;
}

export function finite([a, b]: Interval): Interval {
  const clip = (x: number): number => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, x));
  return [clip(a), clip(b)];
}

/** The slices between these edges. The first and the last edge stand for the ends of the interval. */
export function overlapping(interval: Interval, edges: readonly number[]): Pick<SlicePlan, "interval" | "slices"> {
  const whole = finite(interval);
  const overlap = (i: number): number => OVERLAP * Math.min(edges[i] - edges[i - 1], edges[i + 1] - edges[i]);
  const slices = edges
    .slice(1)
    .map(
      (to, i): Interval => [
        i === 0 ? whole[0] : edges[i] - overlap(i),
        i + 2 === edges.length ? whole[1] : to + overlap(i + 1),
      ],
    );
  return { interval: whole, slices };
}
