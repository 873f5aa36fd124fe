/** How careful a run is. */
export interface Care {
  /** It shows in the result's `history`. */
  readonly name: string;
  /**
   * A thorough run takes no shortcut: it recycles no basis, does not restart to save memory, and converges to the rounding
   * that the count has measured at its shift. It also mends the pairs found earlier where their errors bar a new one.
   */
  readonly isThorough: boolean;
  /** The solve that purifies a vector takes a step of iterative refinement, for a factor whose entries have grown. */
  readonly refines: boolean;
}

/** A search starts in the first row. A run that gains no pair, or misses a residual, moves it down one row for good. */
export const CARE: readonly Care[] = [
  { name: "quick", isThorough: false, refines: false },
  { name: "thorough", isThorough: true, refines: false },
  { name: "refined", isThorough: true, refines: true },
];
