import { END_SLACK } from "../problem/defaults.ts";
import type { Interval, SolveResult } from "../problem/types.ts";

/**
 * Where rounding at ‖A‖ is large beside the interval or its ends, as with penalty terms, small relative residuals prove
 * nothing. The result is not trusted if the slack let in a value that is outside by 1% of the width, or, at an end other
 * than 0, by 1% of the size of that end and of all the values.
 */
export function distrustRounding(result: SolveResult, [a, b]: Interval): SolveResult {
  const { status, eigenvalues, residuals, norm } = result;
  const [slack, width] = [END_SLACK * norm, b - a];
  const isPoint = Number.isFinite(width) && width <= END_SLACK * Math.min(Math.abs(a), Math.abs(b));
  const largest = Math.max(Math.abs(eigenvalues[0]), Math.abs(eigenvalues[eigenvalues.length - 1]));
  const [belowA, aboveB] = [a, b].map(
    (end) => 0.01 * Math.min(width, end === 0 ? width : Math.max(Math.abs(end), largest)),
  );
  const isDoubtful = (value: number, i: number): boolean =>
    a - value > belowA || value - b > aboveB || (slack > 0.01 * width && residuals[i] * norm > width);
  if (status !== "converged" || isPoint || !eigenvalues.some(isDoubtful)) return result;
  const message =
    `At ‖A‖ = ${norm.toPrecision(2)}, rounding can move an eigenvalue by ${slack.toPrecision(2)}, so some of these values ` +
    "may lie outside the interval. Move its ends, remove penalty terms from the matrix, or give a = b to accept that slack.";
  return { ...result, status: "incomplete", message };
}
