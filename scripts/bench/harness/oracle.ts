/** Checks of eigenpairs in plain loops, which use none of the solvers' arithmetic. */

import { Random } from "../../../kernels/random.ts";
import { compress, type Triplets, toTriplets } from "../../../matrix/compress.ts";
import { type CsrMatrix, multiplyCsr } from "../../../matrix/csr.ts";

const POWER_STEPS = 150;
const PROBES = 6;
/** No solver draws from this stream. */
const ORACLE_STREAM = 0x6f7261;

function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** ‖A‖₂ from below, by the power method, usually to within 1%. Residuals divided by it err on the large side. */
export function normFromBelow(matrix: CsrMatrix): number {
  const [x, y] = [new Float64Array(matrix.size), new Float64Array(matrix.size)];
  new Random(1, ORACLE_STREAM).fillGaussian(y);
  let length = Math.sqrt(dot(y, y));
  for (let step = 0; step < POWER_STEPS && length > 0; step++) {
    for (let i = 0; i < x.length; i++) x[i] = y[i] / length;
    multiplyCsr(matrix, x, y);
    length = Math.sqrt(dot(y, y));
  }
  return length;
}

/** A complex matrix in its real form, and a matrix with `columns` as [[0, A], [Aᵀ, 0]]. */
export function asRealPencil({ matrix, mass, columns }: { matrix: CsrMatrix; mass?: CsrMatrix; columns?: number }): {
  matrix: CsrMatrix;
  mass?: CsrMatrix;
} {
  if (matrix.imaginary) return { matrix: realForm(matrix), mass: mass && realForm(mass) };
  if (!columns) return { matrix, mass };
  const entries = toTriplets(matrix);
  return {
    matrix: compressed(
      { ...entries, size: matrix.size + columns, columns: entries.columns.map((j) => matrix.size + j) },
      1,
    ),
  };
}

/** Each entry a + bi becomes [[a, −b], [b, a]]. Term k is at place k mod 4 of that, by rows. */
function realForm(matrix: CsrMatrix): CsrMatrix {
  const { size, rows, columns, values, imaginary } = toTriplets(matrix);
  const terms = { length: 4 * values.length };
  const block = (a: number, b = 0): number[] => [a, -b, b, a];
  return compressed(
    {
      size: 2 * size,
      rows: Int32Array.from(terms, (_, k) => 2 * rows[k >> 2] + ((k >> 1) & 1)),
      columns: Int32Array.from(terms, (_, k) => 2 * columns[k >> 2] + (k & 1)),
      values: Float64Array.from(terms, (_, k) => block(values[k >> 2], imaginary?.[k >> 2])[k & 3]),
    },
    0,
  );
}

function compressed(entries: Triplets, mirror: 0 | 1): CsrMatrix {
  const steps = compress(entries, mirror);
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

function times(matrix: CsrMatrix | undefined, x: Float64Array): Float64Array {
  const y = matrix ? new Float64Array(x.length) : x;
  if (matrix) multiplyCsr(matrix, x, y);
  return y;
}

/** For each pair, ‖Ax − λx‖/norm, or with a mass ‖Kx − λMx‖/((‖K‖ + |λ|‖M‖)‖x‖). */
export function residuals(
  matrix: CsrMatrix,
  norm: number,
  values: readonly number[],
  vectors: readonly Float64Array[],
  mass?: { matrix: CsrMatrix; norm: number },
): number[] {
  return vectors.map((x, j) => {
    const [y, weighted] = [times(matrix, x), times(mass?.matrix, x)];
    const scale = mass ? (norm + Math.abs(values[j]) * mass.norm) * Math.sqrt(dot(x, x)) : norm || 1;
    for (let i = 0; i < y.length; i++) y[i] = (y[i] - values[j] * weighted[i]) / scale;
    return Math.sqrt(dot(y, y));
  });
}

/**
 * The largest row norm of E = XᵀMX − I, which bounds every entry. Forming E would take nk² operations; for a Gaussian g,
 * the square of (Eg)ᵢ has that of row i's norm as its mean, and takes nk.
 */
export function orthogonalityLoss(vectors: readonly Float64Array[], mass?: CsrMatrix): number {
  const random = new Random(2, ORACLE_STREAM);
  const [weights, squares] = [new Float64Array(vectors.length), new Float64Array(vectors.length)];
  for (let probe = 0; probe < PROBES; probe++) {
    random.fillGaussian(weights);
    const sum = new Float64Array(vectors[0]?.length ?? 0);
    for (const [j, x] of vectors.entries()) for (let i = 0; i < sum.length; i++) sum[i] += weights[j] * x[i];
    const weighted = times(mass, sum);
    for (const [j, x] of vectors.entries()) squares[j] += (dot(x, weighted) - weights[j]) ** 2 / PROBES;
  }
  return Math.sqrt(largest(squares));
}

/** The largest difference between two ascending lists, or infinity if their lengths differ. */
export function valueDistance(found: readonly number[], expected: readonly number[]): number {
  if (found.length !== expected.length) return Number.POSITIVE_INFINITY;
  return largest(found.map((value, i) => Math.abs(value - expected[i])));
}

/** 0 for no numbers, and NaN if one of them is. */
export function largest(numbers: Iterable<number>): number {
  let most = 0;
  for (const number of numbers) most = Math.max(most, number);
  return most;
}
