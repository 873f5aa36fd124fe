import { USUAL_PIVOT_THRESHOLD } from "../../numerics/shifted-pencil.ts";

/** How careful a run is. */
export interface Care {
  /** It shows in the result's `history`. */
  readonly name: string;
  /**
   * The run may go on from the last shift's basis, restart to save memory, do without the factor of the mass, and stop as
   * soon as the residual of the pencil allows.
   */
  readonly takesShortcuts: boolean;
  /** Lanczos stops at the rounding that the count has measured near the shift, not at the least that a value can have. */
  readonly allowsForRounding: boolean;
  /** The solve that purifies a vector takes a step of iterative refinement. */
  readonly refines: boolean;
  /** An overlap that is the error of a pair found earlier is removed from that pair, not from the new one. */
  readonly mendsOverlaps: boolean;
  /** Entries of L stay below the reciprocal. */
  readonly pivotThreshold: number;
}

/** A search starts in the first row. A run that gains no pair, or misses a residual, moves it down one row for good. */
export const CARE: readonly Care[] = [
  {
    name: "quick",
    takesShortcuts: true,
    allowsForRounding: false,
    refines: false,
    mendsOverlaps: false,
    pivotThreshold: USUAL_PIVOT_THRESHOLD,
  },
  {
    name: "refined",
    takesShortcuts: false,
    allowsForRounding: true,
    refines: true,
    mendsOverlaps: true,
    pivotThreshold: USUAL_PIVOT_THRESHOLD,
  },
  {
    name: "strict pivots",
    takesShortcuts: false,
    allowsForRounding: true,
    refines: true,
    mendsOverlaps: true,
    pivotThreshold: 0.5,
  },
];
