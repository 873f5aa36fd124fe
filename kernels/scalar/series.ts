import { type Int, smaller } from "./int.ts";

/** Σ cⱼTⱼ(t), by Clenshaw's recurrence. */
export function evaluateSeries(coefficients: Float64Array, t: number): number {
  let next: number = 0;
  let afterNext: number = 0;
  for (let j = coefficients.length - 1; j >= 1; j--) {
    const current = coefficients[j] + 2 * t * next - afterNext;
    afterNext = next;
    next = current;
  }
  return coefficients[0] + t * next - afterNext;
}

/** w₀θ + Σ wⱼ sin jθ, given the cosine and the sine of θ. */
export function sumSines(weights: Float64Array, theta: number, stepCos: number, stepSin: number): number {
  let total = weights[0] * theta;
  let cos: number = 1;
  let sin: number = 0;
  for (let j = 1; j < weights.length; j++) {
    const turned = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = turned;
    total += weights[j] * sin;
  }
  return total;
}

/** Each run of `length` entries starts from the next (cos, sin) pair of `starts`, and turns it by one angle an entry. */
export function turnCosines(
  outTarget: Float64Array,
  starts: Float64Array,
  length: Int,
  stepCos: number,
  stepSin: number,
): void {
  for (let j = 0, run = 0; j < outTarget.length; run++) {
    let cos = starts[2 * run];
    let sin = starts[2 * run + 1];
    for (const end = smaller(j + length, outTarget.length); j < end; j++) {
      outTarget[j] = cos;
      cos = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + outTarget[j] * stepSin;
    }
  }
}

/** A ← A + x·yᵀ, with the columns of A one after another. */
export function addOuterProduct(outA: Float64Array, x: Float64Array, y: Float64Array): void {
  for (let k = 0, next = 0; k < y.length; k++) {
    for (let j = 0; j < x.length; j++) outA[next++] += y[k] * x[j];
  }
}
