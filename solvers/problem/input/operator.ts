import { Random } from "../../../kernels/random.ts";
import { timesI } from "../../../matrix/complex.ts";
import type { LinearOperator } from "../../../matrix/csr.ts";
import { checkSize } from "../../../matrix/limits.ts";
import { InputError } from "../../../runtime/errors.ts";
import { requireMemory } from "../../../runtime/memory.ts";

/** For Gaussian x and y, ‖Ax‖ ≈ ‖A‖_F and |yᵀAx − xᵀAy| ≈ ‖A − Aᵀ‖_F; rounding leaves about √n·ε of the first. */
const PROBE_TOLERANCE = 1e-10;
const PROBE_VECTORS = 7;

/** Tries the operator on three vectors, and refuses it unless it acts as a finite, linear, symmetric map. */
export function probeOperator(operator: LinearOperator): LinearOperator {
  checkSize(operator.size);
  const size = operator.isComplex ? 2 * operator.size : operator.size;
  requireMemory(8 * PROBE_VECTORS * size, `An operator of order ${size}`);
  const random = new Random(1);
  const [x, y] = [new Float64Array(size), new Float64Array(size)];
  random.fillGaussian(x);
  random.fillGaussian(y);
  const combination = x.map((entry, i) => entry - 2 * y[i]);
  const [ax, ay, aCombination] = [x, y, combination].map((vector) => applyOnce(operator, vector));

  // Dividing by the largest entry keeps the squares below from overflowing or vanishing.
  const scale = Math.max(...[ax, ay, aCombination].map(largestMagnitude));
  if (scale === 0) return operator;
  let [squares, nonlinearSquares, skew] = [0, 0, 0];
  for (let i = 0; i < size; i++) {
    const [u, v, w] = [ax[i] / scale, ay[i] / scale, aCombination[i] / scale];
    squares += u * u + v * v;
    nonlinearSquares += (w - u + 2 * v) ** 2;
    skew += y[i] * u - x[i] * v;
  }
  const nonlinearity = Math.sqrt(nonlinearSquares / squares);
  const asymmetry = Math.abs(skew) / Math.sqrt(squares);
  if (nonlinearity > PROBE_TOLERANCE) {
    throw new InputError(
      "The operator is not linear in double precision: A(x − 2y) and Ax − 2Ay differ by " +
        `${nonlinearity.toExponential(1)} of ‖Ax‖ for random x and y.`,
    );
  }
  if (operator.isComplex) {
    const turned = applyOnce(operator, timesI(x));
    const gap = timesI(ax).map((entry, i) => entry - turned[i]);
    if (largestMagnitude(gap) > PROBE_TOLERANCE * scale)
      throw new InputError("The operator is not complex-linear: A(ix) is not iAx.");
  }
  if (asymmetry > PROBE_TOLERANCE) {
    throw new InputError(
      `The operator is not ${operator.isComplex ? "Hermitian" : "symmetric"}: yᵀAx and xᵀAy differ by ${asymmetry.toExponential(1)} of ‖Ax‖ for random x and y.`,
    );
  }
  return operator;
}

function applyOnce(operator: LinearOperator, x: Float64Array): Float64Array {
  const argument = x.slice();
  // An entry that the operator skips, or adds to, stays NaN.
  const y = new Float64Array(x.length).fill(Number.NaN);
  operator.apply(argument, y);
  const bad = y.findIndex((entry) => !Number.isFinite(entry));
  if (bad >= 0) {
    throw new InputError(
      `The operator left y[${bad}] = ${y[bad]}. Before it returns, apply(x, y) must overwrite all of y with finite numbers.`,
    );
  }
  if (argument.some((entry, i) => entry !== x[i])) {
    throw new InputError("The operator changed x. apply(x, y) must write to y alone.");
  }
  return y;
}

function largestMagnitude(vector: Float64Array): number {
  return vector.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
}
