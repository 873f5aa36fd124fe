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
