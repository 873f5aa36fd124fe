/**
 * Fits one group of rates by least squares on log(modelled time / measured time), so that short and long timings count
 * alike. The unknowns are the rates' logarithms, which keeps the rates positive. The method is Gauss–Newton.
 */
import { inverse, Matrix } from "ml-matrix";
import type { Rates } from "../../runtime/rates.ts";

/** The weight that ties each rate to its starting value, where a timing has weight 1. It settles what the timings leave open. */
const PRIOR = 0.01;
/** Each step goes this part of the way, and changes no rate by more than a factor e, so that a poor start does no harm. */
const DAMPING = 0.5;
/** A rate is undetermined if its relative error is more than this many times that of the timings. */
const MOST_SENSITIVITY = 3;
const STEPS = 100;
const DIFFERENCE = 1e-6;

export interface Timing {
  readonly seconds: number;
  /** What the cost model predicts for the same work. */
  model(rates: Rates): number;
}

export interface Fit {
  /** The rates given, with this group's fitted. */
  readonly rates: Rates;
  /** The rates of which the timings say little: their terms are negligible, or cannot be told from others. */
  readonly undetermined: readonly string[];
}

/** The factor by which the model typically misses a timing: the root mean square, on a logarithmic scale. */
export function misfit(timings: readonly Timing[], rates: Rates): number {
  return Math.exp(Math.hypot(...residuals(timings, rates)) / Math.sqrt(timings.length));
}

function residuals(timings: readonly Timing[], rates: Rates): number[] {
  return timings.map(({ seconds, model }) => Math.log(model(rates) / seconds));
}

export function fitGroup(group: keyof Rates, timings: readonly Timing[], start: Rates): Fit {
  const given = Object.entries(start[group]);
  const ratesAt = (logs: readonly number[]): Rates => ({
    ...start,
    [group]: Object.fromEntries(given.map(([name, rate], k) => [name, rate * Math.exp(logs[k])])),
  });
  const errorsAt = (logs: readonly number[]): Matrix =>
    Matrix.columnVector([...residuals(timings, ratesAt(logs)), ...logs.map((log) => PRIOR * log)]);

  let logs = given.map(() => 0);
  for (let step = 0; step < STEPS; step++) {
    const change = inverse(jacobian(errorsAt, logs), true).mmul(errorsAt(logs)).to1DArray();
    const length = Math.min(DAMPING, 1 / Math.max(...change.map(Math.abs)));
    logs = logs.map((log, k) => log - length * change[k]);
  }
  // The diagonal of (JᵀJ)⁻¹ is the variance of each logarithm, over that of the timings.
  const slopes = jacobian(errorsAt, logs);
  const variances = inverse(slopes.transpose().mmul(slopes)).diag();
  const undetermined = given.filter((_, k) => variances[k] > MOST_SENSITIVITY ** 2).map(([name]) => name);
  return { rates: ratesAt(logs), undetermined };
}

/** By forward differences. */
function jacobian(f: (x: readonly number[]) => Matrix, x: readonly number[]): Matrix {
  const here = f(x);
  const columns = x.map((value, k) =>
    f(x.with(k, value + DIFFERENCE))
      .sub(here)
      .div(DIFFERENCE)
      .to1DArray(),
  );
  return new Matrix(columns).transpose();
}
