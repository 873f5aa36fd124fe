import { portableDense } from "../../kernels/portable/dense.ts";
import { type CsrMatrix, multiplyCsr } from "../../matrix/csr.ts";
import { classOf } from "../../runtime/realm.ts";
import type { Answer, Question } from "./run.ts";

const { axpby, dot } = portableDense;

/** A solver knows ‖A‖ only approximately. */
const NORM_ALLOWANCE = 1.05;
/** A unit vector nearer than this to the span of those before it adds no eigenvector. */
const LEAST_NEW_PART = 1e-3;

export interface Audit {
  readonly found: number;
  /** The largest ‖Ax − λx‖/(‖A‖‖x‖). */
  readonly residual?: number;
  /** The first thing that is wrong with the pairs. */
  readonly misreport?: string;
}

/** Takes nothing on trust: each pair must be a new eigenpair of the interval. The caller compares the count. */
export function audit({ eigenvalues, eigenvectors }: Answer, question: Question, norm: number): Audit {
  const { matrix, interval, tolerance } = question;
  if (!isNumbers(eigenvalues)) return { found: 0, misreport: "eigenvalues is not a list of finite numbers." };
  const found = eigenvalues.length;
  const isVector = (vector: unknown): boolean => isNumbers(vector) && vector.length === matrix.size;
  if (!Array.isArray(eigenvectors) || eigenvectors.length !== found || !Array.from(eigenvectors).every(isVector)) {
    return { found, misreport: `eigenvectors is not a list of ${found} finite vectors of length ${matrix.size}.` };
  }

  const values = Array.from(eigenvalues);
  const vectors = eigenvectors.map(unitVector);
  const residuals = values.map((value, i) => residualOf(matrix, value, vectors[i]) / norm);
  const slack = tolerance * norm;
  const inaccurate = residuals.findIndex((residual) => !(residual <= NORM_ALLOWANCE * tolerance));
  const outside = values.findIndex((value) => value < interval[0] - slack || value > interval[1] + slack);
  const repeated = firstDependent(vectors);
  const misreports = [
    inaccurate >= 0 && `Pair ${inaccurate + 1} has the residual ${residuals[inaccurate].toExponential(1)}.`,
    outside >= 0 && `Pair ${outside + 1} has the value ${values[outside]}, outside the interval.`,
    repeated >= 0 && `The vector of pair ${repeated + 1} depends on those before it.`,
  ];
  const residual = residuals.reduce((largest, next) => Math.max(largest, next), 0);
  return {
    found,
    residual: Number.isFinite(residual) ? residual : undefined,
    misreport: misreports.find((misreport) => misreport !== false),
  };
}

function isNumbers(list: unknown): list is ArrayLike<number> {
  const isList = Array.isArray(list) || /^Float(32|64)Array$/.test(classOf(list));
  return isList && Array.from(list as ArrayLike<unknown>).every(Number.isFinite);
}

function unitVector(entries: ArrayLike<number>): Float64Array {
  const vector = Float64Array.from(entries);
  axpby(0, vector, 1 / Math.sqrt(dot(vector, vector)), vector);
  return vector;
}

function residualOf(matrix: CsrMatrix, value: number, vector: Float64Array): number {
  const product = new Float64Array(matrix.size);
  multiplyCsr(matrix, vector, product);
  axpby(-value, vector, 1, product);
  return Math.sqrt(dot(product, product));
}

/** Modified Gram–Schmidt, in place. Returns −1 if the vectors are independent. */
function firstDependent(vectors: readonly Float64Array[]): number {
  return vectors.findIndex((vector, i) => {
    for (const earlier of vectors.slice(0, i)) axpby(-dot(earlier, vector), earlier, 1, vector);
    const length = Math.sqrt(dot(vector, vector));
    axpby(0, vector, 1 / length, vector);
    return !(length > LEAST_NEW_PART);
  });
}
