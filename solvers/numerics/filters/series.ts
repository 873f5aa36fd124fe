/** Σ cⱼTⱼ(t), by Clenshaw's recurrence. */
export function evaluateSeries(coefficients: ArrayLike<number>, t: number): number {
  let [next, afterNext] = [0, 0];
  for (let j = coefficients.length - 1; j >= 1; j--) {
    const current = coefficients[j] + 2 * t * next - afterNext;
    afterNext = next;
    next = current;
  }
  return coefficients[0] + t * next - afterNext;
}
