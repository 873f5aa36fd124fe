import type { Complex } from "./complex.ts";

/**
 * The scalar part of MINRES for (A − zI)x = b. Lanczos on A is real, and the shift enters its tridiagonal alone. That is
 * complex symmetric, not Hermitian, and is factored by the rotations [[c̄, s], [−s, c]] with complex c and real s,
 * which keep the diagonal of R real.
 */
export class ShiftedQr {
  /** ‖b − (A − zI)x‖/‖b‖ */
  residual = 1;
  steps = 0;
  private readonly shift: Complex;
  private readonly rightNorm: number;
  private last = { re: 1, im: 0, s: 0 };
  private older = { re: 1, im: 0, s: 0 };
  private sign = 1;

  constructor(shift: Complex, rightNorm: number) {
    this.shift = shift;
    this.rightNorm = rightNorm;
  }

  /** Takes column j of the tridiagonal, and returns the coefficients of that step for `Workspace.minres`. */
  step(beta: number, alpha: number, nextBeta: number): number[] {
    const { last, older } = this;
    const above = this.steps++ === 0 ? 0 : beta;
    const [diagonalRe, diagonalIm] = [alpha - this.shift.re, -this.shift.im];
    const [liftedRe, liftedIm] = [older.re * above, older.im * above];
    const deltaRe = last.re * liftedRe + last.im * liftedIm + last.s * diagonalRe;
    const deltaIm = last.re * liftedIm - last.im * liftedRe + last.s * diagonalIm;
    const pivotRe = last.re * diagonalRe - last.im * diagonalIm - last.s * liftedRe;
    const pivotIm = last.re * diagonalIm + last.im * diagonalRe - last.s * liftedIm;
    const gamma = Math.sqrt(pivotRe ** 2 + pivotIm ** 2 + nextBeta ** 2);
    // A real shift on an eigenvalue: the system is singular, and the residual stays where it is.
    if (gamma === 0) return [0, 0, 0, 0, 0, 0];

    this.older = last;
    this.last = { re: pivotRe / gamma, im: pivotIm / gamma, s: nextBeta / gamma };
    const phi = this.sign * this.residual * this.rightNorm;
    this.residual *= this.last.s;
    this.sign = -this.sign;
    const epsilon = older.s * above;
    return [
      1 / (beta * gamma),
      deltaRe / gamma,
      deltaIm / gamma,
      epsilon / gamma,
      phi * this.last.re,
      -phi * this.last.im,
    ];
  }
}
